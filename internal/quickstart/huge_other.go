//go:build !linux

package quickstart

func useHugePage() {}
