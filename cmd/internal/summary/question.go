package summary

import (
	"fmt"
	"strconv"
	"strings"

	"cleck/protocol"
)

// Question is the rings and the settings. Verdicts of two models can be compared where it is the same.
//
// A sweep's Digest covers these fields in this order, so shards written before a change here would not merge with
// shards written after it.
type Question struct {
	N         int                `json:"n"`
	IDs       []int              `json:"ids,omitempty"`       // absent in a sweep
	SweepIDs  string             `json:"sweep_ids,omitempty"` // in a sweep: "all", or the ids
	Ports     string             `json:"ports"`               // the digits, or "all"
	Set       map[string]string  `json:"set,omitempty"`
	From      string             `json:"from"`
	Scheduler protocol.Scheduler `json:"scheduler"`
	Fairness  protocol.Fairness  `json:"fairness"`
}

// Mismatch names the first flag in which q differs from other. It is empty where they are the same.
func (q Question) Mismatch(other Question) string {
	theirs := other.flags()
	for i, ours := range q.flags() {
		if ours.value != theirs[i].value {
			return fmt.Sprintf("it has %s %s, not %s", ours.name, ours.value, theirs[i].value)
		}
	}
	return ""
}

type flagValue struct {
	name  string
	value string
}

// flags lists the flags that ask the question.
func (q Question) flags() []flagValue {
	settings := strings.TrimPrefix(fmt.Sprint(q.Set), "map") // fmt sorts the keys
	return []flagValue{
		{"-n", strconv.Itoa(q.N)},
		{"--ids", q.IDsFlag()},
		{"--ports", q.Ports},
		{"--from", q.From},
		{"--scheduler", string(q.Scheduler)},
		{"--fairness", string(q.Fairness)},
		{"--set", settings},
	}
}

// IDsFlag is the value of --ids, for a single ring or for a sweep.
func (q Question) IDsFlag() string {
	if q.SweepIDs != "" {
		return q.SweepIDs
	}
	return JoinIDs(q.IDs)
}

// JoinIDs writes ids as --ids takes them.
func JoinIDs(ids []int) string {
	texts := make([]string, len(ids))
	for i, id := range ids {
		texts[i] = strconv.Itoa(id)
	}
	return strings.Join(texts, ",")
}
