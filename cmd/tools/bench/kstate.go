//go:build unix

package main

import (
	"cmp"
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

// peer is another checker on kstate at n=7. Its time leaves out compiling, and its output must show the whole search.
type peer struct {
	name, compile, run, proof string
}

const panFlags = "gcc -O2 -march=native -w -DNOREDUCE -DNOFAIR -DNOBOUNDCHECK"

var peers = []peer{
	{"SPIN, convergence", "spin -DN=7 -DK=7 -DLIVE -a k.pml && " + panFlags + " -o pan pan.c", "./pan -a -n -w21 -m20000", "errors: 0"},
	{"SPIN, closure", "spin -DN=7 -DK=7 -a k.pml && " + panFlags + " -DSAFETY -DNOCOMP -o pan pan.c", "./pan -n -w21 -m20000", "823544 states, stored"},
	{"Rumur, closure", "rumur -q --threads 1 --deadlock-detection off --counterexample-trace off --symmetry-reduction off " +
		"--scalarset-schedules off --value-type uint32_t --set-capacity 67108864 -o v.c k.m && gcc -std=c11 -O3 -finline-limit=100000 " +
		"--param inline-unit-growth=1000 --param large-function-growth=10000 -march=native -mcx16 -fwhole-program -DNDEBUG -w -o v v.c -lpthread",
		"./v", "823543 states"},
}

func kstate(w tool.Workshop) (tool.Table, error) {
	table := tool.Table{{"Run", "Time", "Peak memory", "Time over cleck's"}}
	murphi := strings.NewReplacer("N: 6;", "N: 7;", "K: 6;", "K: 7;", "TOTAL: 46656;", "TOTAL: 823543;").Replace(kstateMurphi)
	_, own, err := timeCheck(w, "kstate -n 7")
	if err := cmp.Or(err, w.Write("k.pml", kstatePromela), w.Write("k.m", murphi)); err != nil {
		return nil, err
	}
	table.Add(command("kstate -n 7"), tool.Seconds(own.Wall), megabytes(own.PeakBytes), "1")
	for _, p := range peers {
		if _, err := w.Exec("sh", "-c", p.compile); err != nil {
			return nil, err
		}
		r, err := fastest(func() (tool.Run, error) { return w.Exec(strings.Fields(p.run)...) })
		if err != nil || !strings.Contains(r.Stdout, p.proof) || strings.Contains(r.Stdout, "depth too small") {
			return nil, fmt.Errorf("%s: %v\n%s", p.name, err, r.Stdout)
		}
		table.Add(p.name+", n=7", tool.Seconds(r.Wall), megabytes(r.PeakBytes), ratio(r.Wall, own.Wall))
	}

	s, own, err := timeCheck(w, "kstate -n 8")
	self, selfErr := os.Executable()
	if err := cmp.Or(err, selfErr); err != nil {
		return nil, err
	}
	loop, err := fastest(func() (tool.Run, error) { return w.Exec(loopVariable+"=8", self) })
	if err != nil || strings.TrimSpace(loop.Stdout) != fmt.Sprint(s.Claims[1].WorstSteps.Value) {
		return nil, fmt.Errorf("the loop gives %q, %v", loop.Stdout, err)
	}
	table.Add(command("kstate -n 8"), tool.Seconds(own.Wall), megabytes(own.PeakBytes), "1")
	table.Add("A one-core loop for this protocol alone, n=8", tool.Seconds(loop.Wall), megabytes(loop.PeakBytes), fmt.Sprintf("%.2f", loop.Wall.Seconds()/own.Wall.Seconds()))
	return table, nil
}
