# The mark that ends a verification is itself a trivial error.
extends "cle-errata"

claim fault: always ¬exists(v ∈ V: v.HC == (-1, -1) ∧ Er_T(v) ∧ Er_HC(v))
