// Package quickstart shortens the start of a process that imports it. Planning a small mission takes less time than
// the page faults of a fresh Go process do, above all in a virtual machine, and this package avoids about half of them.
//
// It imports next to nothing, so that it is initialised before most other packages. Only the command imports it.
package quickstart

func init() {
	useHugePage()
	growStack(0)
}

// growStack makes the stack grow once, while it is shallow. Growing it later would read the tables
// of every function on it, which lie all over the binary.
//
//go:noinline
func growStack(index int) byte {
	var frame [48 << 10]byte
	frame[index] = 1
	return frame[len(frame)-1-index]
}
