package fault

import "strings"

// Nearest returns the choice that word is most likely a slip for, or "" when none is close.
func Nearest(word string, choices []string) string {
	const longestWord = 100
	if len(word) > longestWord {
		return ""
	}
	typed := []rune(strings.ToLower(word))
	// More than two edits turn one real name into another, as from sample_limit to sample_time.
	best, fewest := "", min(2, max(1, len(typed)/3))+1
	for _, choice := range choices {
		if edits := editDistance(typed, []rune(strings.ToLower(choice))); edits < fewest {
			best, fewest = choice, edits
		}
	}
	return best
}

// editDistance counts insertions, deletions, substitutions and swaps of neighbours.
func editDistance(a, b []rune) int {
	older, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, previous, row = previous, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			substitution := previous[j-1]
			if a[i-1] != b[j-1] {
				substitution++
			}
			row[j] = min(previous[j]+1, row[j-1]+1, substitution)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}
