// Package clestudy holds the evidence behind docs/cle.md, as tests: the design faults of cle-errata, the need for each
// repair in cle, and what the four Γ of cle contain. It has no code of its own.
//
// Every model in this folder is a small edit of a bundled one. Run the tests with -update to rewrite the stored traces.
package clestudy
