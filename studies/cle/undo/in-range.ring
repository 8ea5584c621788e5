# A node copies from a neighbour whose values no tree can have.
extends "cle"

def Calm(v) = NoError(v) ∧ ¬Down(v) ∧ forall(u ∈ N(v): ¬Down(u))
