# A passive node is at fault as soon as its parent has moved to another tree.
extends "cle"

def Er_T(v) = Er_Nd(v) ∨ Er_Mem(v) ∨ (v.p ≠ ⊥ ∧ Er_p(v))
