# Phase 1 waits for other trees, as every phase does.
extends "cle"

def Other(u, v) = EqElec(u, v) ∨ Ahead(u, v)
