# One leader is not yet an election: a second may start, or the first reset.
extends "cle-errata"

claim fault: closed LE
