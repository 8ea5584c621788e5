//go:build !linux

package machine

import "os"

// PreferHugePages does nothing on this system.
func PreferHugePages([]byte) {}

// Unload does nothing on this system, which drops the pages of files by itself when memory is short.
func Unload([]byte) {}

// UnloadFiles does nothing on this system.
func UnloadFiles(dir, suffix string) {}

// StartWriteback does nothing on this system.
func StartWriteback(*os.File) {}

// Resident is unknown on this system.
func Resident() (memory Memory, known bool) { return Memory{}, false }
