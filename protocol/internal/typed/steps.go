package typed

// The lowering and the evaluator measure their work in the same steps, so that the limit of one can be set from that of
// the other. A step is a visit to an expression or a statement. An operand that is a set or a tuple adds a step for
// every ItemsPerStep nodes or components in it.
const ItemsPerStep = 8

// MaxLoweringSteps bounds the steps in which a model is unfolded on a ring.
func MaxLoweringSteps(ring Ring) int {
	const (
		baseSteps     = 8_000_000
		extraSteps    = 2_000_000
		nodesPerExtra = 8
	)
	return baseSteps + extraSteps*(ring.Size()/nodesPerExtra)
}
