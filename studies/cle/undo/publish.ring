# A node can be joined only while it shows the bit of its next child.
extends "cle"

def Pass_dB(x) = x.d == 0 ∨ (x.d < Size(x) ∧ x.HC[0] == x.d + 1) ∨ (x.d == Size(x) ∧ x.PL[0] == 1)
