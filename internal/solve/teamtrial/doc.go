// Package teamtrial holds the tests and benchmarks of team planning as a whole, whose figures are in docs/teams.md.
package teamtrial
