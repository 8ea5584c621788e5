package typed

// Instance is a model on one ring, with every constant worked out.
type Instance struct {
	Model   *Model
	Ring    Ring
	Params  []int64           // by parameter; 0 or 1 for a condition
	Domains []*Domain         // by variable
	Bounds  map[*Function]int // the value of each Claim.Bound
}

// Ring is the nodes 0..n-1 in a cycle.
type Ring struct {
	IDs []int
	// Ports has a 0 for each node whose port 0 leads to the left, and a 1 where it leads to the right.
	// Empty means all 0.
	Ports string
}

// Size is the number of nodes.
func (r Ring) Size() int {
	return len(r.IDs)
}

// Left is node i-1.
func (r Ring) Left(node int) int {
	return (node + len(r.IDs) - 1) % len(r.IDs)
}

// Right is node i+1.
func (r Ring) Right(node int) int {
	return (node + 1) % len(r.IDs)
}

// Neighbour is the node behind a port, 0 or 1.
func (r Ring) Neighbour(node, port int) int {
	swapped := r.Ports != "" && r.Ports[node] == '1'
	if swapped == (port == 1) { // port 0 of a node as it stands, or port 1 of a swapped one
		return r.Left(node)
	}
	return r.Right(node)
}
