# A hyper-node takes a child before it knows its counter.
extends "cle"

def Pass_dB(x) = x.d < Size(x) ∨ ¬Carry(x)
