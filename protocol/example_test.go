package protocol_test

import (
	"fmt"
	"log"

	"cleck/protocol"
)

// This lists what can happen first in Dijkstra's K-state ring, when every counter is 0.
func ExampleEvaluator_AllMoves() {
	model, err := protocol.Load("kstate")
	if err != nil {
		log.Fatal(err)
	}
	in, err := model.On(protocol.NewRing(4), nil)
	if err != nil {
		log.Fatal(err)
	}
	moves, err := in.At(in.NewConfig()).AllMoves()
	if err != nil {
		log.Fatal(err)
	}
	for _, move := range moves {
		x := in.Domains[0].Format(move.To[0])
		fmt.Printf("node %d: %s sets x to %s\n", move.Node, model.Rules[move.Rule], x)
	}
	// Output: node 0: Bump sets x to 1
}
