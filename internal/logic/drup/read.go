package drup

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"cleck/internal/base/limit"
)

// stepsPerCheck is how many steps pass between looks at the context.
const stepsPerCheck = 16

// ReadProof checks the steps of a proof in the text format of DRAT: each is a clause that ends in 0, with a "d" before
// it if it is deleted. A step that has only the weaker RAT property is rejected. The formula must have been assumed
// first. A nil result says that the steps were right; whether they refute anything is for Refutes to say.
func (c *Checker) ReadProof(ctx context.Context, proof io.Reader) error {
	words := bufio.NewScanner(proof)
	words.Split(bufio.ScanWords)
	var clause []int32
	deleting := false
	for c.err == nil && words.Scan() {
		if words.Text() == "d" && len(clause) == 0 && !deleting {
			deleting = true
			continue
		}
		number, err := strconv.ParseInt(words.Text(), 10, 32)
		if err != nil {
			c.err = fmt.Errorf("the proof has %.40q in the place of a literal", words.Text())
			break
		}
		if number != 0 {
			clause = append(clause, int32(number))
			continue
		}
		if deleting {
			c.Delete(clause)
		} else {
			c.Derive(clause)
		}
		clause = clause[:0]
		deleting = false
		if c.err == nil && c.steps%stepsPerCheck == 0 {
			c.err = limit.Check(ctx)
		}
	}
	if c.err == nil {
		c.err = words.Err()
	}
	if c.err == nil && (deleting || len(clause) > 0) {
		c.err = errors.New("the proof ends within a step")
	}
	return c.err
}
