package step

import (
	"math/bits"

	"cleck/explore/internal/bitslice"
)

// LabelBatch is the most keys that one Label takes.
const LabelBatch = 64 * len(bitslice.Wide{})

// Labels is what one look at some configurations tells. A set has a bit for each, by position.
type Labels struct {
	ModelErrors  bitslice.Wide // in a rule or a condition
	Deadlocks    bitslice.Wide
	Conditions   []bitslice.Wide
	Steps        int64 // of all of them together
	TooManySteps bool  // one has more than can be listed, and Steps is then too low
}

// labeller is a Stepper's memory for Label.
type labeller struct {
	labels    Labels
	registers []bitslice.Wide
	matrices  [][64]uint64 // for each group of nodes whose codes fit in a word, those words of 64 keys
}

// Label evaluates the guards and the conditions in some configurations, without loading them.
func (s *Stepper) Label(keys []uint64) *Labels {
	circuits := s.circuits
	labels := &s.labeller.labels
	if s.labeller.registers == nil {
		groups := (len(circuits.nodes) + s.codesPerWord() - 1) / s.codesPerWord()
		s.labeller.matrices = make([][64]uint64, groups)
		s.labeller.registers = make([]bitslice.Wide, circuits.ring.Registers)
		labels.Conditions = make([]bitslice.Wide, circuits.conditions)
	}
	count := len(keys) / s.width
	for word := 0; 64*word < count; word++ {
		end := min(64*(word+1), count)
		s.setInputs(word, keys[64*word*s.width:end*s.width])
	}
	registers := s.labeller.registers
	circuits.ring.RunWide(registers)

	labels.Steps = 0
	labels.TooManySteps = false
	for word := range len(bitslice.Wide{}) {
		lanes := min(max(count-64*word, 0), 64)
		inUse := uint64(1)<<lanes - 1
		labels.ModelErrors[word] = circuits.ring.WideOutput(registers, modelErrorOutput, word) & inUse
		for i := range labels.Conditions {
			output := circuits.ringConditionOutput(i)
			labels.Conditions[i][word] = circuits.ring.WideOutput(registers, output, word) & inUse
		}
		s.countSteps(word, inUse)
	}
	return labels
}

func (s *Stepper) codesPerWord() int {
	return 64 / max(s.circuits.codec.CodeBits(), 1)
}

// setInputs puts up to 64 keys into one word of the ring circuit's inputs, one key in each lane. It packs their codes
// into the rows of bit matrices, whose columns are then the inputs.
func (s *Stepper) setInputs(word int, keys []uint64) {
	codec := s.circuits.codec
	codeBits := codec.CodeBits()
	perWord := s.codesPerWord()
	codes := s.codes
	matrices := s.labeller.matrices
	for lane := range len(keys) / s.width {
		codec.Codes(keys[lane*s.width:(lane+1)*s.width], codes)
		for group := range matrices {
			end := min((group+1)*perWord, len(codes))
			var packed uint64
			for i, code := range codes[group*perWord : end] {
				packed |= code << (i * codeBits & 63)
			}
			matrices[group][lane] = packed
		}
	}
	for group := range matrices {
		bitslice.Transpose(&matrices[group])
		firstNode := group * perWord
		nodes := min(perWord, len(codes)-firstNode)
		inputs := s.labeller.registers[bitslice.FirstInput+firstNode*codeBits:]
		for bit, lanes := range matrices[group][:nodes*codeBits] {
			inputs[bit][word] = lanes
		}
	}
}

// countSteps finds the deadlocks and adds up the steps, from the guards in some lanes of one word.
func (s *Stepper) countSteps(word int, inUse uint64) {
	circuits := s.circuits
	labels := &s.labeller.labels
	lanes := bits.Len64(inUse)
	var choicesByLane [64]choices
	for lane := range lanes {
		choicesByLane[lane] = noChoices
	}
	deadlocks := inUse
	var movesByLane [64]int // of the current node
	for node := range circuits.nodes {
		var enabled uint64
		for rule := range circuits.rules {
			guard := circuits.ring.WideOutput(s.labeller.registers, circuits.ringGuardOutput(node, rule), word) & inUse
			enabled |= guard
			for ; guard != 0; guard &= guard - 1 {
				movesByLane[bits.TrailingZeros64(guard)&63]++
			}
		}
		deadlocks &^= enabled
		for ; enabled != 0; enabled &= enabled - 1 {
			lane := bits.TrailingZeros64(enabled) & 63
			choicesByLane[lane] = choicesByLane[lane].withNode(movesByLane[lane])
			movesByLane[lane] = 0
		}
	}
	labels.Deadlocks[word] = deadlocks
	for _, choices := range choicesByLane[:lanes] {
		steps := choices.steps(s.scheduler)
		if steps > maxSteps {
			labels.TooManySteps = true
		}
		labels.Steps += int64(steps)
	}
}
