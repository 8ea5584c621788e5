package protocol

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"cleck/internal/base/spell"
	"cleck/protocol/internal/syntax"
	"cleck/protocol/ir"
)

// Instance is a model on one ring, with its parameters fixed.
type Instance struct {
	Model    *Model
	Ring     Ring              // its Ports are spelled out
	Settings map[string]string // the parameters that were overridden
	Domains  []*Domain         // by variable

	params []*value
	bounds map[*Claim]int
}

// Config is a configuration: for each node and variable, the digit of its value in the variable's Domain.
type Config [][]int

// Clone returns a copy that shares nothing with c.
func (c Config) Clone() Config {
	clone := make(Config, len(c))
	for node, digits := range c {
		clone[node] = slices.Clone(digits)
	}
	return clone
}

// Equal reports whether two configurations are the same.
func (c Config) Equal(other Config) bool { return slices.EqualFunc(c, other, slices.Equal) }

// On puts the model on a ring. The settings, which may be nil, override parameters by name.
func (m *Model) On(ring Ring, settings map[string]string) (*Instance, error) {
	if err := ring.Validate(); err != nil {
		return nil, err
	}
	if ring.IDs = slices.Clone(ring.IDs); ring.Ports == "" {
		ring.Ports = strings.Repeat("0", ring.Size())
	}
	in := &Instance{Model: m, Ring: ring, Settings: maps.Clone(settings), params: make([]*value, len(m.params)), bounds: map[*Claim]int{}}
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		if err := in.set(name, settings[name]); err != nil {
			return nil, err
		}
	}
	e := in.At(nil)
	for slot := range m.params {
		e.param(slot)
	}
	for _, v := range m.variables {
		in.Domains = append(in.Domains, e.domain(v))
	}
	for _, claim := range m.Claims {
		if claim.bound == nil {
			continue
		}
		if in.bounds[claim] = int(e.constant(claim.bound)); in.bounds[claim] < 0 {
			e.fail(claim.bound.decl.Pos, "a bound cannot be negative, and this one is %d", in.bounds[claim])
		}
	}
	if e.err != nil {
		return nil, e.err
	}
	return in, nil
}

func (in *Instance) set(name, text string) error {
	var names []string
	for _, fn := range in.Model.params {
		names = append(names, fn.decl.Name)
	}
	slot := slices.Index(names, name)
	if slot < 0 {
		return spell.Unknown("parameter", name, names)
	}
	if in.Model.params[slot].body.typ.kind == boolKind {
		if text != "true" && text != "false" {
			return fmt.Errorf("parameter %s is true or false, not %q", name, text)
		}
		in.params[slot] = new(boolean(text == "true"))
		return nil
	}
	number, err := strconv.ParseInt(text, 10, 64)
	if err != nil || number > ir.MaxInt || number < -ir.MaxInt {
		return fmt.Errorf("parameter %s is an integer within ±2^60, not %q", name, text)
	}
	in.params[slot] = &value{number: number}
	return nil
}

// Bound is the K of a claim's "within".
func (in *Instance) Bound(claim *Claim) int { return in.bounds[claim] }

// NodeStates is the number of states of one node.
func (in *Instance) NodeStates() *big.Int {
	product := big.NewInt(1)
	for _, d := range in.Domains {
		product.Mul(product, big.NewInt(int64(d.Size())))
	}
	return product
}

// Configurations is the size of the scope "all".
func (in *Instance) Configurations() *big.Int {
	return new(big.Int).Exp(in.NodeStates(), big.NewInt(int64(in.Ring.Size())), nil)
}

// NewConfig returns the configuration whose digits are all 0.
func (in *Instance) NewConfig() Config {
	config := make(Config, in.Ring.Size())
	for node := range config {
		config[node] = make([]int, len(in.Domains))
	}
	return config
}

// Start returns the configuration of a named start.
func (in *Instance) Start(name string) (Config, error) {
	at := slices.Index(in.Model.Starts, name)
	if at < 0 {
		return nil, spell.Unknown("start", name, in.Model.Starts)
	}
	const unassigned = -1
	fn, config := in.Model.starts[at], make(Config, in.Ring.Size())
	for node := range config {
		config[node] = slices.Repeat([]int{unassigned}, len(in.Domains))
		e := in.At(nil)
		if e.run(fn.stmts, nodeFrame(fn, node), node, config[node]); e.err != nil {
			return nil, e.err
		}
		if missed := slices.Index(config[node], unassigned); missed >= 0 {
			return nil, syntax.Errorf(fn.decl.Pos, "start %s does not assign %s at node %d", name, in.Model.Variables[missed], node)
		}
	}
	return config, nil
}
