# A sweep has B̂ phases, however small B̂ is.
extends "cle"

def LastPhase(v) = v.B
