package mission

import _ "embed" // for the schema

//go:embed schema.json
var schema string

// Schema returns the JSON Schema of mission files. [Load] checks more than a schema can, such as ids and units.
func Schema() string { return schema }
