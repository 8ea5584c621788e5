# Hsu and Huang's maximal matching, made for the central scheduler.
#
# It converges under `--scheduler central`. Under the default, distributed one, neighbours that act in the same step
# can miss each other for ever, and `convergence` fails.
protocol matching
ring unoriented
fairness none

var p : ⊥ | port

# Each port has a rule of its own, since a node may choose either neighbour.
def Proposes(v, k) = v.p == ⊥ and via(v, k).p == v
def Available(v, k) = v.p == ⊥ and via(v, k).p == ⊥ and not exists(u in N(v): u.p == v)

rule Accept0 when Proposes(v, 0) { p := via(v, 0) }
rule Accept1 when Proposes(v, 1) { p := via(v, 1) }
rule Propose0 when Available(v, 0) { p := via(v, 0) }
rule Propose1 when Available(v, 1) { p := via(v, 1) }
rule Withdraw when v.p.p not in {⊥, v} { p := ⊥ }

start single { p := ⊥ }

def Matched(v) = v.p.p == v

predicate Maximal = forall(v in V: Matched(v) or (v.p == ⊥ and forall(u in N(v): Matched(u))))

claim closure: closed Maximal
claim convergence: true leadsto Maximal
claim silence: always Maximal implies forall(v in V: not enabled(v))

badge matched = Matched(v)

# ---- Hints: why it converges under the central scheduler. docs/proofs.md goes through them.

hint def Chaining(v) = v.p != ⊥ and v.p.p not in {⊥, v}

hint matches(v in V): potential Matched(v)
hint chains(v in V):  potential Chaining(v)
hint singles(v in V): potential v.p == ⊥
