//go:build !linux

package bdd

func table[T node | cell | entry | uint32](size int) []T { return make([]T, size) }
