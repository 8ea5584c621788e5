package invariants

import (
	"slices"

	"cleck/protocol"
)

// Edit is how the text of two models differs.
type Edit struct {
	Changed []protocol.Name `json:"changed"`
	Added   []protocol.Name `json:"added"`
	Removed []protocol.Name `json:"removed"`
	// Affected lists the declarations of the new model that are the same, but use one that is not.
	Affected []protocol.Name `json:"affected"`
}

// EditOf compares two models declaration by declaration. Comments, layout, order and spelling do not count.
func EditOf(before, after *protocol.Model) Edit {
	e := Edit{Changed: []protocol.Name{}, Added: []protocol.Name{}, Removed: []protocol.Name{}, Affected: []protocol.Name{}}
	texts := map[protocol.Name]string{}
	for _, d := range before.Declarations() {
		texts[d.Name] = d.Text
	}
	declarations, users := after.Declarations(), map[protocol.Name][]protocol.Name{}
	for _, d := range declarations {
		if text, known := texts[d.Name]; !known {
			e.Added = append(e.Added, d.Name)
		} else if text != d.Text {
			e.Changed = append(e.Changed, d.Name)
		}
		delete(texts, d.Name)
		for _, used := range d.Uses {
			users[used] = append(users[used], d.Name)
		}
	}
	for _, d := range before.Declarations() {
		if _, left := texts[d.Name]; left {
			e.Removed = append(e.Removed, d.Name)
		}
	}
	edited := slices.Concat(e.Changed, e.Added)
	reached := reach(edited, users)
	for _, d := range declarations {
		if reached[d.Name] && !slices.Contains(edited, d.Name) {
			e.Affected = append(e.Affected, d.Name)
		}
	}
	return e
}

// reach is the names that some lead to, themselves included.
func reach(from []protocol.Name, edges map[protocol.Name][]protocol.Name) map[protocol.Name]bool {
	reached := map[protocol.Name]bool{}
	for queue := slices.Clone(from); len(queue) > 0; queue = queue[1:] {
		if !reached[queue[0]] {
			reached[queue[0]], queue = true, append(queue, edges[queue[0]]...)
		}
	}
	return reached
}
