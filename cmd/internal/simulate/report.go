package simulate

import (
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"cleck/protocol"
)

// Format is the version of the JSON and of the CSV.
const Format = 1

// Ending is why a run stopped.
type Ending string

// The endings.
const (
	Stable      Ending = "stable"      // the target stayed true for the whole window
	Silent      Ending = "silent"      // no rule is enabled, and the target is true
	Deadlock    Ending = "deadlock"    // no rule is enabled, and the target is false
	Limit       Ending = "limit"       // the target was false when the rounds had run out
	Interrupted Ending = "interrupted" // by the time limit or a signal, maybe before it began
)

// Stabilized reports whether a run was last seen to keep its target.
func (e Ending) Stabilized() bool { return e == Stable || e == Silent }

// Effort is the length of a stretch of a run. A round counts once begun, and a move is one node's part in a step.
type Effort struct {
	Rounds int64 `json:"rounds"`
	Steps  int64 `json:"steps"`
	Moves  int64 `json:"moves"`
}

// Setting is what a group of runs have in common.
type Setting struct {
	N         int      `json:"n"`
	From      string   `json:"from"`
	Strategy  Strategy `json:"strategy"`
	Window    int64    `json:"window"`
	MaxRounds int64    `json:"max_rounds"`
}

// Result is one run.
type Result struct {
	Setting
	Seed   uint64 `json:"seed"`
	Bits   int    `json:"bits"`   // of one node
	Faults int    `json:"faults"` // variables corrupted; 0 also where the ring did not stabilize before the faults
	Ending Ending `json:"ending"`
	// Effort runs up to when the target last became true if the run stabilized, and otherwise to its end.
	Effort
	Lapses       int64 `json:"lapses"`        // how often the target was true and then false
	LongestSpell int64 `json:"longest_spell"` // the most rounds for which it was true before a lapse
}

// Flags are those that single this run out of its command.
func (r Result) Flags() string {
	return fmt.Sprintf("-n %d --from %s --strategy %s --seed %d --runs 1", r.N, r.From, r.Strategy, r.Seed)
}

// Group sums up the runs of one Setting. The means and extremes cover only those that stabilized.
type Group struct {
	Setting
	Bits       int     `json:"bits"`
	Runs       int     `json:"runs"`
	Stabilized int     `json:"stabilized"`
	Lapsed     int     `json:"lapsed"` // runs that lost the target at least once
	MeanRounds float64 `json:"mean_rounds"`
	MeanSteps  float64 `json:"mean_steps"`
	Fastest    int64   `json:"fastest_rounds"`
	Slowest    int64   `json:"slowest_rounds"`
}

// Report is the outcome of a Plan.
type Report struct {
	Format    int                `json:"format"`
	Model     string             `json:"model"`
	Target    string             `json:"target"`
	IDs       string             `json:"ids"`   // "1..n", "shuffled" or the list
	Ports     string             `json:"ports"` // "default", "shuffled" or the digits
	Set       map[string]string  `json:"set,omitempty"`
	Scheduler protocol.Scheduler `json:"scheduler"`
	Fairness  protocol.Fairness  `json:"fairness"`
	Groups    []Group            `json:"groups"`
	Runs      []Result           `json:"runs"` // by size, scope, strategy and seed
}

// newReport has every run as interrupted before it began.
func newReport(p Plan) *Report {
	first := p.Systems[0]
	r := &Report{
		Format: Format, Model: first.Model.Name, Target: p.Target.Text, IDs: "1..n", Ports: "default",
		Set: first.Settings, Scheduler: first.Scheduler, Fairness: first.Fairness,
	}
	if p.ShuffleIDs {
		r.IDs = "shuffled"
	} else if ids := first.Ring.IDs; !slices.Equal(ids, protocol.NewRing(len(ids)).IDs) {
		r.IDs = strings.Trim(fmt.Sprint(ids), "[]")
	}
	if p.ShufflePorts {
		r.Ports = "shuffled"
	} else if strings.Contains(first.Ring.Ports, "1") {
		r.Ports = first.Ring.Ports
	}
	for s, system := range p.Systems {
		result := Result{Setting: Setting{N: system.Ring.Size()}, Bits: bitsOf(system.Instance), Ending: Interrupted}
		result.Window, result.MaxRounds = p.limits(result.N)
		for _, scope := range p.Scopes {
			for _, strategy := range p.Strategies {
				for i := range p.runsOf(s) {
					result.From, result.Strategy, result.Seed = scope.String(), strategy, p.Seed+uint64(i)
					r.Runs = append(r.Runs, result)
				}
			}
		}
	}
	return r
}

