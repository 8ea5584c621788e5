# A hyper-node whose counter is full takes a child, and the overflow is an error afterwards.
extends "cle"

def Open(x) = x.Bc == 0 ∧ (x.d < Size(x) ∨ x.Add ≠ ⊥)
