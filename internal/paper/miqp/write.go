package miqp

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
)

// number gives the shortest text that reads back as value.
func number(value float64) string {
	if value == 0 {
		return "0"
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

// wrapper writes the words of an LP file. It keeps lines short, since readers limit their length.
type wrapper struct {
	*bufio.Writer
	column int
}

func (w *wrapper) word(text string) {
	const width = 110
	if w.column > 0 && w.column+len(text) > width {
		w.WriteString("\n   ")
		w.column = 3
	}
	w.WriteString(" " + text)
	w.column += 1 + len(text)
}

func (w *wrapper) term(coefficient float64, name string) {
	sign := "+ "
	if coefficient < 0 {
		sign = "- "
	}
	if size := math.Abs(coefficient); size != 1 {
		sign += number(size) + " "
	}
	w.word(sign + name)
}

// line ends the current line, if one is open, and writes a whole one.
func (w *wrapper) line(text string) {
	w.end()
	w.WriteString(text + "\n")
}

func (w *wrapper) end() {
	if w.column > 0 {
		w.WriteString("\n")
		w.column = 0
	}
}

// WriteLP writes the model in CPLEX's LP format.
func (p *program) WriteLP(to io.Writer) error {
	w := &wrapper{Writer: bufio.NewWriter(to)}
	for _, note := range p.notes {
		w.line(`\ ` + note)
	}
	w.line("Minimize")
	w.word("variance:")
	for _, term := range p.linear {
		w.term(term.coefficient, p.variables[term.variable].name)
	}
	if len(p.quadratic) > 0 {
		w.word("+ [")
		for _, q := range p.quadratic {
			factors := p.variables[q.first].name + " ^2"
			if q.first != q.second {
				factors = p.variables[q.first].name + " * " + p.variables[q.second].name
			}
			w.term(2*q.coefficient, factors)
		}
		w.word("] / 2")
	}
	w.line("Subject To")
	signs := map[sense]string{atMost: "<= ", atLeast: ">= ", equal: "= "}
	for _, row := range p.rows {
		w.word(row.name + ":")
		for _, term := range row.terms {
			w.term(term.coefficient, p.variables[term.variable].name)
		}
		w.word(signs[row.sense] + number(row.limit))
		w.end()
	}
	p.writeLPVariables(w)
	w.line("End")
	return w.Flush()
}

func (p *program) writeLPVariables(w *wrapper) {
	w.line("Bounds")
	for _, v := range p.variables {
		switch {
		case v.kind == binary:
		case math.IsInf(v.lower, -1):
			w.line(" " + v.name + " free")
		case v.lower == v.upper:
			w.line(" " + v.name + " = " + number(v.lower))
		default:
			w.line(" " + number(v.lower) + " <= " + v.name + " <= " + number(v.upper))
		}
	}
	for _, section := range []struct {
		title string
		kind  kind
	}{{"Binaries", binary}, {"Generals", integer}} {
		w.line(section.title)
		for _, v := range p.variables {
			if v.kind == section.kind {
				w.word(v.name)
			}
		}
	}
}

// WriteMPS writes the model in free MPS format, with a QUADOBJ section.
func (p *program) WriteMPS(to io.Writer) error {
	w := bufio.NewWriter(to)
	for _, note := range p.notes {
		fmt.Fprintln(w, "*", note)
	}
	w.WriteString("NAME lipp\nROWS\n N variance\n")
	for _, row := range p.rows {
		fmt.Fprintf(w, " %c %s\n", row.sense, row.name)
	}
	p.writeMPSColumns(w)
	w.WriteString("RHS\n")
	for _, row := range p.rows {
		if row.limit != 0 {
			fmt.Fprintln(w, " limit", row.name, number(row.limit))
		}
	}
	w.WriteString("BOUNDS\n")
	for _, v := range p.variables {
		switch {
		case math.IsInf(v.lower, -1):
			fmt.Fprintln(w, " FR bound", v.name)
		case v.lower == v.upper:
			fmt.Fprintln(w, " FX bound", v.name, number(v.lower))
		default:
			if v.lower != 0 {
				fmt.Fprintln(w, " LO bound", v.name, number(v.lower))
			}
			fmt.Fprintln(w, " UP bound", v.name, number(v.upper))
		}
	}
	if len(p.quadratic) > 0 {
		w.WriteString("QUADOBJ\n")
	}
	for _, q := range p.quadratic {
		// The section holds one triangle of Q in ½ xᵀQx.
		if q.first == q.second {
			q.coefficient *= 2
		}
		fmt.Fprintln(w, "", p.variables[q.first].name, p.variables[q.second].name, number(q.coefficient))
	}
	w.WriteString("ENDATA\n")
	return w.Flush()
}

func (p *program) writeMPSColumns(w *bufio.Writer) {
	type entry struct {
		row         string
		coefficient float64
	}
	const objective = "variance"
	columns := make([][]entry, len(p.variables))
	for _, term := range p.linear {
		columns[term.variable] = append(columns[term.variable], entry{objective, term.coefficient})
	}
	for _, row := range p.rows {
		for _, term := range row.terms {
			columns[term.variable] = append(columns[term.variable], entry{row.name, term.coefficient})
		}
	}
	w.WriteString("COLUMNS\n")
	for _, whole := range []bool{false, true} {
		if whole {
			w.WriteString("    MARKER    'MARKER'                 'INTORG'\n")
		}
		for i, v := range p.variables {
			if (v.kind != continuous) != whole {
				continue
			}
			// A variable exists only if this section names it.
			if len(columns[i]) == 0 {
				fmt.Fprintln(w, "", v.name, objective, 0)
			}
			for _, entry := range columns[i] {
				fmt.Fprintln(w, "", v.name, entry.row, number(entry.coefficient))
			}
		}
	}
	w.WriteString("    MARKER    'MARKER'                 'INTEND'\n")
}
