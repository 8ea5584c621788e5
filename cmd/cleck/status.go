package main

import (
	"cleck/cmd/internal/simulate"
	"cleck/cmd/internal/summary"
	"cleck/protocol"
)

// status is an exit status. Scripts rely on these numbers.
type status int

const (
	statusOK        status = 0
	statusFails     status = 1 // a claim fails or regressed, or a trace is rejected
	statusError     status = 2 // bad usage, bad input or a model error
	statusUndecided status = 3 // nothing fails, but something is unknown or vacuous
)

// worseStatus is the status of a range of sizes, given that of two parts. Neither is statusError.
func worseStatus(a, b status) status {
	if a == statusFails || b == statusFails {
		return statusFails
	}
	return max(a, b)
}

// statusOfVerdicts is the exit status of check and merge.
func statusOfVerdicts(s *summary.Summary) status {
	switch s.Verdict() {
	case protocol.Holds:
		return statusOK
	case protocol.Fails:
		return statusFails
	}
	return statusUndecided
}

// statusOfChanges is the exit status of diff and check --against.
func statusOfChanges(changes []summary.Change) status {
	switch {
	case countEffect(changes, summary.Regression) > 0:
		return statusFails
	case countEffect(changes, summary.Undecided) > 0:
		return statusUndecided
	}
	return statusOK
}

// statusOfRuns is the exit status of simulate.
func statusOfRuns(runs []simulate.Result) status {
	code := statusOK
	for _, run := range runs {
		if run.Ending == simulate.Deadlock {
			return statusFails
		}
		if !run.Ending.Stabilized() {
			code = statusUndecided
		}
	}
	return code
}
