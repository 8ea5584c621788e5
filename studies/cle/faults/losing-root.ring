# IEF asks that no root be losing, yet losing a phase is how a root is removed.
extends "cle-errata"

claim fault: always Psi == 0 ∧ Rho == 0 implies E == 0
