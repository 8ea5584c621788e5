# CLE with its misprints corrected: only what the paper's own prose contradicts. What still fails is a fault of the
# design; docs/cle.md lists those, and `cle` repairs them.
protocol cle-errata
extends "cle-paper"

# Start puts every node in phase 1, and the proof of Lemma 2 says that this raises no phase error.
def Er_PhMax1(v) = v.Phase == 1 ∧ MaxNgPh(v) ∉ {1, 2, v.B}

# Section 3.1.2 and Passive put a child one further than its parent, wrapping after B̂. Coh_p and φ have it one nearer.
def Coh_p(v) = Best(v) == ⊥ ∧ v.p ∈ N(v) ∧ v.B == v.p.B ∧ v.d == (if v.p.d == v.B then 1 else v.p.d + 1)
def phi(v) = if v.p.d < v.B then abs(v.d - v.p.d - 1) else if v.p.d == v.B then abs(v.d - 1) else 0

# Section 3.2.3 gives a hyper-node its parent's counter plus one. λ has it minus one.
def lambda(v) = if v.B ≥ 1 ∧ Hyper(v, v.B) ∧ Hyper(walk(v, p, v.B), v.B)
                then abs(Counter(v, v.B) - Counter(walk(v, p, v.B), v.B) - 1) else 0

# The proof of Lemma 2 has Er_d false where the distance is right. The negation makes it true there.
def Er_d(v) = v.d > 0 ∧ Best(v) == ⊥ ∧ ((v.p.d < v.B ∧ v.d ≠ v.p.d + 1) ∨ (v.p.d ∈ {0, v.B} ∧ v.d ≠ 1))

# These compare a node with its child, and the proof of Lemma 2 has them false at a new leaf.
def Er_MAdd(v) = 0 < v.d ∧ v.d < v.B ∧ v.Add ≠ ⊥ ∧ Ch(v) ≠ ∅ ∧ VCh(v, Add, ⊥)
def Er_HCch(v) = v.d < v.B ∧ v.HC == ⊥ ∧ Ch(v) ≠ ∅ ∧ forall(u ∈ Ch(v): u.HC ≠ ⊥)
def Er_Add(v) = v.d == 1 ∧ v.dB == 1 ∧ Ch(v) ≠ ∅ ∧ VCh(v, Add, plus) ∧ VCh(v, dB, 1)

# Section 3.2.4 and the proof of Lemma 4 have a new child take the bit that its parent publishes, not that bit's index.
def Published(x) = if x.d ∈ {0, x.B} then x.PL[1] else x.HC[1]
command Passive(v) {
  leader := 0; p := Best(v); dB := Published(Best(v))
  if Best(v).d == Best(v).B { d := 1 }
  if Best(v).d < Best(v).B { d := Best(v).d + 1 }
  B := Best(v).B; (Bs, Phase, Bp, Bc) := Elec(Best(v))
  Add := ⊥; HC := ⊥; PL := ⊥
}

# Section 3.2.4 has every candidate publish bits for its children, not only one that is about to lose.
rule Root when NoError(v) ∧ v.d == 0 ∧ ¬T_Pass(v) ∧ T_StartdB(v) { StartdB(v) }
          when NoError(v) ∧ v.d == 0 ∧ ¬T_Pass(v) ∧ T_Inc(v)     { Inc(v) }

# Up_Back, the acknowledgement of section 3.2.4, needs a node equal to its parent, which ¬EqElecP rules out.
rule Update when NoError(v) ∧ v.d > 0 ∧ ¬T_Pass(v) ∧ T_Update(v) { Update(v) }

# Section 3.1.1 has B̂ phases, and InfPh, SupPh, Up_p and Er_Phase all wrap after the last. Inc wraps one later.
def Inc_i(v) = if v.Phase ≥ v.B then 1 else v.Phase + 1

# Wave_B waits for the children to have Bc = 1, so a child that has acknowledged must remain a child.
def CandC(v) = EqMEi(v, EqB(v)) ∪ InfPh(v)

# The proof of Lemma 2 keeps PassNd true at a node with a better neighbour, which it is about to join.
def PassNd(v) = v.leader == 0 ∧ v.d > 0 ∧ (Coh_p(v) ∨ Best(v) ≠ ⊥) ∧ v.B ≥ Bit(1, v) ∧ v.Bs == v.B

# Section 3.2.1 calls it irrelevant to compare the bits of ids of different widths.
def MaxEqP(v) = max(u ∈ {w ∈ EqPh(v, EqB(v)): w.Bp > v.Bp}: u.Bp)
def NeigMaxEqP(v) = {u ∈ EqPh(v, EqB(v)): u.Bp == MaxEqP(v)}
