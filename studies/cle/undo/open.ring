# A node that has acknowledged can be joined.
extends "cle"

def Better(v) = {u ∈ N(v): Pass_dB(u) ∧ Beats(u, v)}
