//go:build unix

package main

import (
	"errors"
	"fmt"
	"os"

	"cleck/cmd/tools/internal/tool"
)

const (
	releaseCommit = "e257a02"
	releasedCleck = "./cleck-" + releaseCommit
)

// builds is the programs of a table that has a row for each.
var builds = []struct{ name, program string }{
	{name: "The release", program: releasedCleck},
	{name: "This", program: tool.Cleck},
}

// releaseTable runs the commands of the tables kstate, hashed, symbolic and disk, and ten diffs, with both builds.
func (b *benchmark) releaseTable(w *tool.Workspace) (tool.Table, error) {
	commands := []command{kstateSeven, kstateEight, baseline}
	for _, c := range hashedCases {
		commands = append(commands, c.onCores(2), c.onCores(1))
	}
	for _, c := range symbolicChecks {
		commands = append(commands, c, withCadical(c))
	}
	comparison, err := b.newReleaseComparison(w)
	if err != nil {
		return nil, err
	}
	comparison.add(commands...)

	mutants, err := writeMutants(w)
	if err != nil {
		return comparison.table, errors.Join(comparison.err, err)
	}
	comparison.add(mutants...)

	// Both builds get the same budget, which follows from the run in RAM.
	comparison.add(inRAM)
	onDisk, _, err := b.onDisk(w)
	if err != nil {
		return comparison.table, errors.Join(comparison.err, err)
	}
	comparison.add(onDisk)
	return comparison.table, comparison.err
}

// releaseLargeTable does the same for the table large, which takes longer than all the others together.
func (b *benchmark) releaseLargeTable(w *tool.Workspace) (tool.Table, error) {
	comparison, err := b.newReleaseComparison(w)
	if err != nil {
		return nil, err
	}
	comparison.add(largeSearch)
	return comparison.table, comparison.err
}

// releaseClaimsRounds is how often each time of releaseClaimsTable is measured. Single runs differ by a third.
const releaseClaimsRounds = 5

// releaseClaimsTable does the same for all claims of cle at once: on one large scope, and on many small rings.
func (b *benchmark) releaseClaimsTable(w *tool.Workspace) (tool.Table, error) {
	comparison, err := b.newReleaseComparison(w)
	if err != nil {
		return nil, err
	}
	comparison.pick = func(runners ...runner) ([]measurement, error) { return medians(releaseClaimsRounds, runners...) }
	comparison.add(check("cle -n 6 --from start+faults:1"), check("cle -n 7 --from start --ids all"))
	return comparison.table, comparison.err
}

// buildRelease puts releasedCleck into the workspace, unless an earlier table has.
func buildRelease(w *tool.Workspace) error {
	if _, err := os.Stat(w.Path(releasedCleck)); err == nil {
		return nil
	}
	return w.BuildCommit(releaseCommit, releasedCleck)
}

// releaseComparison is a table in the making. A command that fails does not stop the others, which take long to repeat.
type releaseComparison struct {
	benchmark *benchmark
	workspace *tool.Workspace
	pick      picker
	table     tool.Table
	err       error // all the failures so far
}

// picker runs some programs in turns, and returns the run that stands for each.
type picker func(...runner) ([]measurement, error)

func (b *benchmark) newReleaseComparison(w *tool.Workspace) (*releaseComparison, error) {
	if err := buildRelease(w); err != nil {
		return nil, err
	}
	heading := []string{
		"Run", "Release's time", "Time", "Time over the release's", "Release's peak memory", "Peak memory",
	}
	return &releaseComparison{benchmark: b, workspace: w, pick: fastest, table: tool.Table{heading}}, nil
}

func (r *releaseComparison) add(commands ...command) {
	for _, c := range commands {
		if err := r.addRow(c); err != nil {
			r.err = errors.Join(r.err, fmt.Errorf("%v: %w", c, err))
		}
	}
}

func (r *releaseComparison) addRow(c command) error {
	released, current, err := r.measureBoth(c)
	if err != nil {
		return err
	}
	releasedFindings, err := readFindings(c, released.Process)
	if err != nil {
		return err
	}
	currentFindings, err := readFindings(c, current.Process)
	if err != nil {
		return err
	}
	r.table.Add(tool.Code(c.String()),
		timeCell(released, releasedFindings), timeCell(current, currentFindings), ratio(current.Wall, released.Wall),
		megabytes(released.PeakBytes), megabytes(current.PeakBytes))
	return currentFindings.confirm(releasedFindings)
}

func timeCell(m measurement, f *findings) string {
	if f.cutShort {
		return tool.Seconds(m.Wall) + ", cut short"
	}
	return tool.Seconds(m.Wall)
}

// measureBoth times a command with the release and with the working tree's cleck, in turns.
func (r *releaseComparison) measureBoth(c command) (released, current measurement, err error) {
	picked, err := r.pick(c.runner(r.workspace, releasedCleck), c.runner(r.workspace, tool.Cleck))
	if err != nil {
		return measurement{}, measurement{}, err
	}
	released = picked[0]
	current = picked[1]
	r.benchmark.measured[c] = current
	return released, current, nil
}
