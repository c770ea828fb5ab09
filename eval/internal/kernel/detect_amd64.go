//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

//go:generate go run -C generate . -out ../avx_amd64.s -stubs ../avx_amd64.go -pkg kernel

var accelerated = cpu.X86.HasAVX2 && cpu.X86.HasFMA
