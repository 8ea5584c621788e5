# IEF asks only for the full width, and that no root is losing the earliest phase.
extends "cle"

def minPh = min(u ∈ V: u.Phase)
predicate IEF = CF ∧ forall(v ∈ V: Wide(v) ∧ (v.d == 0 implies Bit(minPh, v) ≥ Bit(minPh, maxId)))
