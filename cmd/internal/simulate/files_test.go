package simulate

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"
)

// awkwardName means something to a spreadsheet, to CSV and to XML.
const awkwardName = `=1+"<script>&,`

// sampleReport has 36 runs in 9 groups. In one group every run is out of rounds.
func sampleReport(t *testing.T) *Report {
	plan := planOf(t, load(t, "kstate"), 4, 8, 40)
	plan.MaxRounds = 20
	report := mustRun(t, plan)
	report.Model = awkwardName
	return report
}

func TestCSVKeepsEveryRunAndUsersText(t *testing.T) {
	var text bytes.Buffer
	if err := sampleReport(t).WriteCSV(&text); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(&text).ReadAll()
	if err != nil || len(rows) != 1+36 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	header := rows[0]
	row := rows[32]
	wantByColumn := map[string]string{
		"model":    "'" + awkwardName,
		"n":        "40",
		"bits":     "6",
		"strategy": "lazy",
		"seed":     "4",
		"ending":   "limit",
		"rounds":   "20",
	}
	for column, want := range wantByColumn {
		if got := row[slices.Index(header, column)]; got != want {
			t.Errorf("%s is %q, want %q", column, got, want)
		}
	}
}

func TestPlotKeepsEveryGroupAndUsersText(t *testing.T) {
	var picture bytes.Buffer
	if err := sampleReport(t).WritePlot(&picture); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Texts []string `xml:"text"`
		Dots  []struct {
			X float64 `xml:"cx,attr"`
			Y float64 `xml:"cy,attr"`
		} `xml:"circle"`
	}
	if err := xml.Unmarshal(picture.Bytes(), &svg); err != nil {
		t.Fatal(err)
	}
	allText := strings.Join(svg.Texts, "\n")
	for _, want := range []string{awkwardName + ":", "from all, starve", "out of rounds: ", "fitted", "nodes, n"} {
		if !strings.Contains(allText, want) {
			t.Errorf("no text has %q: %q", want, svg.Texts)
		}
	}
	if len(svg.Dots) != 8 {
		t.Errorf("%d dots, want one for each of the 8 groups with a stabilized run", len(svg.Dots))
	}
	for _, dot := range svg.Dots {
		inFrame := frameLeft <= dot.X && dot.X <= frameRight && frameTop <= dot.Y && dot.Y <= frameBottom
		if !inFrame {
			t.Errorf("%+v is outside the frame", dot)
		}
	}
}

func TestFitFactor(t *testing.T) {
	// n·log²n is 16 at 4 and 256 at 16: ratios of 2 and 8.
	got := fitFactor(map[int]int64{4: 32, 16: 2048})
	if math.Abs(got-4) > 1e-9 {
		t.Errorf("got %v, want 4", got)
	}
}
