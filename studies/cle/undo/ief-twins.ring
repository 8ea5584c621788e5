# IEF admits rivals that lose alike.
extends "cle"

def Twins(u, v) = false
