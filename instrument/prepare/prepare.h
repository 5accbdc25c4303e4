/* instrument/prepare/prepare.h: puts an optimized function in the form that the analyses read. */
#ifndef MSAFE_PREPARE_H
#define MSAFE_PREPARE_H

#include "instrument/emit/emit.h"
#include "runtime/abi.h"

void prepare_function(Emitter *emitter, Value function);

/* A call of llvm.assume, llvm.is.constant or llvm.objectsize. */
bool is_hint(Value value);

/* Emits nothing, and returns null, for a pointer into another address space. */
Value emit_probe(Emitter *emitter, Value pointer, Value size, MsafeUse use);

/* Adds probes for what a masked or vector-of-pointers instruction does lane by lane (lanes.c). */
void probe_lanes(Emitter *emitter, Value instruction);

#endif
