package ir

// HintForm says what a hint offers to a proof. docs/proofs.md explains each.
type HintForm string

// The forms of a hint, with the Terms of each.
const (
	Potential   HintForm = "potential" // an integer
	Never       HintForm = "never"     // a condition
	Watch       HintForm = "watch"     // a condition
	View        HintForm = "view"      // integers that together identify the values of its expressions
	Fixpoint    HintForm = "fixpoint"  // conditions: the goal, the region, and those that are visited
	HelperClaim HintForm = "claim"     // conditions: the P and the Q of a leadsto
)

// Hint is a hint of a model, with a value for each of its arguments. Its terms are arbitrary where evaluating them is
// a model error. That does no harm, since nothing about a hint is believed.
type Hint struct {
	Form  HintForm
	Name  string // as declared
	Text  string // its expressions as written
	With  string // the values of its arguments, such as "v=node 2, k=1"; may be empty
	Node  int    // the first argument that is a node, or -1
	Terms []Ref
}
