# The last node of a hyper-node checks the counter only while it sees a child of its own phase.
extends "../counters.ring" # cle, with a start that has a wrong counter

def Wanted(v) = Ch(v) ≠ ∅ ∨ (v.Bc == 0 ∧ exists(u ∈ N(v): Beats(v, u)))
