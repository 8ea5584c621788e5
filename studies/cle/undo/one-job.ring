# A step serves the election or the counters, never both.
extends "cle"

rule Update when Stays(v) ∧ v.d > 0 ∧ T_Update(v) { Update(v) }
