# A leaf follows its own parent and no other.
extends "cle"

def Guide(v) = if Leads(v.p, v) then v.p else ⊥
