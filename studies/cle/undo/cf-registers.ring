# CF judges the counters, but not the bits on their way.
extends "cle"

def OwnBit(v, j) = if j == v.d ∧ v.Add ≠ ⊥ then v.dB else -1
def SumBit(v, j) = if j == v.d ∧ v.Add ≠ ⊥ then Sum(v) else -1
