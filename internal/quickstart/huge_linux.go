package quickstart

import (
	"syscall"
	"unsafe"
)

// onHeap keeps an allocation from being put on the stack.
var onHeap *byte

// useHugePage asks for the first few megabytes of the heap to be huge pages, which take one fault instead of 512.
// It is advice only: the memory's content stays as it is, and a kernel that cannot follow it loses nothing.
func useHugePage() {
	const (
		hugePage = 2 << 20
		collapse = 25 // MADV_COLLAPSE, for the pages already in use
	)
	onHeap = new(byte)
	page := uintptr(unsafe.Pointer(onHeap)) &^ (hugePage - 1)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, page, 2*hugePage, syscall.MADV_HUGEPAGE)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, page, hugePage, collapse)
}
