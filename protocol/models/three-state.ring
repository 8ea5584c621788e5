# Dijkstra's three-state token ring.
protocol three-state
ring oriented
fairness none

var x : 0..2

def Next(v) = (v.x + 1) mod 3

rule Bottom when v.index == 0 and Next(v) == v.right.x { x := (v.x - 1) mod 3 }
rule Top when v.index == n - 1 and v.left.x == v.right.x and v.x != Next(v.left) { x := Next(v.left) }
rule Middle when v.index in 1..n-2 and Next(v) in {v.left.x, v.right.x} { x := Next(v) }

start zero { x := 0 }

predicate Legit = count(v in V: enabled(v)) == 1

claim closure: closed Legit
claim convergence: true leadsto Legit

badge token = enabled(v)
