# Starts in which only the hyper-node counters can tell that something is wrong. The ids must be 1..n, in order.
extends "cle"

def Depth(v) = (v.id - 1) mod MaxSize + 1
def Rank(v) = (v.id - 1) div MaxSize

# A child of the node before it, in a hyper-node whose counter is h.
command Follow(v, h) {
  Start(v)
  leader := 0; p := via(v, 0); d := Depth(v); B := W; Bp := W
  dB := h div pow2(Depth(v) - 1) mod 2
  Add := if (h + 1) mod pow2(Depth(v) - 1) == 0 then plus else ok
  HC := (1, -1)
}

# A parent cycle, where n is a multiple of the size of a hyper-node. The counters are wrong only where it closes.
start cycle { Follow(v, Rank(v)) }

# One long branch under the largest id.
start branch { if v.id == n { Start(v) } else { Follow(v, Rank(v)) } }

# The same, but the last hyper-node that has a child counts 2 too many. That child points the other way.
start miscount {
  if v.id == n { Start(v) } else { Follow(v, Rank(v) + (if Rank(v) == (n - 2) div MaxSize - 1 then 2 else 0)) }
  if v.id == n - 1 { p := via(v, 1); CleanM(v) }
}

claim trivially_sound: always TEF
claim never_reset: always forall(v ∈ V: ¬Down(v))
