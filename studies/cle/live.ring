# cle with one more claim: some node is always enabled. From scope all, that rules out every deadlock, legitimate or not.
extends "cle"

claim live: always exists(v in V: enabled(v))
