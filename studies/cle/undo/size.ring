# A hyper-node has B̂ nodes, however small B̂ is.
extends "cle"

def Size(v) = v.B
