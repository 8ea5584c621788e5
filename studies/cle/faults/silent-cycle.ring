# The verification stalls on a parent cycle, which then stays, with no leader.
extends "cle-errata"

def Stuck = ¬exists(v ∈ V: enabled(v))
claim fault: always ¬(Stuck ∧ forall(v ∈ V: v.d > 0 ∧ Coh_p(v)))
