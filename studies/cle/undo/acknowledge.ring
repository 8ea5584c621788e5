# A passive node acknowledges only while both neighbours are in its phase.
extends "cle"

def Up_Back(v) = v.Bc == 0 ∧ Wave_B(v) ∧ forall(u ∈ N(v): EqElec(u, v))
