# Shortens the output of go test -v to the packages' results, each skip with its reason, and each failure with its log.
/^=== / { test = $3; next }
/^ *--- PASS: / { passed++; delete logged[$3]; next }
/^ *--- SKIP: / { skipped++; print "SKIP " $3 ": " reason[$3]; delete logged[$3]; next }
/^ *--- FAIL: / { failed++; printf "%s\n%s", $0, logged[$3]; delete logged[$3]; next }
/^    / {
	logged[test] = logged[test] $0 "\n"
	if ($0 ~ /[^ ]/) { reason[test] = $0; sub(/^ +/, "", reason[test]) }
	next
}
/^PASS$/ { next }
{ print }
END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped }
