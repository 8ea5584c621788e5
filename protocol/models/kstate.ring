# Dijkstra's K-state token ring.
protocol kstate
ring oriented
fairness none
param K = n

var x : 0..K-1

def Token(v) = if v.index == 0 then v.x == v.left.x else v.x != v.left.x

rule Bump when v.index == 0 and Token(v) { x := (v.x + 1) mod K }
rule Copy when v.index != 0 and Token(v) { x := v.left.x }

start zero { x := 0 }

predicate Legit = count(v in V: Token(v)) == 1

claim closure: closed Legit
claim convergence: true leadsto Legit

badge token = Token(v)
