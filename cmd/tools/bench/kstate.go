//go:build unix

package main

import (
	_ "embed"
	"fmt"
	"os"
	"strings"

	"cleck/cmd/tools/internal/tool"
)

var (
	//go:embed peers/kstate.pml
	kstatePromela string
	//go:embed peers/kstate.m
	kstateMurphi string
)

var (
	kstateSeven = check("kstate -n 7")
	kstateEight = check("kstate -n 8")
)

// peer is another checker, on kstate at n=7. Its time leaves out compiling.
type peer struct {
	name       string
	compile    string // a shell command
	run        string // a program and its arguments
	wantOutput string // what it prints only after the whole search
}

const compilePan = "gcc -O2 -march=native -w -DNOREDUCE -DNOFAIR -DNOBOUNDCHECK"

var peers = []peer{
	{
		name:       "SPIN, convergence",
		compile:    "spin -DN=7 -DK=7 -DLIVE -a k.pml && " + compilePan + " -o pan pan.c",
		run:        "./pan -a -n -w21 -m20000",
		wantOutput: "errors: 0",
	},
	{
		name:       "SPIN, closure",
		compile:    "spin -DN=7 -DK=7 -a k.pml && " + compilePan + " -DSAFETY -DNOCOMP -o pan pan.c",
		run:        "./pan -n -w21 -m20000",
		wantOutput: "823544 states, stored",
	},
	{
		name: "Rumur, closure",
		compile: "rumur -q --threads 1 --deadlock-detection off --counterexample-trace off --symmetry-reduction off " +
			"--scalarset-schedules off --value-type uint32_t --set-capacity 67108864 -o v.c k.m && " +
			"gcc -std=c11 -O3 -finline-limit=100000 --param inline-unit-growth=1000 " +
			"--param large-function-growth=10000 -march=native -mcx16 -fwhole-program -DNDEBUG -w -o v v.c -lpthread",
		run:        "./v",
		wantOutput: "823543 states",
	},
}

// kstateTable compares the listing of scope all with SPIN and Rumur, and with a loop written for this protocol.
func (b *benchmark) kstateTable(w *tool.Workspace) (tool.Table, error) {
	table := tool.Table{{"Run", "Time", "Peak memory", "Time over cleck's"}}

	seven, err := b.measureCheck(w, kstateSeven)
	if err != nil {
		return nil, err
	}
	table.Add(tool.Code(kstateSeven.String()), tool.Seconds(seven.Wall), megabytes(seven.PeakBytes), "1")
	if err := writePeerModels(w); err != nil {
		return nil, err
	}
	for _, p := range peers {
		m, err := p.measure(w)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.name, err)
		}
		table.Add(p.name+", n=7", tool.Seconds(m.Wall), megabytes(m.PeakBytes), ratio(m.Wall, seven.Wall))
	}

	eight, err := b.measureCheck(w, kstateEight)
	if err != nil {
		return nil, err
	}
	table.Add(tool.Code(kstateEight.String()), tool.Seconds(eight.Wall), megabytes(eight.PeakBytes), "1")
	loop, err := measureLoop(w, eight)
	if err != nil {
		return nil, err
	}
	table.Add("A one-core loop for this protocol alone, n=8",
		tool.Seconds(loop.Wall), megabytes(loop.PeakBytes), ratio(loop.Wall, eight.Wall))
	return table, nil
}

func writePeerModels(w *tool.Workspace) error {
	if err := w.Write("k.pml", kstatePromela); err != nil {
		return err
	}
	// Murphi has no preprocessor, so the size is edited into the text.
	toSeven := strings.NewReplacer("N: 6;", "N: 7;", "K: 6;", "K: 7;", "TOTAL: 46656;", "TOTAL: 823543;")
	return w.Write("k.m", toSeven.Replace(kstateMurphi))
}

func (p peer) measure(w *tool.Workspace) (measurement, error) {
	compile := programRunner(w, nil, "sh", "-c", p.compile)
	if _, err := compile(); err != nil {
		return measurement{}, err
	}
	words := strings.Fields(p.run)
	best, err := fastest(programRunner(w, nil, words[0], words[1:]...))
	if err != nil {
		return measurement{}, err
	}
	output := best[0].Stdout
	if !strings.Contains(output, p.wantOutput) || strings.Contains(output, "depth too small") {
		return measurement{}, fmt.Errorf("the search is not complete:\n%s", output)
	}
	return best[0], nil
}

// measureLoop times kstateWorstSteps on the ring of a check of kstate, and expects the worst case that cleck found.
func measureLoop(w *tool.Workspace, kstate measuredCheck) (measurement, error) {
	self, err := os.Executable()
	if err != nil {
		return measurement{}, err
	}
	env := []string{fmt.Sprint(loopVariable, "=", kstate.results.N)}
	best, err := fastest(programRunner(w, env, self))
	if err != nil {
		return measurement{}, err
	}
	convergence := kstate.results.Claims[1]
	got := strings.TrimSpace(best[0].Stdout)
	want := fmt.Sprint(convergence.WorstSteps.Value)
	if got != want {
		return measurement{}, fmt.Errorf("the loop's worst case is %q, and cleck's is %s", got, want)
	}
	return best[0], nil
}

// programRunner runs a program that must exit with status 0.
func programRunner(w *tool.Workspace, env []string, program string, args ...string) runner {
	return func() (measurement, error) {
		process, err := w.Run(env, program, args...)
		if err != nil {
			return measurement{}, err
		}
		if process.Status != 0 {
			return measurement{}, process.Failure()
		}
		return measurement{Process: process}, nil
	}
}
