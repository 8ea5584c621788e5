package protocol

// Basis says what a verdict rests on, besides the translation of the model into gates.
type Basis string

// The bases.
const (
	CheckedProofs Basis = "proofs"      // unsatisfiable SAT queries, whose proofs a separate checker has verified
	Replayed      Basis = "replay"      // a counterexample, which the reference evaluator can replay
	Fixpoint      Basis = "bdds"        // a fixpoint on BDDs, which leaves no proof to check
	Enumeration   Basis = "enumeration" // the explicit engine's search, which leaves none either
)
