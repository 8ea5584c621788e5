# A tree publishes each bit once. A node that wants to join later waits for it for ever.
extends "cle-errata"

def Stuck = ¬exists(v ∈ V: enabled(v))
claim fault: always ¬(Stuck ∧ exists(v ∈ V: Best(v) ≠ ⊥ ∧ Wave_B(v) ∧ ¬Pass_dB(v, Best(v))))
