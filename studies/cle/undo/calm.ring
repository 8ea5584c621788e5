# A node that has just started may join a tree beside a node that is still reset.
extends "cle"

def Calm(v) = NoError(v) ∧ ¬Down(v) ∧ forall(u ∈ N(v): Down(u) ∨ InRange(u))
