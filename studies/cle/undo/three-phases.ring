# A sweep may have just three phases.
extends "cle"

def LastPhase(v) = max(v.B, 3)
