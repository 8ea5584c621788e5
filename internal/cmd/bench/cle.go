//go:build unix

package main

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/dustin/go-humanize"

	"cleck/internal/cmd/internal/tool"
	"cleck/internal/promela"
	"cleck/protocol"
)

// hashed compares one claim at a time, since that is what SPIN checks.
func hashed(w tool.Workshop) (tool.Table, error) {
	table := tool.Table{{"`cleck check cle --claim theorem`", "States", "Two cores", "One core", "Gain", "Bytes a state", "SPIN", "Time over cleck's", "All ten claims"}}
	_, idle, err := timeCheck(w, "cle -n 3 --from start")
	if err != nil {
		return nil, err
	}
	type row struct {
		n     int
		scope protocol.Scope
		cells []string
		own   tool.Run
		count int64
	}
	rows := []row{{n: 8, scope: protocol.Scope{Start: "start"}}, {n: 5, scope: protocol.Scope{Start: "start", Faults: 1}}}
	for i := range rows {
		r := &rows[i]
		ring := fmt.Sprintf("-n %d --from %v", r.n, r.scope)
		s, two, err := timeCheck(w, "cle --claim theorem --workers 2 "+ring)
		_, one, oneErr := timeCheck(w, "cle --claim theorem --workers 1 "+ring, "GOMAXPROCS=1")
		_, all, allErr := timeCheck(w, "cle "+ring)
		if err := cmp.Or(err, oneErr, allErr); err != nil {
			return nil, err
		}
		r.own, r.count, r.cells = two, *s.States, []string{
			"`" + ring + "`", humanize.Comma(*s.States), tool.Seconds(two.Wall), tool.Seconds(one.Wall), fmt.Sprintf("%.2f", one.Wall.Seconds()/two.Wall.Seconds()),
			fmt.Sprint((two.PeakBytes - idle.PeakBytes) / *s.States), tool.Seconds(all.Wall),
		}
	}
	// SPIN comes last: exporting grows this process, and a child's peak memory starts from its parent's.
	for _, r := range rows {
		spin, err := runSpin(r.n, r.scope)
		if err != nil || spin.Verdict != protocol.Holds || int64(spin.States) != r.count {
			return nil, fmt.Errorf("SPIN gives %+v, %v", spin, err)
		}
		table.Add(append(r.cells[:6:6], tool.Seconds(spin.PanTime), ratio(spin.PanTime, r.own.Wall), r.cells[6])...)
	}
	return table, nil
}

func runSpin(n int, scope protocol.Scope) (promela.Result, error) {
	model, err := protocol.Load("cle")
	if err != nil {
		return promela.Result{}, err
	}
	in, err := model.On(protocol.NewRing(n), nil)
	claim, claimErr := model.Claim("theorem")
	if err := cmp.Or(err, claimErr); err != nil {
		return promela.Result{}, err
	}
	system := in.System()
	system.Scope = scope
	return promela.Run(context.Background(), system, claim)
}

func symbolic(w tool.Workshop) (tool.Table, error) {
	table := tool.Table{{"Run", "Embedded solver", "`--solver cadical`"}}
	for _, args := range []string{"cle-paper -n 3", "cle-paper -n 8"} {
		_, embedded, err := timeCheck(w, args)
		_, outside, outsideErr := timeCheck(w, args+" --solver cadical")
		if err := cmp.Or(err, outsideErr); err != nil {
			return nil, err
		}
		table.Add(command(args), tool.Seconds(embedded.Wall), tool.Seconds(outside.Wall))
	}
	return table, nil
}

// disk gives a search a tenth of the memory that it takes in RAM.
func disk(w tool.Workshop) (tool.Table, error) {
	const args = "cle -n 6 --from start+faults:1 --claim cf_closed --claim theorem"
	inRAM, ram, err := timeCheck(w, args)
	_, idle, idleErr := timeCheck(w, "cle -n 3 --from start")
	if err := cmp.Or(err, idleErr); err != nil {
		return nil, err
	}
	budget := fmt.Sprintf(" --memory %dMB", (ram.PeakBytes-idle.PeakBytes)/10/1e6)
	onDisk, cramped, err := timeCheck(w, args+budget)
	if err != nil || !reflect.DeepEqual(inRAM, onDisk) {
		return nil, fmt.Errorf("the results differ, or %v", err)
	}
	table := tool.Table{{command(args), "States", "Time", "Peak memory", "Time over that in RAM"}}
	table.Add("In RAM", humanize.Comma(*inRAM.States), tool.Seconds(ram.Wall), megabytes(ram.PeakBytes), "1")
	table.Add("`"+budget[1:]+"`", humanize.Comma(*onDisk.States), tool.Seconds(cramped.Wall), megabytes(cramped.PeakBytes), ratio(cramped.Wall, ram.Wall))
	return table, nil
}

func large(w tool.Workshop) (tool.Table, error) {
	const args = "cle -n 7 --from start+faults:1 --claim theorem --memory 1GiB --store large"
	s, r, err := timeCheck(w, args)
	if err != nil {
		return nil, err
	}
	var bytes int64
	err = filepath.Walk(filepath.Join(w.Dir, "large"), func(_ string, info fs.FileInfo, err error) error {
		if err == nil {
			bytes += info.Size()
		}
		return err
	})
	return tool.Table{
		{"Run", "Result", "Time", "Peak memory", "Disk"},
		{command(args), strings.Replace(s.Totals(), ": 1", ":", 1), tool.Seconds(r.Wall), megabytes(r.PeakBytes), megabytes(bytes)},
	}, err
}
