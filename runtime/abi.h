/* runtime/abi.h: what instrumented code and the runtime agree on: the address map, the shadow encoding,
 * the records that the pass emits and the entry points that it calls. Both sides read this file. */
#ifndef MSAFE_ABI_H
#define MSAFE_ABI_H

/* It goes up with each change, here, in frame_abi.h or to a wrapper's parameters, that existing objects would
 * not survive. */
#define MSAFE_RUNTIME_VERSION "1"

/* ---- Address map ----
 * Everything lies between the kernel's usual places for libraries and executables, at 32 bits of entropy
 * and with an unlimited stack too. The tables are readable for every 47-bit value, so looking up a pointer
 * that the program never follows cannot fault, and low wild addresses stay unmapped as in a plain run. */
#define MSAFE_ADDRESS_BITS 47
#define MSAFE_SHADOW_BASE 0x300000000000ULL /* a MsafeEntry for each granule */
#define MSAFE_CHUNKS_BASE 0x500000000000ULL /* a MsafeChunk for each chunk */
#define MSAFE_LOOKUP_MARGIN (1LL << 42) /* the tables are readable this far beyond the 47-bit values too */
#define MSAFE_TABLES_BEGIN 0x2f0000000000ULL
#define MSAFE_TABLES_END 0x510000000000ULL
#define MSAFE_HEAP_BASE 0x510000000000ULL
#define MSAFE_HEAP_END 0x520000000000ULL
#define MSAFE_POOL_BASE 0x530000000000ULL /* stack frames that hold escaping objects */
#define MSAFE_POOL_END 0x540000000000ULL

/* ---- Shadow ----
 * An object starts on a granule and owns every granule up to the one that holds its one-past-the-end
 * address: its span. Each granule has an entry, of one of these forms:
 *
 *   small live   end = object end + MSAFE_END_BIAS    link = object size + MSAFE_END_BIAS
 *   large live   end as above near the object's end   link = -1, 0 or 1: the step to a chunk that it covers
 *   dead         end = granule + MSAFE_END_BIAS       link = MSAFE_TAG_DEAD
 *   contested    as dead                              link = MSAFE_TAG_CONTESTED
 *   carved       end as for a live or a dead object   link = MSAFE_TAG_CARVED
 *   zero         unknown memory, or the inside of a large object: the granule's own chunk tells which
 *
 * `end` keeps only the low 16 bits of an address, and the room of a pointer p is (uint16_t)(end - p).
 * Two tests hold for every form, and show that n bytes are accessible:
 *
 *   near    at p, for n <= MSAFE_NEAR_LIMIT:   n + BIAS <= room
 *   small   at p + offset:                     n + BIAS <= room - offset <= link */
#define MSAFE_GRANULE_SHIFT 4
#define MSAFE_GRANULE 16
#define MSAFE_CHUNK_SHIFT 14
#define MSAFE_CHUNK (1 << MSAFE_CHUNK_SHIFT)
#define MSAFE_LARGE_SPAN (2 * MSAFE_CHUNK) /* from here on a span is sure to cover a whole chunk */
#define MSAFE_NEAR_LIMIT 8192
#define MSAFE_END_BIAS MSAFE_GRANULE /* keeps end - p positive for a pointer into the padding */

/* A zero entry that leaves less room than this is amended when it fails a test. */
#define MSAFE_QUIET_ROOM 512

/* Between this and MSAFE_END_BIAS a link is a tag, and the runtime must be asked. */
#define MSAFE_LONGEST_STEP 1
#define MSAFE_TAG_DEAD 2
#define MSAFE_TAG_CONTESTED 3 /* a pointer of another object has strayed here */
#define MSAFE_TAG_CARVED 4    /* a custom allocator has divided the object here */

/* The commonest cold paths have an entry for each way of passing their arguments, named by a letter for each:
 * v is pushed, s is the sum of two that are pushed, z is zero, and a size is its own base 32 digit. */
#define MSAFE_PLACE_FORMS zsv
#define MSAFE_OFFSET_FORMS zv
#define MSAFE_SIZE_FORMS 1248gv

#ifndef __ASSEMBLER__

#include <stddef.h>
#include <stdint.h>

typedef struct {
    _Alignas(uint32_t) uint16_t end;
    int16_t link;
} MsafeEntry;

/* Set for the chunks that lie wholly in a live large span. Zero decodes to all of memory. */
typedef struct {
    uint64_t base;
    uint64_t inverted_size;
} MsafeChunk;

static inline uint64_t msafe_span(uint64_t size) {
    return (size + MSAFE_GRANULE) & ~(uint64_t)(MSAFE_GRANULE - 1);
}

/* ---- Records ---- */

typedef enum { MSAFE_READ, MSAFE_WRITE, MSAFE_ESCAPE } MsafeUse;

