/* static/paths/code.h: the program as the search runs it. A function is decoded when it is first called, into
 * operations on slots of at most 64 bits; a vector, a struct or a wider number takes several side by side. */
#ifndef MSAFE_PATHS_CODE_H
#define MSAFE_PATHS_CODE_H

#include "static/paths/path.h"

/* In the frame, or with CONSTANT_SLOT among the function's constants. */
typedef uint32_t Slot;
#define CONSTANT_SLOT ((Slot)1 << 31)
#define NO_SLOT (CONSTANT_SLOT - 1)

/* An instruction of the module. */
typedef struct {
    Value at; /* null for the process's own calls */
    ClaimSpan claims;
    const Slot *member_bases; /* for each claim that holds an argument to a member; may be null */
    uint32_t serial;
    bool reached;
} Site;

typedef enum {
    DO_MOVE,
    DO_GUESS,        /* any value */
    DO_APPLY,        /* the variant is an Operation on a and b */
    DO_OVERFLOWS,    /* the same, and `number` is a View */
    DO_RESIZE,       /* the variant is a View */
    DO_COMPARE,      /* the variant is a Comparison */
    DO_SELECT,       /* a ? b : c */
    DO_HOST,         /* on floats and wide numbers; the variant is an LLVMOpcode, and `number` a predicate */
    DO_MATH,         /* `detail` is a function of libm, of a and perhaps b */
    DO_CLASSIFY,     /* whether the float a is in one of the classes `number` */
    DO_FUNNEL,       /* a and b, shifted as one by c; the variant says whether to the left */
    DO_PICK,         /* lane b of the `number` at a */
    DO_TO_POINTER,   /* from an integer */
    DO_DISPLACE,     /* a + number */
    DO_INDEX,        /* a + b * number */
    DO_LOAD,         /* from a, which is operand `variant` */
    DO_STORE,        /* b there */
    DO_PROBE,        /* checks b bytes there; `number` says whether they are written */
    DO_MEMBER,       /* checks that b bytes at a lie in the `number` at c */
    DO_ALLOCATE,     /* a local of a * number bytes; the variant is the logarithm of its alignment */
    DO_SCOPE,        /* the variant is the Life of a from now on */
    DO_THREAD_LOCAL, /* the running thread's copy of a */
    DO_JUMP,         /* for these three, `detail` is the edges */
    DO_BRANCH, /* if it can end a loop, `result` counts the rounds and the variant is the edge that stays */
    DO_SWITCH, /* on a, among `number` edges and then the default */
    DO_CALL,   /* of a; `detail` is a Passing */
    DO_RETURN, /* the `number` slots at a */
    DO_DRIVE,  /* `detail` is a Driver */
    DO_STOP,   /* `detail` is why the search cannot go on, or null if the program does not */
} Action;

typedef struct {
    uint8_t action, variant;
    uint8_t width, source_width; /* of the result and of a */
    Slot result, a, b, c;
    uint64_t number;
    const void *detail;
    Site *site;
} Order;

typedef struct {
    Slot to, from;
} Move;

typedef struct {
    uint32_t target; /* an index among the orders */
    uint32_t move_count;
    const Move *moves; /* made all at once */
    uint64_t label;    /* the case of a switch */
} Edge;

/* One slot of an argument or of a parameter. */
typedef struct {
    Slot slot;
    uint8_t width, position; /* the latter among the call's operands */
    uint32_t area_offset;    /* of a variadic argument */
    uint64_t copied;         /* of a struct that is passed by value, the size */
} Argument;

typedef struct {
    LIST(Argument) arguments;
    size_t named;       /* the rest are variadic */
    uint32_t area_size; /* of those */
    uint32_t result_count;
    const uint8_t *result_widths;
} Passing;

typedef struct Subroutine {
    Value function;
    const Order *orders;
    const Datum *constants;
    uint32_t order_count, slot_count;
    Passing parameters;
    Frame *spare_frames;
} Subroutine;

/* Where one slot of a value lies in memory, in bits. */
typedef struct {
    uint32_t offset;
    uint8_t width;
} Lane;
typedef LIST(Lane) Lanes;

/* What a function's region stands for. */
typedef struct {
    bool examined;
    Subroutine *subroutine;
    const struct Model *model;
} Callee;

typedef struct Code {
    const Inquiry *inquiry;
    LLVMTargetDataRef layout;
    Map regions; /* from variables and functions */
    Map labels, lanes;
    size_t label_count;
    Callee *callees; /* by region */
    LIST(Site *) sites;
} Code;

const Lanes *code_lanes(Code *code, LLVMTypeRef type);

/* Fills one datum for each lane. False if it is of a kind that the search does not know. */
bool code_constant(Code *code, Value constant, Datum *lanes);

/* Binds a constant in a content that was all zeros. */
void code_initialize(Path *path, Content *content, uint64_t offset, Value constant);

/* The address that stands for a block. */
uint64_t code_label(Code *code, LLVMBasicBlockRef block);

Subroutine *code_decode(Code *code, Value function);

#endif
