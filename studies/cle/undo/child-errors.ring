# A node also answers for what looks like its child.
extends "cle"

def Er_Ch(v) = v.Bc == 1 ∧ exists(u ∈ Ch(v): u.Bc == 0)
def Er_T(v) = Er_Nd(v) ∨ Er_Mem(v) ∨ Er_Ch(v) ∨ (v.p ≠ ⊥ ∧ ¬Orphan(v) ∧ Er_p(v))
