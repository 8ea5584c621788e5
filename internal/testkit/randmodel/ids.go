package randmodel

import (
	"math/rand/v2"
	"strings"
)

// idModel has a hole for each place where a model can read ids.
const idModel = `protocol ids
ring oriented
param K = <constant>
var x : 0..<top>
var p : ⊥ | port
rule Set when v.x != <local> mod 2 { x := <local> mod 2 }
rule Point when v.p == ⊥ and <local> > <local> { p := via(v, <local> mod 2) }
rule Drop when v.p != ⊥ and <test> { p := ⊥; x := <assigned> }
start first { x := <own> mod 2; p := ⊥ }
predicate P = exists(v in V: <local> == <global>)
predicate Q = forall(v in V: <test> or v.x == <global> mod 2)
claim closure: closed P
claim safety: always Q
claim reaches: true leadsto Q
claim steps: P leadsto Q within K + 1 steps
claim settles: eventually always P
`

// idHoles lists what may fill each hole of idModel. A filling has only holes that come later.
var idHoles = []struct {
	name     string
	fillings []string
}{
	{"<constant>", []string{"1", "max(u in V: u.id)"}},
	{"<top>", []string{"1", "bits(max(u in V: u.id)) - 1"}},
	{"<ordered>", []string{"sum(u in V: u.id * u.index)", "count(u in V: u.id < u.right.id)"}},
	{"<assigned>", []string{"0", "v.x", "<local> mod 2", "<local> mod 2", "if v.id > v.left.id + 1 then 2 else 1"}},
	{"<test>", []string{"<local> < <local>", "v.p.id > v.id", "exists(u in N(v): u.id > v.id and u.x == v.x)"}},
	{"<global>", []string{
		"max(u in V: u.id * u.x)", "sum(u in V: u.id * u.x)", "count(i in 1..v.id: Bit(i, v) > v.x)",
		"(walk(v, p, v.id).id ?? 0)", "Bit(1, v.right.right)", "K",
		"Bit(1, v.id * 100000000) mod 4", // too wide unless the id is known
	}},
	{"<local>", []string{
		"<own>", "v.left.id", "(v.right.id + v.left.x)", "(v.p.id ?? K)", "(v.id + K)", "(v.x + K)",
		"Bit(v.x + 1, v.right)", "(Bit(1, v.p) ?? 0)", "min(u in N(v): u.id + u.x)", "abs(v.left.id - v.right.id)",
		"(v.left.id div v.id)", "(if v.id > v.left.id then v.right.x else v.left.x)",
	}},
	{"<own>", []string{"v.id", "Bit(2, v)", "bits(v.id)", "(v.id + K)"}},
}

// ReadingIDs returns the text of a model that reads ids in random ways, and has a start named first.
func ReadingIDs(seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	text := idModel
	switch seed % 4 { // in half of the models, a parameter or a domain depends on the order of the ids
	case 0:
		text = strings.Replace(text, "<constant>", "<ordered> mod 3", 1)
	case 1:
		text = strings.Replace(text, "<top>", "1 + <ordered> mod 2", 1)
	}
	for _, hole := range idHoles {
		for strings.Contains(text, hole.name) {
			text = strings.Replace(text, hole.name, hole.fillings[random.IntN(len(hole.fillings))], 1)
		}
	}
	return text
}
