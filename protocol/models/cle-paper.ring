# Blin and Tixeuil's compact leader election, as printed in arXiv:1401.4972.
#
# The definitions follow the paper's order and keep its names, with _ for a subscript or a dot. A formula that is well
# formed stands as printed, even where it is plainly wrong: `cle-errata` has the corrections. A comment that starts
# with "Reading" says how a formula that is not well formed is read. Throughout, the paper's ∅ and ⊥ are one value, a
# set or a pair used as a truth value means "not empty", and a comparison that reads through ⊥ is false.
protocol cle-paper
ring unoriented
fairness rule # as in section 2.2; the introduction speaks of nodes

# Reading: bit positions count from 1, as the domains of the memory lemma need.
param W = bits(max(u ∈ V: u.id))

var leader : 0..1
var p      : ⊥ | port
var d      : -1..W
var dB     : 0..1
var B      : -1 | 1..W # B̂
var Bs     : -1 | 1..W # Bit-Strong
var Phase  : 0..W+1
var Bp     : -1 | 1..W # Bit-Position
var Bc     : -1..1     # Control
var Add    : ⊥ | {plus, ok}
var PL     : ⊥ | (1..W, 0..1)
var HC     : ⊥ | (-1, -1) | (1..W, 0..1)

def Elec(v) = (v.Bs, v.Phase, v.Bp, v.Bc)

# ---- Figure 1: the rules

def NoError(v) = ¬T_Er(v) ∧ ¬T_Reset(v)
def HyperGuard(v) = NoError(v) ∧ v.d > 0 ∧ ¬T_Pass(v) ∧ EqElecP(v)

rule Error   when T_Er(v) ∨ T_Reset(v)                                              { Reset(v) }
rule Start   when NoError(v) ∧ v.d == -1 ∧ T_Start(v)                               { Start(v) }
rule Passive when NoError(v) ∧ v.d > -1 ∧ T_Pass(v)                                 { Passive(v) }
rule Root    when NoError(v) ∧ v.d == 0 ∧ T_Pass(v) ∧ T_StartdB(v)                  { StartdB(v) }
             when NoError(v) ∧ v.d == 0 ∧ ¬T_Pass(v) ∧ T_Inc(v)                     { Inc(v) }
rule Update  when NoError(v) ∧ v.d > 0 ∧ ¬T_Pass(v) ∧ ¬EqElecP(v) ∧ T_Update(v)     { Update(v) }
rule HyperNd when HyperGuard(v) ∧ v.Add == ⊥ ∧ T_Add(v)                             { BinAdd(v) }
             when HyperGuard(v) ∧ v.Add ≠ ⊥ ∧ T_Broad(v)                            { Broad(v) }
             when HyperGuard(v) ∧ T_Verif(v)                                        { Verif(v) }
             when HyperGuard(v) ∧ T_CleanM(v)                                       { CleanM(v) }

# ---- Section 3.3.1: the set of children

def EqB(v) = {u ∈ N(v): u.B == v.B ∧ u.Bs == v.Bs}
def EqElec(v, X) = {u ∈ X: Elec(u) == Elec(v)}
def EqElecP(v) = Elec(v) == Elec(v.p)
def InfPh(v) = {u ∈ EqB(v): u.Phase == v.Phase - 1 ∨ (v.Phase == 1 ∧ u.Phase == v.B)}
def CandC(v) = EqElec(v, EqB(v)) ∪ InfPh(v)
def Ch(v) = {u ∈ CandC(v): (v.d < v.B ∧ u.d == v.d + 1) ∨ (v.d ∈ {0, v.B} ∧ u.d == 1)}

# ---- Section 3.3.2: hyper-node distance verification

# Reading: every child has M = T, so this is true of a leaf.
def VCh(v, M, T) = forall(u ∈ Ch(v): u.M == T)
def Add_Nd(v) = v.Add == ⊥ ∧ v.PL == ⊥ ∧ Ch(v) ≠ ∅
def Add_p(v) = (v.d > 1 ∧ v.p.Add == ⊥) ∨ v.d == 1
def Add_Ch(v) = (v.d < v.B ∧ VCh(v, PL, ⊥)) ∨ (v.d == v.B ∧ VCh(v, HC, ⊥))
def Add_plus(v) = v.d == v.B ∨ (VCh(v, Add, plus) ∧ VCh(v, dB, 1))
def Add_ok(v) = VCh(v, Add, ok) ∨ (VCh(v, Add, plus) ∧ VCh(v, dB, 0))
def T_Add(v) = Add_Nd(v) ∧ Add_p(v) ∧ Add_Ch(v) ∧ (Add_plus(v) ∨ Add_ok(v))

def MCh(v, k) = (v.d < v.B ∧ VCh(v, PL, k)) ∨ (v.d == v.B ∧ VCh(v, HC, k))
def Broad_dB(v) = (v.d == 1 ∧ v.PL == ⊥) ∨ (v.d > 1 ∧ v.PL[0] == v.d - 1 ∧ MCh(v, v.PL))
def Broad_p1(v) = v.PL == ⊥ ∧ v.p.PL[0] == 1 ∧ MCh(v, ⊥)
def Broad_pg(v) = v.PL ≠ ⊥ ∧ MCh(v, v.PL) ∧ v.p.PL[0] == v.PL[0] + 1 ∧ v.PL[0] ≠ v.d - 1
def Broad_p(v) = v.d > 1 ∧ (Broad_p1(v) ∨ Broad_pg(v))
def T_Broad(v) = Ch(v) ≠ ∅ ∧ (Broad_dB(v) ∨ Broad_p(v))

def Vrf_Last(v, M) = Ch(v) == ∅ ∧ v.p.M[0] == v.d + 1
def Vrf_Start(v, M) = Ch(v) ≠ ∅ ∧ v.p.M[0] == v.d + 1 ∧ VCh(v, HC, ⊥)
def Vrf_Broad(v, M) = Ch(v) ≠ ∅ ∧ v.p.M[0] > v.d ∧ VCh(v, HC, v.HC)
def Vrf(v, M) = Vrf_Last(v, M) ∨ Vrf_Start(v, M) ∨ Vrf_Broad(v, M)
def Vrf_1(v) = v.d == 1 ∧ v.p.PL[0] == v.HC[0] + 1 ∧ Vrf(v, PL)
def Vrf_g(v) = v.d > 1 ∧ v.p.HC[0] == v.HC[0] + 1 ∧ Elec(v.p) == Elec(v) ∧ Vrf(v, HC)
def Vrf_1g(v) = (v.d == 1 ∧ v.p.PL[0] == 1) ∨ (v.d > 1 ∧ v.p.HC[0] == v.d)
def T_Verif(v) = (v.HC == ⊥ ∧ Vrf_1g(v)) ∨ (v.HC ≠ ⊥ ∧ (Vrf_1(v) ∨ Vrf_g(v)))

def EqElecN(v, X) = {u ∈ X: Elec(u) == Elec(v)} == N(v)
def CleanM_V1A(v) = EqElecN(v, EqB(v)) ∧ v.HC[0] == v.B ∧ (v.d == v.B ∨ (v.d ≠ v.B ∧ VCh(v, HC, (-1, -1))))
def CleanM_V1B(v) = EqElecN(v, EqB(v)) ∧ v.HC == (v.B, 0) ∧ (v.d == v.B ∨ (v.d ≠ v.B ∧ VCh(v, HC, ⊥)))
def VHC(v) = v.HC == (-1, -1) ∧ v.p.HC == (-1, -1)
def CleanM_VA(v) = VHC(v) ∧ ((v.d < v.B ∧ VCh(v, HC, ⊥)) ∨ (v.d == v.B ∧ VCh(v, PL, ⊥)))
def CleanM_VB(v) = v.HC == (-1, -1) ∧ v.d == 1 ∧ VCh(v, HC, ⊥)
def CleanM_VD(v) = v.d < v.B ∧ Ch(v) ≠ ∅ ∧ VCh(v, HC, ⊥)
def CleanM_VC(v) = v.HC[0] == v.B ∧ ((v.d == v.B ∧ Ch(v) == ∅) ∨ CleanM_VD(v))
def CleanM_C(v) = v.PL[0] == v.d ∧ MCh(v, v.PL) ∧ ((v.p.PL == ⊥ ∧ v.d > 1) ∨ v.d == 1)
def T_CleanM(v) = CleanM_V1A(v) ∨ CleanM_V1B(v) ∨ CleanM_VA(v) ∨ CleanM_VB(v) ∨ CleanM_C(v)

def Root(v) = v.leader == 1 ∧ v.d == 0 ∧ v.p == ⊥ ∧ v.B == Bit(1, v)
def T_StartdB(v) = Root(v) ∧ Ch(v) ≠ ∅ ∧ VCh(v, HC, v.PL)

# ---- Section 3.3.3: leader election and tree construction