// bitsOf is the least number of bits that tell the states of a node apart.
func bitsOf(in *protocol.Instance) int {
	return new(big.Int).Sub(in.NodeStates(), big.NewInt(1)).BitLen()
}

func (r *Report) summarize(firstSeed uint64) {
	for _, run := range r.Runs {
		if run.Seed == firstSeed {
			r.Groups = append(r.Groups, Group{Setting: run.Setting})
		}
		g := &r.Groups[len(r.Groups)-1]
		g.Runs++
		if g.Bits = max(g.Bits, run.Bits); run.Lapses > 0 {
			g.Lapsed++
		}
		if !run.Ending.Stabilized() {
			continue
		}
		if g.Stabilized++; g.Stabilized == 1 || run.Rounds < g.Fastest {
			g.Fastest = run.Rounds
		}
		g.Slowest = max(g.Slowest, run.Rounds)
		g.MeanRounds += float64(run.Rounds)
		g.MeanSteps += float64(run.Steps)
	}
	for i := range r.Groups {
		g := &r.Groups[i]
		g.MeanRounds /= float64(max(g.Stabilized, 1))
		g.MeanSteps /= float64(max(g.Stabilized, 1))
	}
}

// NLogSquaredN is n·log₂²n, which rounds are set against.
func NLogSquaredN(n int) float64 {
	log := math.Log2(float64(n))
	return float64(n) * log * log
}

// Conditions names the rings and the scheduler.
func (r *Report) Conditions() string {
	parts := []string{"ids " + r.IDs}
	if r.Ports != "default" {
		parts = append(parts, "ports "+r.Ports)
	}
	parts = append(parts, r.settings()...)
	return strings.Join(append(parts, string(r.Scheduler)+" scheduler", "fairness "+string(r.Fairness)), ", ")
}

func (r *Report) settings() (list []string) {
	for _, name := range slices.Sorted(maps.Keys(r.Set)) {
		list = append(list, name+"="+r.Set[name])
	}
	return list
}

// WriteCSV writes a header, and a row for each run.
func (r *Report) WriteCSV(w io.Writer) error {
	rows := [][]string{strings.Fields(`format model target ids ports set scheduler fairness from strategy ending
		seed n bits window max_rounds faults rounds steps moves lapses longest_spell`)}
	for _, run := range r.Runs {
		row := []string{
			strconv.Itoa(r.Format), inert(r.Model), inert(r.Target), r.IDs, r.Ports, strings.Join(r.settings(), " "),
			string(r.Scheduler), string(r.Fairness), run.From, string(run.Strategy), string(run.Ending), strconv.FormatUint(run.Seed, 10),
		}
		for _, number := range []int64{
			int64(run.N), int64(run.Bits), run.Window, run.MaxRounds, int64(run.Faults), run.Rounds, run.Steps, run.Moves, run.Lapses, run.LongestSpell,
		} {
			row = append(row, strconv.FormatInt(number, 10))
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// inert keeps a spreadsheet from taking a user's text for a formula.
func inert(text string) string {
	if strings.IndexAny(text, "=+-@\t\r") == 0 {
		return "'" + text
	}
	return text
}

// RunsEnding lists the runs with one ending.
func (r *Report) RunsEnding(ending Ending) []Result {
	var runs []Result
	for _, run := range r.Runs {
		if run.Ending == ending {
			runs = append(runs, run)
		}
	}
	return runs
}
