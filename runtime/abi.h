/* runtime/abi.h: what instrumented code and the runtime agree on: the address map, the shadow encoding,
 * the records that the pass emits and the entry points that it calls. Both sides read this file. */
#ifndef MSAFE_ABI_H
#define MSAFE_ABI_H

/* It goes up with each change, here, in frame_abi.h or to a wrapper's parameters, that existing objects would
 * not survive. */
#define MSAFE_RUNTIME_VERSION "2"

/* ---- Address map ----
 * Everything lies between the kernel's usual places for libraries and executables, at 32 bits of entropy
 * and with an unlimited stack too. The tables are readable for every 47-bit value, so looking up a pointer
 * that the program never follows cannot fault, and low wild addresses stay unmapped as in a plain run. */
#define MSAFE_ADDRESS_BITS 47
#define MSAFE_SHADOW_BASE 0x300000000000ULL /* a MsafeEntry for each granule; also the base of %gs */
#define MSAFE_LOOKUP_MARGIN (1LL << 42) /* the tables are readable this far beyond the 47-bit values too */
#define MSAFE_TABLES_BEGIN 0x2f0000000000ULL
#define MSAFE_TABLES_END 0x510000000000ULL
#define MSAFE_HEAP_BASE 0x510000000000ULL
#define MSAFE_HEAP_END 0x520000000000ULL
#define MSAFE_POOL_BASE 0x530000000000ULL /* stack frames that hold escaping objects */
#define MSAFE_POOL_END 0x540000000000ULL

/* ---- Shadow ----
 * An object starts on a granule and owns every granule up to the one that holds its one-past-the-end
 * address: its span. A granule's entry is a window: bytes that any root in the granule may access. Its low
 * half is minus the window's end, and its high half minus the window's size, both modulo 2^32. One test, in
 * 32 bits and unsigned, shows that an address less than 2 GB from the root lies in the window:
 *
 *     address + low >= high
 *
 * A zero entry, which is unknown memory's, passes everything. One whose high half is -1 passes a single
 * address in 2^32, and serves as a tag: the runtime has to be asked. */
#define MSAFE_GRANULE_SHIFT 5
#define MSAFE_GRANULE 32
#define MSAFE_DEAD_ENTRY MSAFE_TAG(0)
#define MSAFE_EMPTY_ENTRY MSAFE_TAG(1)   /* of a live object with no bytes */
#define MSAFE_SUSPECT_ENTRY MSAFE_TAG(2) /* a stray that is being followed has landed here */
#define MSAFE_LOWEST_TAG MSAFE_TAG(5)
#ifdef __ASSEMBLER__
#define MSAFE_TAG(number) (-1 - (number))
#else
#define MSAFE_TAG(number) (UINT64_MAX - (number))
#endif
#define MSAFE_LARGEST_WINDOW 0x7fffffff /* a window of this size is a part of a larger object */

/* ---- The slow path ----
 * A caller leaves its arguments in an area of words just below the return address, where they are the
 * callee's red zone. The stack pointer does not move, so unwinding works at every instruction. */
#define MSAFE_ASK_WORDS 8

/* The commonest entries come in forms, named by a letter for each argument: v is in its words, s is the sum
 * of a place's two words, z is zero and left out, and so is a size that is its own base 32 digit; a is an
 * offset that is given as an address and a displacement. */
#define MSAFE_PLACE_FORMS zsv
#define MSAFE_OFFSET_FORMS zva
#define MSAFE_SIZE_FORMS 1248gv

/* Added to a frame's class if one of its locals may stand for a place on the machine stack. */
#define MSAFE_FRAME_LANDMARK 32

#ifndef __ASSEMBLER__

#include <stddef.h>
#include <stdint.h>

typedef uint64_t MsafeEntry;

static inline uint64_t msafe_span(uint64_t size) {
    return (size + MSAFE_GRANULE) & ~(uint64_t)(MSAFE_GRANULE - 1);
}