typedef enum {
    MSAFE_LOCAL,
    MSAFE_OUTER_LOCAL, /* a local that dies only when its function returns, inlined or not */
    MSAFE_ALLOCA,      /* a variable-length array or an alloca() block */
    MSAFE_GLOBAL,
    MSAFE_LITERAL,
    MSAFE_THREAD_LOCAL,
    MSAFE_MEMBER, /* an array within a struct or union */
} MsafeObjectKind;

/* A label names an object in reports: one byte, '0' + MsafeObjectKind, then three terminated strings:
 * the name, the function that owns it and "file:line". Any may be empty. It needs no relocation. */
typedef const char *MsafeLabel;

static inline MsafeObjectKind msafe_label_kind(MsafeLabel label) {
    return (MsafeObjectKind)(label[0] - '0');
}

typedef struct {
    uintptr_t base;
    size_t size;
    MsafeLabel label;
} MsafeObject;

/* An out-of-bounds pointer in a static initializer. */
typedef struct {
    uintptr_t origin;
    uintptr_t value;
} MsafeStaticStray;

enum { MSAFE_UNIT_SCANS_STACK = 1 }; /* the unit expects locals to lie on the machine stack */

/* One for each translation unit, registered by its constructor. */
typedef struct MsafeUnit {
    struct MsafeUnit *next; /* the runtime's */
    const MsafeObject *globals;
    size_t global_count;
    const MsafeStaticStray *strays;
    size_t stray_count;
    void (*describe_thread_locals)(void); /* calls __msafe_thread_local for each; may be null */
    size_t flags;
    _Bool *trail_switch;
} MsafeUnit;

/* The objects of one frame; each base is an offset from the frame's header. */
typedef struct {
    size_t count;
    MsafeObject objects[];
} MsafeFrameLayout;

/* Starts every frame, in the pool or on the machine stack. */
typedef struct MsafeFrame {
    uintptr_t owner; /* the space reserved on the machine stack; zero once the frame is left */
    union {
        struct MsafeFrame *next; /* in the pool: the ring */
        uintptr_t entered_at;    /* on the machine stack: an address in the function */
    };
    const MsafeFrameLayout *layout;
    uintptr_t seal; /* on the machine stack: the frame that this space stands for, scrambled */
} MsafeFrame;

#define MSAFE_MIN_FRAME_SHIFT 6 /* a frame of class c has 64 << c bytes, and is aligned to that */
#define MSAFE_FRAME_CLASSES 26

/* What the caller of a libc wrapper knows about a pointer argument. With a label, the pointer belongs to
 * exactly that object. Without one, `base` is the root that the pointer was derived from. */
typedef struct {
    MsafeObject member; /* if it has a label, the pointer is held to this part of its object */
    MsafeLabel label;   /* beside the member's, so that one store clears both */
    uintptr_t base;
    size_t size;
} MsafeOperand;

/* A wrapper's hidden first argument; null when each pointer is its own root. */
typedef struct {
    uint64_t present;       /* bit i: argument i of the libc function has an operand */
    MsafeOperand operand[]; /* one for each set bit, in order */
} MsafeOperands;

/* ---- Trails (stray/trail.h) ---- */

/* A hidden byte in each module. While it is set, the module's code tells the runtime where pointers go. */
#define MSAFE_TRAIL_SWITCH "msafe.trail_switch"

/* A place is where a pointer came from, or where it goes: the address of a slot, or one of these. */
enum {
    MSAFE_NOWHERE = 0,
    MSAFE_ARGUMENT = 1,       /* + index: from this function's argument, or to that of its next call */
    MSAFE_TAIL_ARGUMENT = 16, /* + index: to an argument of a call that may take over the frame */
    MSAFE_RESULT = 32,        /* + field: to this function's result, or from the call marked with the place */
    MSAFE_FIRST_SLOT = 4096,
};
enum { MSAFE_TRAILED_ARGUMENTS = 14, MSAFE_RESULT_FIELDS = 2 };

/* Marks follow a call. Each is a no-op, `nopl value(%register)`, whose register is its kind. */
typedef enum {
    MSAFE_NO_MARK = 0,
    MSAFE_MARK_ARGUMENTS = 1,
    MSAFE_MARK_MORE_ARGUMENTS = 2,
    MSAFE_MARK_RESULT = 3,         /* its value is a place */
    MSAFE_MARK_LIBC_ARGUMENTS = 5, /* of a wrapper, not counting the hidden one */
    MSAFE_MARK_LIMIT = 6,
} MsafeMark;
enum { MSAFE_MARK_OPCODE = 0x1f0f, MSAFE_MARK_MODE = 0x80, MSAFE_MARK_BYTES = 7 };

