package lipp

import (
	"context"

	"github.com/lipp-planner/lipp/internal/task/draft"
)

type (
	// InitOptions name the files that a mission is drafted from, and whatever else is known. All may be left out.
	InitOptions = draft.Request
	// InitValue is a column of measurements, which becomes a field of the mission.
	InitValue = draft.Value
	// Draft is a mission's commented YAML as Text and, loaded, as Mission. Its Notes and Warnings are for the user.
	Draft = draft.Result
)

// Init drafts a mission from a boundary, an elevation map, old samples and the like. It fits the fields, lays grids
// of sites and targets, and takes starting values for the vehicle from a preset. It writes no file: save the
// draft's Text in the options' Folder. Bad input gives a [*mission.Error].
func Init(ctx context.Context, options InitOptions) (*Draft, error) { return draft.Write(ctx, options) }
