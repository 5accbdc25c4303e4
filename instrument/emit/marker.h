/* instrument/emit/marker.h: carries what the source knew through the optimizer. A marker is a call of
 * llvm.sideeffect with its facts in an operand bundle. The optimizer must keep it, but counts no cost for it,
 * and knows that it neither touches the program's memory nor lets a pointer escape. */
#ifndef MSAFE_MARKER_H
#define MSAFE_MARKER_H

#include "instrument/emit/emit.h"
#include "runtime/abi.h"

#define NO_LIMIT UINT64_MAX

typedef enum {
    MARKER_HOLD,    /* `pointer`, which may be any value, is not to be optimized away */
    MARKER_OBJECT,  /* the bytes must lie in the pointer's object, even if their access is deleted */
    MARKER_MEMBER,  /* they must lie in an array member */
    MARKER_TAIL,    /* they must not start before an array member, which may be longer than it is declared */
    MARKER_OPERAND, /* the libc call that follows must keep within an array member */
} MarkerKind;

typedef struct {
    MarkerKind kind;
    MsafeUse use;
    Value pointer, size;
    Value base;     /* of the member or object; null if an object's is not known */
    uint64_t limit; /* its size, or NO_LIMIT */
    Value label;    /* a member's */
    bool captures;  /* the optimizer is to take the pointer for one that escapes */
} Marker;

Value emit_marker_call(Emitter *emitter, const Marker *marker);

/* Puts a MARKER_HOLD after an instruction. */
void hold_value(Emitter *emitter, Value instruction, bool captures);

bool is_marker(Value value);
Marker marker_read(const Emitter *emitter, Value call);
ValueList markers_of(Arena *arena, Value function);

/* Gives an object's marker the base and limit that its pointer now shows. */
void marker_find_object(const Emitter *emitter, Marker *marker);

/* From the base to the pointer. */
Linear marker_offset(const Emitter *emitter, const Marker *marker);

/* The greatest offset at which the bytes may start. Returns false if there is none, or it is no constant. */
bool marker_last_offset(const Marker *marker, uint64_t *last);

/* Whether constants show that the bytes lie within the limit. */
bool marker_plainly_fits(const Emitter *emitter, const Marker *marker);

#endif
