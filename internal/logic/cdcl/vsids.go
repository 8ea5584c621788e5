package cdcl

// Exponential VSIDS is the stable mode's decision heuristic. Each conflict adds an increment to the scores of its
// variables, and the increment grows, so that old conflicts fade. The unassigned variable of highest score is decided.
//
// The invariant, in stable mode: every unassigned variable that is not eliminated is in the heap. Others may be.

const (
	scoreDecay = 0.95
	maxScore   = 1e150
	notInHeap  = -1
)

// vsidsHeap is a binary max-heap of variables.
type vsidsHeap struct {
	order     []variable
	positions []int32   // by variable: its index in order, or notInHeap
	scores    []float64 // by variable
	increment float64
}

func (h *vsidsHeap) addVariable(v variable) {
	h.positions = append(h.positions, notInHeap)
	h.scores = append(h.scores, 0)
	h.insert(v)
}

func (h *vsidsHeap) insert(v variable) {
	if h.positions[v] == notInHeap {
		h.order = append(h.order, v)
		h.siftUp(v, len(h.order)-1)
	}
}

// pop removes the variable of highest score.
func (h *vsidsHeap) pop() {
	h.positions[h.order[0]] = notInHeap
	last := h.order[len(h.order)-1]
	h.order = h.order[:len(h.order)-1]
	if len(h.order) > 0 {
		h.siftDown(last, 0)
	}
}

// bump raises the scores of a conflict's variables.
func (h *vsidsHeap) bump(vars []variable) {
	for _, v := range vars {
		h.scores[v] += h.increment
		if h.positions[v] != notInHeap {
			h.siftUp(v, int(h.positions[v]))
		}
	}
	h.increment /= scoreDecay
	if h.increment > maxScore {
		for v := range h.scores {
			h.scores[v] /= maxScore
		}
		h.increment /= maxScore
	}
}

// siftUp places a variable at an index or above it.
func (h *vsidsHeap) siftUp(v variable, index int) {
	score := h.scores[v]
	for index > 0 {
		parent := (index - 1) / 2
		if h.scores[h.order[parent]] >= score {
			break
		}
		h.place(h.order[parent], index)
		index = parent
	}
	h.place(v, index)
}

// siftDown places a variable at an index or below it.
func (h *vsidsHeap) siftDown(v variable, index int) {
	score := h.scores[v]
	for 2*index+1 < len(h.order) {
		child := 2*index + 1
		if child+1 < len(h.order) && h.scores[h.order[child+1]] > h.scores[h.order[child]] {
			child++
		}
		if h.scores[h.order[child]] <= score {
			break
		}
		h.place(h.order[child], index)
		index = child
	}
	h.place(v, index)
}

func (h *vsidsHeap) place(v variable, index int) {
	h.order[index] = v
	h.positions[v] = int32(index)
}
