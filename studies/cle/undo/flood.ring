# A reset passes to every neighbour that has not just started.
extends "cle"

def Under(u, v) = ¬Down(u) ∧ ¬(Root(u) ∧ u.Phase == 1)
