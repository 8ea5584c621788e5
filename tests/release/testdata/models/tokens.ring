# Dijkstra's K-state ring with too few states, and a claim for each way to fail that it has.
extends "kstate"
param K = 3

predicate Calm = count(v in V: Token(v)) <= 2
predicate Flat = forall(v in V: v.x == v.left.x)
predicate Nowhere = count(v in V: Token(v)) == 0

claim has_token: always exists(v in V: Token(v))
claim calm: always Calm
claim flat: closed Flat
claim calms: true leadsto Calm
claim returns: Legit leadsto Flat
claim returns_soon: Legit leadsto Flat within 2 steps
claim settles: eventually always Legit
claim idle: closed Nowhere
