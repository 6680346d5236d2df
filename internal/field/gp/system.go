package gp

// SolveBoth replaces b with the x for which matrix × x = b, where t is the matrix's factor.
func (t Triangle) SolveBoth(b []float64) {
	t.Solve(b)
	t.SolveTransposed(b)
}
