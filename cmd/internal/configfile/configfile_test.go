package configfile

import (
	"strings"
	"testing"

	"cleck/protocol"
)

func FuzzConfigurations(f *testing.F) {
	model, err := protocol.Parse("m", `
var x : -1..n
var b : bool
var p : ⊥ | port
var e : {on, off}
var t : ⊥ | (0..1, 1..2)`)
	if err != nil {
		f.Fatal(err)
	}
	const node = `{"x": -1, "b": true, "p": 1, "e": "off", "t": [1, 2.0]}`
	f.Add(`{"ids": [3, 1, 2], "ports": "010", "nodes": [` + node + "," + node + "," + node + `]}`)
	f.Add(`[{"nodes": [` + node + `, {"t": []}, null]}, {"ids": [1, 1, 1e99]}]`)
	f.Fuzz(func(t *testing.T, text string) {
		configs, err := Parse(model, nil, "file", text)
		if err != nil && !strings.HasPrefix(err.Error(), "file:") {
			t.Fatalf("the error names no file: %v", err)
		}
		if err != nil {
			return
		}
		for c := range configs {
			written := c.Instance.ConfigJSON(c.Config)
			again, err := c.Instance.ParseConfig(written)
			if err != nil || !again.Equal(c.Config) {
				t.Fatalf("%v comes back as %v, %v", c.Config, again, err)
			}
		}
	})
}
