// Package release holds tests only. They check that what users made with the released cleck still works: the files
// that it wrote, models that extend the bundled ones, and a Go program. testdata/README.md says how each was made.
package release
