/* instrument/emit/access.h: puts an access into code, for the passes on both sides of the optimizer. */
#ifndef MSAFE_EMIT_ACCESS_H
#define MSAFE_EMIT_ACCESS_H

#include "instrument/emit/emit.h"
#include "static/access.h"

/* The size of an access, as an i64; the greatest if it would wrap. */
Value emit_size(Emitter *emitter, const Access *access);

/* Emits nothing, and returns null, for a pointer into another address space. */
Value emit_probe(Emitter *emitter, Value pointer, Value size, MsafeUse use);

#endif
