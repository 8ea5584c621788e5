# A node leaves its tree only once its children have acknowledged.
extends "cle"

def Settled(v) = forall(u ∈ Ch(v): EqElec(u, v) ∧ u.Bc == 1)
