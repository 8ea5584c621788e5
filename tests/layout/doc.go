// Package layout holds tests only. They read the source of the whole repository, and check that its folders import
// one way and that it keeps a few rules that the compiler does not know.
package layout
