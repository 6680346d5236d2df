package miqp

import "math"

type kind int

const (
	continuous kind = iota
	integer
	binary
)

type variable struct {
	name         string
	kind         kind
	lower, upper float64
}

// term is a coefficient times a variable.
type term struct {
	coefficient float64
	variable    int
}

// product is a coefficient times two variables, the first no later than the second.
type product struct {
	coefficient   float64
	first, second int
}

type sense byte

// The senses, by their letters in an MPS file.
const (
	atMost  sense = 'L'
	atLeast sense = 'G'
	equal   sense = 'E'
)

// row is a linear constraint. No variable is in it twice.
type row struct {
	name  string
	terms []term
	sense sense
	limit float64
}

// program is a mixed-integer quadratic program to be minimised. It knows nothing of planning.
type program struct {
	// notes head the file as comments. They are printable ASCII.
	notes     []string
	variables []variable
	rows      []row
	linear    []term
	quadratic []product
	// one is a variable fixed at 1. It carries the objective's constant, which readers of files disagree about.
	one int
}

func newProgram() *program {
	p := &program{}
	p.one = p.add("constant", continuous, 1, 1)
	return p
}

func (p *program) add(name string, kind kind, lower, upper float64) int {
	p.variables = append(p.variables, variable{name, kind, lower, upper})
	return len(p.variables) - 1
}

func (p *program) addFree(name string) int {
	return p.add(name, continuous, math.Inf(-1), math.Inf(1))
}

// require adds a row. One without terms is left out if it holds, and else makes the program infeasible.
func (p *program) require(name string, sense sense, limit float64, terms ...term) {
	kept := make([]term, 0, len(terms))
	for _, term := range terms {
		if term.coefficient != 0 {
			kept = append(kept, term)
		}
	}
	if len(kept) == 0 {
		if limit == 0 || sense == atMost && limit > 0 || sense == atLeast && limit < 0 {
			return
		}
		kept, limit = append(kept, term{1, p.one}), limit+1
	}
	p.rows = append(p.rows, row{name, kept, sense, limit})
}

// sum returns the variables, each times coefficient.
func sum(coefficient float64, variables []int) []term {
	terms := make([]term, len(variables))
	for i, variable := range variables {
		terms[i] = term{coefficient, variable}
	}
	return terms
}
