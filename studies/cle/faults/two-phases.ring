# With two phases, one ahead is also one behind, and the ring stops.
extends "cle-errata"

def Stuck = ¬exists(v ∈ V: enabled(v))
claim fault: always ¬(Stuck ∧ forall(v ∈ V: Best(v) == ⊥) ∧ exists(v ∈ V: InfPh(v) ∩ SupPh(v) ≠ ∅))
