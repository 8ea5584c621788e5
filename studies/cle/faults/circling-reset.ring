# A reset circles the ring for ever, although no node sees an error: behind it, nodes restart in time to be reset again.
extends "cle-errata"

def Wave = exists(v ∈ V: NdReset(v)) ∧ forall(v ∈ V: v.d ≤ 0 ∧ ¬T_Er(v)) ∧ exists(v ∈ V: enabled(v))
claim fault: Wave ▷ ¬Wave
