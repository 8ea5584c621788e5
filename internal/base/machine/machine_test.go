package machine

import (
	"math"
	"strings"
	"testing"
)

func TestDiskAboutToFill(t *testing.T) {
	err := NeedDisk(t.TempDir(), math.MaxInt64/2)
	if err == nil || !strings.Contains(err.Error(), "about to fill") {
		t.Errorf("got %v", err)
	}
}
