package mutants

import (
	"slices"
	"testing"

	"cleck/protocol"
)

func TestEachMutantChangesOneDeclaration(t *testing.T) {
	original, err := protocol.Load("cle")
	if err != nil {
		t.Fatal(err)
	}
	drawn, err := Draw("cle", 1, 10)
	if err != nil {
		t.Fatal(err)
	}
	if again, _ := Draw("cle", 1, 10); !slices.Equal(drawn, again) {
		t.Error("the same seed gives other mutants")
	}
	for _, mutant := range drawn {
		model, err := protocol.Parse("mutant.ring", mutant.Text)
		if err != nil {
			t.Fatal(err)
		}
		var changed []protocol.Name
		for i, declaration := range model.Declarations() {
			if declaration.Text != original.Declarations()[i].Text {
				changed = append(changed, declaration.Name)
			}
		}
		if !slices.Equal(changed, []protocol.Name{mutant.Declaration}) {
			t.Errorf("%+v changes %v", mutant, changed)
		}
	}
}
