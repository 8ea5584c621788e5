# A node takes another branch's leaf for its child, and finds fault with it.
extends "cle-errata"

def Foreign(v) = exists(u ∈ Ch(v): u.p ≠ v ∧ u ≠ v.p)
claim fault: always ¬exists(v ∈ V: v.B ≥ 3 ∧ Foreign(v) ∧ Er_T(v) ∧ (Er_Control(v) ∨ Er_MAdd(v) ∨ Er_HCch(v)))
