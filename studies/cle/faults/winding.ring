# The phases wind round the ring, and each candidate waits for the next.
extends "cle-errata"

def Stuck = ¬exists(v ∈ V: enabled(v))
claim fault: always ¬(Stuck ∧ forall(v ∈ V: Root(v) ∧ v.B ≥ 3 ∧ InfPh(v) ≠ ∅))
