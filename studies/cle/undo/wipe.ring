# A reset node forgets its distance and its election variables.
extends "cle"

command Reset(v) {
  leader := 0; p := ⊥; Bc := -1; Tie := false; CleanM(v)
  d := 0; B := 1; Phase := 1; Bp := -1
}
