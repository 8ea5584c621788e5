# Only a root checks its id against the position that it carries.
extends "cle"

def Er_Elec(v) = v.d == 0 ∧ v.B == Bit(1, v) ∧ v.Bp < Bit(v.Phase, v)
