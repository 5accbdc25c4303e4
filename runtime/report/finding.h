/* runtime/report/finding.h: an error as data. A Finding is what its discoverer knows, and is cheap to make.
 * A Report adds all that is slow to learn, and says nothing about how it will be shown. */
#ifndef MSAFE_FINDING_H
#define MSAFE_FINDING_H

#include "runtime/report/kind.h"
#include "runtime/report/report.h"

/* What the program did. */
typedef enum {
    DEED_READ,
    DEED_WRITE,
    DEED_ACCESS, /* the processor did not say which */
    DEED_JUMP,
    DEED_FREE,
    DEED_COPY,    /* between ranges that overlap */
    DEED_DECLARE, /* an object on top of a live one */
    DEED_RETIRE,
    DEED_LOSE,
} Deed;

/* Why the processor refused. */
typedef enum {
    CAUSE_NONE, /* a check found the error */
    CAUSE_UNMAPPED,
    CAUSE_PROTECTED,
    CAUSE_READ_ONLY,
    CAUSE_UNBACKED,
    CAUSE_STACK_OVERFLOW,
    CAUSE_INVALID_POINTER,
    CAUSE_INVALID_OPERAND, /* the address is not known */
} Cause;

typedef struct {
    Kind kind;
    Deed deed;
    Cause cause;
    bool fatal;                /* the program cannot go on, whatever the options */
    uintptr_t address, source; /* the source is a copy's */
    size_t size, source_size;  /* not known when there is a cause */
    const char *function;      /* the libc function that did it, or null */
    const char *prover;        /* of an unsound proof */
    Object object;
    Caller caller;     /* with a cause, pc is within the instruction itself */
    const Leak *leaks; /* which have no caller and no object */
    size_t leak_count;
} Finding;

/* One function's share of a frame. Unknown strings are null, and unknown numbers zero. */
typedef struct Place {
    const char *function;
    const char *file;
    unsigned line, column;
    struct Place *inlined_into;
} Place;

typedef struct {
    uintptr_t pc;       /* within the instruction: a return address less one */
    const char *module; /* null if the pc is in none */
    uintptr_t offset;   /* the pc as the module's file has it */
    Place *place;       /* the innermost; null without symbols */
} Frame;

enum { MAX_FRAMES = 64, MAX_LEAK_STACKS = 100 };

typedef struct {
    Frame frames[MAX_FRAMES]; /* innermost first */
    size_t depth;
    unsigned thread;
    const Frame *blamed_frame; /* the innermost in the user's own code; null if there are no frames */
    const Place *blamed_place; /* of that frame; may be null */
    const char *source_line;   /* of that place, from its first column and without its ending; may be null */
    size_t source_length;
} Stack;

typedef enum {
    STACK_OF_ERROR,
    STACK_OF_FREE,
    STACK_OF_ALLOCATION,
    STACK_OF_LEAK, /* the first of several */
} StackRole;
#define STACK_COUNT (STACK_OF_LEAK + MAX_LEAK_STACKS)

/* A MsafeLabel taken apart. The strings may be empty. */
typedef struct {
    bool known;
    MsafeObjectKind kind;
    const char *name, *function, *place;
} Label;

typedef struct {
    Finding finding;
    int process;
    const char *directory; /* the working one, with a closing slash; may be empty */
    Label label;
    Stack stacks[STACK_COUNT];
    bool lacks_symbolizer; /* one was wanted, and none answered */
} Report;

#endif