/* For a window of 1 to MSAFE_LARGEST_WINDOW bytes. */
static inline MsafeEntry msafe_window_entry(uint64_t base, uint64_t size) {
    return -size << 32 | (uint32_t)-(base + size);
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

/* What a unit does with the machine stack (static/stack_scan.h). */
enum { MSAFE_UNIT_LOCATES_STACK = 1, MSAFE_UNIT_SCANS_STACK = 2 };

/* Hidden in each module. While it is on, the module's code tells the runtime where pointers go. */
#define MSAFE_FOLLOW_SWITCH "msafe.following"
typedef struct {
    _Bool on;
    uint32_t number; /* the runtime's */
} MsafeSwitch;

/* One for each translation unit, registered by its constructor. */
typedef struct MsafeUnit {
    struct MsafeUnit *next; /* the runtime's */
    const MsafeObject *globals;
    size_t global_count;
    const MsafeStaticStray *strays;
    size_t stray_count;
    void (*describe_thread_locals)(void); /* calls __msafe_thread_local for each; may be null */
    size_t flags;
    MsafeSwitch *follow_switch;
} MsafeUnit;

/* The objects of one frame; each base is an offset from the frame's header. */
typedef struct {
    size_t count;
    MsafeObject objects[];
} MsafeFrameLayout;

/* Starts every frame, in the pool or on the machine stack. */
typedef struct MsafeFrame {
    /* The space reserved on the machine stack, plus MSAFE_FRAME_WATCHED; zero once the frame is left. */
    uintptr_t owner;
    union {
        struct MsafeFrame *next; /* in the pool: the ring */
        uintptr_t entered_at;    /* on the machine stack: an address in the function */
    };
    const MsafeFrameLayout *layout;
    union {
        uintptr_t seal;          /* on the machine stack: the frame that this space stands for, scrambled */
        struct MsafeFrame *link; /* in the pool: the list that it is on; null if it is in a ring */
    };
} MsafeFrame;

#define MSAFE_FRAME_WATCHED 1   /* the runtime has to hear when its locals die */
#define MSAFE_MIN_FRAME_SHIFT 6 /* a frame of class c has 64 << c bytes, and is aligned to that */
#define MSAFE_FRAME_CLASSES 26
#define MSAFE_STACK_ALIGNMENT 16 /* of reserved space, which has room to align a frame to a granule */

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

/* ---- Places (stray/follow.h) ---- */

/* Where a pointer came from, or where it goes: the address of a slot, or one of these. */
enum {
    MSAFE_NOWHERE = 0,
    MSAFE_ARGUMENT = 1,     /* + index: from this function's argument, or to that of its next call */
    MSAFE_RESULT = 32,      /* + field: to this function's result, or from that of its latest call */
    MSAFE_KEPT_RESULT = 34, /* + any number: a result that the function holds across another call */
    MSAFE_FIRST_SLOT = 4096,
};
enum { MSAFE_FOLLOWED_ARGUMENTS = 16, MSAFE_RESULT_FIELDS = 2 };

typedef struct {
    uintptr_t place;
    /* Of an argument that is being passed: its callee, or zero for libc. Of one that was received, and of a
     * kept result: where the function's return address lies. */
    uintptr_t context;
} MsafePlace;

/* The arguments of the entries that come in forms. */
typedef struct {
    uintptr_t root, offset;
    MsafePlace source; /* of the root */
    union {
        size_t size;
        MsafePlace destination;
    };
    uintptr_t displacement;
} MsafeAsk;

/* ---- Entry points ---- */

#define MSAFE_EXPORT __attribute__((visibility("default")))

/* Every unit calls this, so one that was compiled for another runtime does not link, and the name says why.
 */
#define MSAFE_VERSION_PREFIX "__msafe_rebuild_or_link_with_msafe_cc_of_runtime_version_"
#define MSAFE_REGISTER_UNIT MSAFE_VERSION_PREFIX MSAFE_RUNTIME_VERSION
MSAFE_EXPORT void register_loaded_unit(MsafeUnit *unit) __asm__(MSAFE_REGISTER_UNIT);
MSAFE_EXPORT void __msafe_unregister_unit(MsafeUnit *unit);
MSAFE_EXPORT void __msafe_thread_local(MsafeUnit *unit, uintptr_t base, size_t size, MsafeLabel label);

/* Returns a pool frame, or one in the reserved space. To leave it, the caller kills its objects, calls
 * __msafe_frame_leave unless the owner is `reserved`, and zeroes the owner. It follows LLVM's preserve_most
 * convention, and takes a class of at most MSAFE_FRAME_CLASSES, plus MSAFE_FRAME_LANDMARK. */
MSAFE_EXPORT MsafeFrame *__msafe_frame_enter(MsafeFrame *reserved, const MsafeFrameLayout *layout,
                                             unsigned frame_class);
MSAFE_EXPORT void __msafe_frame_leave(MsafeFrame *frame);
MSAFE_EXPORT void __msafe_scope_begin(uintptr_t base, size_t size);
MSAFE_EXPORT void __msafe_scope_end(uintptr_t base, size_t size);
/* Follows the end of a scope unless the frame's owner is `reserved`, or the frame is left next. */
MSAFE_EXPORT void __msafe_watched_scope_end(uintptr_t base, size_t size);

/* Comes before code that takes the machine stack's address and may go on to read it. */
MSAFE_EXPORT void __msafe_stack_exposed(void);

/* A block of run-time size, for which the caller has reserved size + alignment + MSAFE_ALLOCA_EXTRA bytes.
 * `chain` lists a function's blocks; those reserved below `stack_pointer` end together. */
#define MSAFE_ALLOCA_EXTRA 160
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

/* The slow path, in check/entry.S. Its entries preserve every register but the flags, so a call site needs no
 * spill. The first six take a MsafeAsk, and the fields that are named come in forms. */
/* source, offset, size: may these bytes be accessed? */
#define MSAFE_ASK_READ "__msafe_ask_read_"
#define MSAFE_ASK_WRITE "__msafe_ask_write_"
/* source, offset: root + offset leaves the function. If the program made the offset from the difference of
 * two pointers, the source is the one that it subtracted; else 0. */
#define MSAFE_ASK_ESCAPE "__msafe_ask_escape_"
/* source: leaves root - end in place of the root, and minus the object's size in place of the offset. */
#define MSAFE_ASK_BOUNDS "__msafe_ask_bounds_"
/* source, offset, destination: root + offset goes there. */
#define MSAFE_TELL_MOVE "__msafe_tell_move_"
/* source, destination: `offset` bytes are copied; with no source, they are overwritten. */
#define MSAFE_TELL_COPY "__msafe_tell_copy_"
/* The other entries take the words that are listed. */
/* function, where its return address lies: it has been called. */
#define MSAFE_TELL_ENTRY "__msafe_tell_entry"
/* Nothing: the result of the next call may come from plain code. */
#define MSAFE_TELL_CALL "__msafe_tell_call"
/* base, object size, label, offset, size, MsafeUse: an access to an object that the pass knows. Code that
 * looks as if it scans the stack adds MSAFE_MAY_SCAN to the use. */
#define MSAFE_MAY_SCAN 4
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
