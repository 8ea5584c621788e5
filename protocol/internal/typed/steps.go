package typed

// MaxLoweringSteps bounds the expressions that are visited to unfold a model on a ring. The evaluator counts its work
// in the same way, and sets its own limit from this one.
func MaxLoweringSteps(ring Ring) int {
	const (
		baseSteps     = 8_000_000
		extraSteps    = 2_000_000
		nodesPerExtra = 8
	)
	return baseSteps + extraSteps*(ring.Size()/nodesPerExtra)
}