/* A mark says for each argument how it was passed: MSAFE_NOWHERE if it is no stray, the caller's own
 * argument that it is, or that it was told as a move. */
enum { MSAFE_PASSING_BITS = 4, MSAFE_ARGUMENTS_IN_MARK = 8, MSAFE_PASSED_WITH_NOTE = 15 };

/* ---- Entry points ---- */

#define MSAFE_EXPORT __attribute__((visibility("default")))

/* Every unit calls this, so one that was compiled for another runtime does not link, and the name says why.
 */
#define MSAFE_VERSION_PREFIX "__msafe_rebuild_or_link_with_msafe_cc_of_runtime_version_"
#define MSAFE_REGISTER_UNIT MSAFE_VERSION_PREFIX MSAFE_RUNTIME_VERSION
MSAFE_EXPORT void register_loaded_unit(MsafeUnit *unit) __asm__(MSAFE_REGISTER_UNIT);
MSAFE_EXPORT void __msafe_unregister_unit(MsafeUnit *unit);
MSAFE_EXPORT void __msafe_thread_local(MsafeUnit *unit, uintptr_t base, size_t size, MsafeLabel label);

/* Returns a pool frame, or `reserved` itself if the frame has to stay on the machine stack. The caller
 * leaves a pool frame by killing its objects and zeroing its owner, and any other by __msafe_frame_leave.
 * It follows LLVM's preserve_most convention, and takes a class of at most MSAFE_FRAME_CLASSES. */
MSAFE_EXPORT MsafeFrame *__msafe_frame_enter(MsafeFrame *reserved, const MsafeFrameLayout *layout,
                                             unsigned frame_class);
MSAFE_EXPORT void __msafe_frame_leave(MsafeFrame *frame);
MSAFE_EXPORT void __msafe_scope_begin(uintptr_t base, size_t size);
MSAFE_EXPORT void __msafe_scope_end(uintptr_t base, size_t size);

/* A block of run-time size, for which the caller has reserved size + alignment + MSAFE_ALLOCA_EXTRA bytes.
 * `chain` lists a function's blocks; those reserved below `stack_pointer` end together. */
#define MSAFE_ALLOCA_EXTRA 128
MSAFE_EXPORT void *__msafe_alloca_begin(void **chain, void *reserved, size_t size, size_t alignment,
                                        MsafeLabel label);
MSAFE_EXPORT void __msafe_alloca_end(void **chain, uintptr_t stack_pointer);

/* These stand in for pthread_create and thrd_create, so that a thread is known from its first instruction. */
#define MSAFE_THREAD_CREATE "__msafe_pthread_create"
#define MSAFE_C11_THREAD_CREATE "__msafe_thrd_create"

/* Lets an ifunc resolver call instrumented code, although the loader has started nothing yet. */
MSAFE_EXPORT void __msafe_resolver_begin(void);

/* Until the thread's next call, a refused access shows this prover unsound; with null, it is an error. */
MSAFE_EXPORT void __msafe_audit(const char *prover);

/* The cold paths, in check/cold_entry.S. They take their arguments pushed in the order given, pop them, and
 * preserve every register but the flags, so a call site costs a dozen bytes and no spill. */
/* place, root, offset, size, each in a form: may these bytes be accessed by a root that came from there? */
#define MSAFE_ASK_READ "__msafe_ask_read_"
#define MSAFE_ASK_WRITE "__msafe_ask_write_"
/* root, offset, in forms: root + offset leaves the function. */
#define MSAFE_ASK_ESCAPE "__msafe_ask_escape_"
/* destination, source, root, offset, in forms: root + offset goes to one place, and came from the other. */
#define MSAFE_TELL_MOVE "__msafe_tell_move_"
/* destination, source, size, in forms: memory is copied; with no source, it is overwritten. */
#define MSAFE_TELL_COPY "__msafe_tell_copy_"
/* root, root: these two stay on the stack, as the object's size and root - base. */
#define MSAFE_ASK_BOUNDS "__msafe_ask_bounds"
/* base, object size, label, offset, size, MsafeUse: an access to an object that the pass knows. */
#define MSAFE_ASK_OBJECT "__msafe_ask_object"
/* root, the size of its object or 0 if the shadow is to tell, then as above for an array member of it. */
#define MSAFE_ASK_MEMBER "__msafe_ask_member"
/* destination, source, size: of a memcpy. */
#define MSAFE_ASK_OVERLAP "__msafe_ask_overlap"

/* libc function NAME is redirected to __msafe_libc_NAME(const MsafeOperands *, its own arguments) where it
 * is called, and to __msafe_indirect_NAME(its own arguments) where its address is taken. */
#define MSAFE_LIBC_PREFIX "__msafe_libc_"
#define MSAFE_INDIRECT_PREFIX "__msafe_indirect_"

#endif
#endif
