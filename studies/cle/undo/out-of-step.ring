# Neighbours two phases apart reset, and neither absorbs the other.
extends "cle"

def OutOfStep(u, v) = false
def Gap(u, v) = ¬Down(u) ∧ ¬Down(v) ∧ u.B == v.B ∧ u.Phase ≠ v.Phase ∧ ¬Ahead(u, v) ∧ ¬Ahead(v, u)
def T_Er(v) = Er_T(v) ∨ Er_Hyper(v) ∨ exists(u ∈ N(v): Gap(u, v))
