# LE only counts the leaders.
extends "cle"

predicate LE = L == 1
