# A node learns its bit from any answer, whatever its parent knows.
extends "cle"

def T_Add(v) = v.Add == ⊥ ∧ Ask_HC(v) == v.d ∧ Answer_HC(v) ≥ 0
