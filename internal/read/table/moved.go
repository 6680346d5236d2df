package table

import (
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
)

// These have moved to packages format and userfile.
var (
	Count    = format.Count
	List     = format.List
	Key      = format.Key
	Float    = format.Float
	ReadFile = userfile.ReadFile
	Decode   = userfile.Decode
)