def MaxB(v) = max(u ∈ N(v): u.Bs)
def NeigMaxB(v) = {u ∈ N(v): u.Bs == MaxB(v)}
def EqPh(v, X) = {u ∈ X: u.Phase == v.Phase}
def MaxEqP(v) = max(u ∈ {w ∈ EqPh(v, N(v)): w.Bp > v.Bp}: u.Bp)
# Reading: the neighbours of equal phase whose Bp is MaxEqP. Best is ⊥ where its set is empty.
def NeigMaxEqP(v) = {u ∈ EqPh(v, N(v)): u.Bp == MaxEqP(v)}
def Best(v) = if MaxB(v) > v.B then via(v, min(u ∈ NeigMaxB(v): port(v, u)))
                               else via(v, min(u ∈ NeigMaxEqP(v): port(v, u)))
def Pass_0(v, x) = x.d == 0 ∧ x.PL == (1, 0)
def Pass_dB(v, x) = Pass_0(v, x) ∨ (0 < x.d ∧ x.d < x.B ∧ x.HC[0] == x.d + 1) ∨ (x.d == x.B ∧ x.PL[0] == 1)
# Reading: EqMEi(2, X), the nodes that agree with v on Bs, Phase and Bp. Both uses of EqMEx ask for Bc = 1.
def EqMEi(v, X) = {u ∈ X: u.Bs == v.Bs ∧ u.Phase == v.Phase ∧ u.Bp == v.Bp}
def EqMEx(X) = {u ∈ X: u.Bc == 1}
def Wave_B(v) = (EqMEi(v, Ch(v)) == Ch(v) ∧ EqMEx(Ch(v)) == Ch(v)) ∨ Ch(v) == ∅
def T_Pass(v) = Best(v) ≠ ⊥ ∧ Pass_dB(v, Best(v)) ∧ Wave_B(v)

def SupPh(v) = {u ∈ EqB(v): u.Phase == v.Phase + 1 ∨ (v.Phase == v.B ∧ u.Phase == 1)}
def Other(v) = {u ∈ N(v) - Ch(v) - SupPh(v): Elec(v) == Elec(u)}
def T_Inc(v) = Root(v) ∧ Wave_B(v) ∧ Ch(v) ∪ SupPh(v) ∪ Other(v) == N(v)

def Coh_p(v) = Best(v) == ⊥ ∧ v.p ∈ N(v) ∧ v.B == v.p.B ∧ v.d == v.p.d - 1
def Up_p(v) = v.p.Bc == 0 ∧ (v.p.Phase == v.Phase + 1 ∨ (v.Phase == v.B ∧ v.p.Phase == 1))
def Up_E(v) = v.Bc == 0 ∧ v.p.Bc == 0
def Up_Back(v) = Up_E(v) ∧ EqMEi(v, N(v)) == N(v) ∧ EqMEx(Ch(v)) == Ch(v)
# Reading: ∧ binds before ∨.
def T_Update(v) = (Coh_p(v) ∧ Up_p(v) ∧ Wave_B(v)) ∨ Up_Back(v)

# ---- Section 3.3.4: reset and error detection

def MReset(v) = v.dB == 0 ∧ v.Add == ⊥ ∧ v.HC == ⊥
def VReset(v) = v.leader == 0 ∧ v.d == -1 ∧ v.B == -1 ∧ Elec(v) == (-1, 0, -1, -1)
def NdReset(v) = MReset(v) ∧ v.PL == ⊥ ∧ VReset(v)
# Reading: Bc is 0 or 1.
def NdStart(v) = MReset(v) ∧ v.PL ≠ ⊥ ∧ Root(v) ∧ Elec(v) ∈ {(Bit(1, v), 1, Bit(1, v), 0), (Bit(1, v), 1, Bit(1, v), 1)}
def NgReset(v) = {u ∈ N(v): NdReset(u)}
def NgStart(v) = {u ∈ N(v): NdStart(u)}
def T_Reset(v) = ¬NdReset(v) ∧ ¬NdStart(v) ∧ size(NgReset(v)) > 0
# Reading: the outer braces, here and in Er_Bp, only group.
def T_Start(v) = NdReset(v) ∧ NgReset(v) ∪ NgStart(v) == N(v)

def PassNd(v) = v.leader == 0 ∧ v.d > 0 ∧ Coh_p(v) ∧ v.B ≥ Bit(1, v) ∧ v.Bs == v.B
# Reading: the stray ∧ belongs before the negation, which is kept.
def Er_d(v) = v.d > 0 ∧ Best(v) == ⊥ ∧ ¬((v.p.d < v.B ∧ v.d ≠ v.p.d + 1) ∨ (v.p.d ∈ {0, v.B} ∧ v.d ≠ 1))
def Er_Nd(v) = (¬Root(v) ∧ ¬PassNd(v) ∧ ¬NdReset(v)) ∨ (PassNd(v) ∧ Er_d(v))

# The least and the greatest of the paper's NgPh(v).
def MinNgPh(v) = min(u ∈ N(v): u.Phase)
def MaxNgPh(v) = max(u ∈ N(v): u.Phase)
def Er_PhMinB(v) = v.Phase == v.B ∧ MinNgPh(v) ∉ {1, v.B - 1, v.B}
def Er_PhMinG(v) = v.Phase ≠ v.B ∧ v.Phase - MinNgPh(v) > 1
def Er_PhMax1(v) = v.Phase == 1 ∧ MaxNgPh(v) ∉ {2, v.B}
def Er_PhMaxG(v) = v.Phase ≠ 1 ∧ MaxNgPh(v) - v.Phase > 1
def Er_Phase(v) = Er_PhMinB(v) ∨ Er_PhMinG(v) ∨ Er_PhMax1(v) ∨ Er_PhMaxG(v)
def Er_Bp(v) = v.d > 0 ∧ {u ∈ EqPh(v, EqB(v)): u.Bp == v.Bp} ∪ SupPh(v) ∪ {Best(v)} == ∅
def Er_Control(v) = (v.Bc == 1 ∧ ¬Wave_B(v)) ∨ (v.Bc == 0 ∧ v.p.Bc == 1)

def Er_MRoot(v) = v.d == 0 ∧ (v.Add ≠ ⊥ ∨ v.HC ≠ ⊥)
def Er_MAdd(v) = 0 < v.d ∧ v.d < v.B ∧ v.Add ≠ ⊥ ∧ VCh(v, Add, ⊥)
# Reading: the open bracket closes at the end.
def Er_PL(v) = v.d > 1 ∧ (v.PL[0] > v.d ∨ (Best(v) == ⊥ ∧ v.p.PL == ⊥ ∧ v.PL[0] < v.p.d))
# Reading: VCh(v, HC, ¬⊥) says that every child has HC ≠ ⊥.
def Er_HCch(v) = v.d < v.B ∧ v.HC == ⊥ ∧ forall(u ∈ Ch(v): u.HC ≠ ⊥)
def Er_HCp(v) = v.d > 0 ∧ v.HC ≠ ⊥ ∧ Best(v) == ⊥ ∧ v.p.HC[0] < v.HC[0]
def Er_HC(v) = 0 < v.d ∧ v.d < v.B ∧ (v.HC[0] < v.d ∨ Er_HCch(v) ∨ Er_HCp(v))
def Er_Mem(v) = Er_MRoot(v) ∨ Er_MAdd(v) ∨ Er_PL(v) ∨ Er_HC(v)
def Er_T(v) = NgReset(v) == ∅ ∧ (Er_Nd(v) ∨ Er_Phase(v) ∨ Er_Bp(v) ∨ Er_Control(v) ∨ Er_Mem(v))

# Reading: the bare dB is v's.
def Er_Add(v) = v.d == 1 ∧ v.dB == 1 ∧ VCh(v, Add, plus) ∧ VCh(v, dB, 1)
def Er_H1(v) = v.d == 1 ∧ v.p.PL[0] == v.d ∧ v.p.PL[1] ≠ v.dB
def Er_Hg(v) = v.d > 1 ∧ v.p.HC[0] == v.d ∧ v.p.HC[1] ≠ v.dB
def Er_Hyper(v) = Er_Add(v) ∨ (Elec(v) == Elec(v.p) ∧ (Er_H1(v) ∨ Er_Hg(v)))
def Er_Elec(v) = v.d == 0 ∧ v.B == Bit(1, v) ∧ v.Bp < Bit(v.Phase, v)
def T_Er(v) = Er_T(v) ∨ Er_Hyper(v) ∨ Er_Elec(v)

# ---- Section 3.3.5: commands

# Reading: the paper never defines the guards V_pd and V_p1, so they are true.
command Verif(v) {
  if v.d == 1 { HC := v.p.PL }
  if v.d > 1 { HC := v.p.HC }
}

command CleanM(v) {
  if CleanM_V1A(v) ∨ CleanM_V1B(v) { HC := (-1, -1) }
  if CleanM_VA(v) ∨ CleanM_VB(v) { HC := ⊥ }
  if CleanM_C(v) { PL := ⊥ }
}

command BinAdd(v) {
  if Add_plus(v) { Add := plus }
  if Add_ok(v) { Add := ok }
}

command Broad(v) {
  if Broad_dB(v) ∧ v.Add == ok { PL := (v.d, v.dB); Add := ⊥ }
  if Broad_dB(v) ∧ v.Add == plus { PL := (v.d, 1 - v.dB); Add := ⊥ }
  if Broad_p(v) { PL := v.p.PL }
}

