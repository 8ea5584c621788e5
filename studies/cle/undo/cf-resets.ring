# CF admits reset nodes.
extends "cle"

predicate CF = TEF ∧ L > 0 ∧ forall(v ∈ V: ¬lambda(v))
