# An edit of tokens.ring that mends some claims, breaks one, drops one and adds one.
extends "tokens.ring"

predicate Calm = count(v in V: Token(v)) <= 4
predicate Spread = exists(v in V: v.x == 0) and exists(v in V: v.x == 1) and exists(v in V: v.x == 2)

claim returns: Legit leadsto Flat within 2 steps
claim spread: closed Spread
drop claim idle
