package main

// Package net links the C library, and glibc then reserves 64 MiB of address space for each thread. Under a limit such
// as ulimit -v, that leaves Go's heap too little to refuse a large file. Go barely calls malloc, so one arena serves.
// It is set before the runtime starts its threads. A build without cgo leaves this file out, and has no need of it.

/*
#include <malloc.h>

__attribute__((constructor)) static void use_one_arena(void) {
#ifdef M_ARENA_MAX
	mallopt(M_ARENA_MAX, 1);
#endif
}
*/
import "C"
