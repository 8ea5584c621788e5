# A leaf cannot acknowledge once its neighbour has gone on to the next phase, where that neighbour waits for it.
extends "cle-errata"

def Stuck = ¬exists(v ∈ V: enabled(v))
def Late(v) = v.B ≥ 3 ∧ v.d > 0 ∧ Up_E(v) ∧ Ch(v) == ∅ ∧ SupPh(v) - {v.p} ≠ ∅
claim fault: always ¬(Stuck ∧ forall(v ∈ V: Best(v) == ⊥) ∧ exists(v ∈ V: Late(v)))
