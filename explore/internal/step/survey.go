package step

import (
	"math/bits"

	"cleck/explore/internal/lanes"
)

// SurveyKeys is the most keys that one Survey takes.
const SurveyKeys = 64 * len(lanes.Wide{})

// Findings is what one look at some configurations tells. A set has a bit for each, by position.
type Findings struct {
	Faulty     lanes.Wide // a rule or a condition is a model error
	Deadlocks  lanes.Wide
	Conditions []lanes.Wide
	Steps      int64 // in all

	registers []lanes.Wide
	matrices  [][64]uint64 // the codes, packed as many to a word as fit
}

// Survey evaluates the guards and the conditions in some configurations, without loading them.
func (s *Stepper) Survey(keys []uint64) (*Findings, error) {
	f, size := &s.findings, s.codec.CodeBits()
	perWord := 64 / max(size, 1)
	if f.registers == nil {
		f.registers, f.Conditions = make([]lanes.Wide, s.survey.Registers), make([]lanes.Wide, s.conditions)
		f.matrices = make([][64]uint64, (len(s.nodes)+perWord-1)/perWord)
	}
	count := len(keys) / s.width
	for word := 0; 64*word < count; word++ {
		for lane := range min(64, count-64*word) {
			at := (64*word + lane) * s.width
			s.codec.Codes(keys[at:at+s.width], s.codes)
			for i := range f.matrices {
				var packed uint64
				for k, code := range s.codes[i*perWord : min((i+1)*perWord, len(s.codes))] {
					packed |= code << (k * size & 63)
				}
				f.matrices[i][lane] = packed
			}
		}
		for i := range f.matrices {
			lanes.Transpose(&f.matrices[i])
			for bit, column := range f.matrices[i][:min(perWord, len(s.nodes)-i*perWord)*size] {
				f.registers[1+i*perWord*size+bit][word] = column
			}
		}
	}
	s.survey.RunWide(f.registers)
	f.Steps = 0
	for word := range f.Faulty {
		used := uint64(1)<<min(max(count-64*word, 0), 64) - 1
		f.Faulty[word] = s.survey.WideOutput(f.registers, 0, word) & used
		for i := range f.Conditions {
			f.Conditions[i][word] = s.survey.WideOutput(f.registers, 1+len(s.nodes)*s.rules+i, word) & used
		}
		if err := s.countSteps(word, used); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func (s *Stepper) countSteps(word int, used uint64) error {
	f := &s.findings
	var tallies [64]tally
	var moves [64]int
	for lane := range bits.Len64(used) {
		tallies[lane] = noMoves
	}
	f.Deadlocks[word] = used
	for node := range s.nodes {
		var enabled uint64
		for rule := range s.rules {
			guard := s.survey.WideOutput(f.registers, 1+node*s.rules+rule, word) & used
			for enabled |= guard; guard != 0; guard &= guard - 1 {
				moves[bits.TrailingZeros64(guard)&63]++
			}
		}
		for f.Deadlocks[word] &^= enabled; enabled != 0; enabled &= enabled - 1 {
			lane := bits.TrailingZeros64(enabled) & 63
			tallies[lane], moves[lane] = tallies[lane].with(moves[lane]), 0
		}
	}
	for _, t := range tallies[:bits.Len64(used)] {
		steps := t.steps(s.scheduler)
		if f.Steps += int64(steps); steps > maxSteps {
			return ErrTooManySteps
		}
	}
	return nil
}
