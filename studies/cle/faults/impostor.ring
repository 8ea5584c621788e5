# An impostor leads through phase after phase, and the passive largest id never objects.
extends "cle-errata"

def Usurped = CF ∧ L == 1 ∧ Rho == 0 ∧ ¬Elected ∧ exists(v ∈ V: enabled(v))
claim fault: Usurped ▷ ¬Usurped
