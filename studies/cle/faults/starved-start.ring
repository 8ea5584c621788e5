# A node restarts, joins a tree and is reset again, so its reset neighbour is never free to start for long.
extends "cle-errata"

def Waiting = exists(v ∈ V: v.id == maxId ∧ NdReset(v))
claim fault: Waiting ▷ ¬Waiting
