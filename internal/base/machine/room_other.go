//go:build !linux

package machine

import "os"

// Allocate cannot set room aside on this system.
func Allocate(file *os.File, offset, length int64) (allocated bool, err error) { return false, nil }

// NeedAddressSpace finds no limit on this system.
func NeedAddressSpace(bytes int64) error { return nil }
