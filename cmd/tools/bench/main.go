//go:build unix

// Command bench times cleck beside its peers and prints the ratios. It needs spin, rumur and gcc, and a quiet machine.
//
//	go run ./cmd/tools/bench [--write] [TABLE…]
package main

import (
	"fmt"
	"os"
	"strconv"
	"time"

	"cleck/cmd/internal/summary"
	"cleck/cmd/tools/internal/tool"
	"cleck/protocol"
)

// loopVariable makes this program the special-purpose loop, so that it is timed as a process like the others.
const loopVariable = "CLECK_BENCH_LOOP"

func main() {
	if n, err := strconv.Atoi(os.Getenv(loopVariable)); err == nil {
		fmt.Println(kstateWorstSteps(n))
		return
	}
	tool.Main([]tool.Job{
		{Name: "kstate", Make: kstate}, {Name: "hashed", Make: hashed}, {Name: "symbolic", Make: symbolic},
		{Name: "mutations", Make: mutations}, {Name: "disk", Make: disk}, {Name: "large", Make: large},
		{Name: "spin", Make: spin}, // last, since exporting grows this process, and a child's peak memory starts from its parent's
	})
}

// fastest repeats a run up to five times, while that takes under ten seconds, since noise only ever adds time.
func fastest(run func() (tool.Run, error)) (tool.Run, error) {
	best, err := run()
	for spent, runs := best.Wall, 1; err == nil && runs < 5 && spent+best.Wall < 10*time.Second; runs++ {
		var next tool.Run
		next, err = run()
		if spent += next.Wall; next.Wall < best.Wall {
			best = next
		}
	}
	return best, err
}

// timeCheck times a check that must decide every claim, since giving up is always quick.
func timeCheck(w tool.Workshop, args string, env ...string) (s *summary.Summary, best tool.Run, err error) {
	best, err = fastest(func() (r tool.Run, err error) {
		s, r, err = w.Check(args, env...)
		return r, err
	})
	for i := 0; err == nil && i < len(s.Claims); i++ {
		if s.Claims[i].Verdict == protocol.Unknown {
			err = fmt.Errorf("check %s: %s is unknown", args, s.Claims[i].Name)
		}
	}
	return s, best, err
}

func megabytes(bytes int64) string { return fmt.Sprintf("%.0f MB", float64(bytes)/1e6) }

func ratio(a, b time.Duration) string { return fmt.Sprintf("%.1f", a.Seconds()/b.Seconds()) }

func command(args string) string { return "`cleck check " + args + "`" }