# Reading: the phase would leave its domain, so it stops at W+1.
def Inc_i(v) = if v.Bp == -1 ∧ v.Phase == v.B + 1 then 1 else min(v.Phase + 1, W + 1)
command Inc(v) { (Bs, Phase, Bp, Bc) := (Bit(1, v), Inc_i(v), Bit(Inc_i(v), v), 0) }

command StartdB(v) {
  if v.PL[0] == v.B { PL := (1, 0) }
  if v.PL[0] < v.B { PL := (v.PL[0] + 1, 0) }
}

command Update(v) {
  if Wave_B(v) ∧ Up_p(v) { (Bs, Phase, Bp, Bc) := Elec(v.p) }
  if Up_Back(v) { Bc := 1 }
}

# Reading: p is the new parent. HC[0] would leave the domain of dB, so it is taken mod 2, and ⊥ gives 0.
command Passive(v) {
  leader := 0; p := Best(v); dB := Best(v).HC[0] mod 2 ?? 0
  if Best(v).d == Best(v).B { d := 1 }
  if Best(v).d < Best(v).B { d := Best(v).d + 1 }
  B := Best(v).B; (Bs, Phase, Bp, Bc) := Elec(Best(v))
  Add := ⊥; HC := ⊥; PL := ⊥
}

command Reset(v) {
  leader := 0; p := ⊥; d := -1; dB := 0
  B := -1; (Bs, Phase, Bp, Bc) := (-1, 0, -1, -1)
  Add := ⊥; HC := ⊥; PL := ⊥
}

command Start(v) {
  leader := 1; d := 0
  B := Bit(1, v); (Bs, Phase, Bp, Bc) := (Bit(1, v), 1, Bit(1, v), 0)
  PL := (1, 0)
}

start reset { Reset(v) }
start start { Reset(v); Start(v) }

# ---- Section 4: the four Γ. Capitalized names are the paper's capital Greek letters.

def L = sum(v ∈ V: v.leader)
def Psi = count(v ∈ V: Er_T(v))

# Reading: φ is 0 for a node with no parent, and where neither case applies.
def phi(v) = if v.p.d < v.B then abs(v.p.d - v.d - 1) else if v.p.d == v.B then abs(v.d - 1) else 0
def Phi = sum(v ∈ V: phi(v))

# Reading: λ belongs to the last node v of a complete hyper-node whose parent is complete too. Both have v.B nodes, and
# the first node holds the highest bit.
def Hyper(v, k) = forall(i ∈ 0..k-1: walk(v, p, i).d == k - i) ∧ (k < 2 ∨ walk(v, p, k) ≠ walk(v, p, k - 2))
def Counter(v, k) = sum(i ∈ 0..k-1: walk(v, p, i).dB * pow2(i))
def lambda(v) = if v.B ≥ 1 ∧ Hyper(v, v.B) ∧ Hyper(walk(v, p, v.B), v.B)
                then abs(Counter(walk(v, p, v.B), v.B) - Counter(v, v.B) - 1) else 0
def Lambda = sum(v ∈ V: lambda(v))

def maxFB = max(u ∈ V: Bit(1, u))
def rho(v) = abs(maxFB - v.B)
def Rho = sum(v ∈ V: rho(v))

def maxId = max(u ∈ V: u.id)
def minPh = min(u ∈ V: u.Phase)
def epsilon(v) = v.d == 0 ∧ Bit(minPh, v) < Bit(minPh, maxId)
def E = count(v ∈ V: epsilon(v))

predicate TEF = Psi == 0
predicate CF = Psi == 0 ∧ Phi == 0 ∧ Lambda == 0 ∧ L > 0
predicate IEF = Psi == 0 ∧ Rho == 0 ∧ E == 0
predicate LE = L == 1
predicate Elected = forall(v ∈ V: (v.leader == 1) == (v.id == maxId))

claim tef_attracts:  true ▷ TEF                 # Lemma 1
claim tef_one_round: true ▷ TEF within 1 rounds # Lemma 1
claim tef_closed:    closed TEF                 # Lemma 2
claim cf_attracts:   TEF ▷ CF                   # Lemma 3
claim cf_closed:     closed CF                  # Lemma 4
claim ief_attracts:  CF ▷ IEF                   # Lemma 5
claim ief_closed:    closed IEF                 # Lemma 6
claim le_attracts:   IEF ▷ LE                   # Lemma 7
claim le_closed:     closed LE                  # Lemma 8
claim theorem:       eventually always Elected  # Theorem 1

arrow parent = v.p
badge leader = v.leader == 1
