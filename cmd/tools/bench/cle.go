//go:build unix

package main

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"path/filepath"
	"reflect"

	"github.com/dustin/go-humanize"

	"cleck/cmd/internal/promela"
	"cleck/cmd/tools/internal/tool"
	"cleck/protocol"
)

type ring struct {
	n     int
	scope protocol.Scope
}

func (r ring) String() string { return fmt.Sprintf("-n %d --from %v", r.n, r.scope) }

var hashedRings = []ring{{8, protocol.Scope{Start: "start"}}, {5, protocol.Scope{Start: "start", Faults: 1}}}

func hashed(w tool.Workshop) (tool.Table, error) {
	table := tool.Table{{command("cle --claim theorem"), "States", "Two cores", "One core", "Gain", "Bytes a state"}}
	_, idle, err := timeCheck(w, "cle -n 3 --from start")
	if err != nil {
		return nil, err
	}
	for _, r := range hashedRings {
		s, two, err := timeCheck(w, fmt.Sprint("cle --claim theorem --workers 2 ", r))
		_, one, oneErr := timeCheck(w, fmt.Sprint("cle --claim theorem --workers 1 ", r), "GOMAXPROCS=1")
		if err := cmp.Or(err, oneErr); err != nil {
			return nil, err
		}
		table.Add(fmt.Sprintf("`%v`", r), humanize.Comma(*s.States), tool.Seconds(two.Wall), tool.Seconds(one.Wall),
			fmt.Sprintf("%.2f", one.Wall.Seconds()/two.Wall.Seconds()), fmt.Sprint((two.PeakBytes-idle.PeakBytes) / *s.States))
	}
	return table, nil
}

// spin compares one claim, since that is what SPIN checks at a time.
func spin(w tool.Workshop) (tool.Table, error) {
	table := tool.Table{{command("cle --claim theorem"), "cleck", "SPIN", "Time over cleck's"}}
	for _, r := range hashedRings {
		s, own, err := timeCheck(w, fmt.Sprint("cle --claim theorem ", r))
		if err != nil {
			return nil, err
		}
		peer, err := runSpin(r, int(*s.States))
		if err != nil || peer.Verdict != protocol.Holds {
			return nil, fmt.Errorf("SPIN gives %+v, %v", peer, err)
		}
		table.Add(fmt.Sprintf("`%v`", r), tool.Seconds(own.Wall), tool.Seconds(peer.PanTime), ratio(peer.PanTime, own.Wall))
	}
	return table, nil
}

func runSpin(r ring, states int) (promela.Result, error) {
	model, err := protocol.Load("cle")
	if err != nil {
		return promela.Result{}, err
	}
	in, err := model.On(protocol.NewRing(r.n), nil)
	claim, claimErr := model.Claim("theorem")
	if err := cmp.Or(err, claimErr); err != nil {
		return promela.Result{}, err
	}
	system := in.System()
	system.Scope = r.scope
	return promela.Run(context.Background(), system, claim, states)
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
	const args = "cle -n 6 --from start+faults:1 --claim theorem"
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
	const args = "kstate -n 8 --set K=13 --scheduler central --from zero+faults:4 --memory 1GiB --store large"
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
		{command(args), s.Totals(), tool.Seconds(r.Wall), megabytes(r.PeakBytes), megabytes(bytes)},
	}, err
}
