/* static/paths/path.h: the state of one execution, and the search that all belong to.
 * A fork copies the Path and its top frame; everything else is shared until it is written.
 * Invariant: the copy starts the current instruction again, with the Progress that it began with. So an
 * instruction changes nothing else that it depends on until it has made its last decision. */
#ifndef MSAFE_PATHS_PATH_H
#define MSAFE_PATHS_PATH_H

#include "static/paths/content.h"
#include "static/verify/verify.h"

#include <setjmp.h>

typedef struct Frame Frame;
typedef struct Region Region;
typedef struct Search Search;
typedef struct Stream Stream;

/* A conjunct of the path's condition. */
typedef struct Fact {
    Datum condition;
    bool decided; /* the path chose it; otherwise it is so on every execution that counts */
    const struct Fact *older;
} Fact;

typedef enum {
    GIVEN_COUNT,       /* argc */
    GIVEN_ARGUMENT,    /* `value` bytes of `text` */
    GIVEN_VALUE,       /* with a name */
    GIVEN_TEXT,        /* with a name */
    GIVEN_READ_BYTE,   /* these three come from the stream with that name; this one may be EOF */
    GIVEN_READ_TEXT,   /* `value` bytes of `text` */
    GIVEN_READ_NUMBER, /* `value`, in digits */
    GIVEN_NUMERAL,     /* `length` bytes of `text` at `offset` are taken to spell `value` */
} GivenKind;

/* A piece of input. */
typedef struct Given {
    GivenKind kind;
    const char *name;
    Datum value, offset, length;
    Content text;
    unsigned base;
    bool replaces_byte; /* it begins with the byte that was last read, or that byte stood for it */
    const struct Given *older;
} Given;

#define STANDARD_INPUT "standard input"

typedef struct {
    uint32_t symbols;   /* the last serial number */
    uint32_t arguments; /* how many entries of argv are bound */
    uint32_t files;     /* how many that input names have been opened */
    const Given *given;
    const Stream *streams;
    const struct Variable *environment;
} Progress;

typedef struct Note {
    Step step;
    uint32_t time;
    const struct Note *older;
} Note;

/* A function that the process is yet to call. */
typedef struct Errand {
    Datum function;
    const struct Errand *next;
} Errand;

struct Path {
    Search *search;
    Stamp stamp;
    Frame *frame;
    uint32_t clock; /* orders calls, decisions and the lives of regions */
    Progress progress, progress_before;

    const Fact *facts;
    Table ranges;  /* by node: what the facts imply */
    Table model;   /* by leaf: values that satisfy the facts, where the preferred ones do not */
    Datum pending; /* of a fork that has not run: its decision, which may be impossible */
    const Note *notes;
    uint32_t decisions, decisions_here; /* forks on the way, and in the current instruction */
    uint32_t guesses;                   /* the forks on the way that were not about input alone */
    Table rounds;                       /* by site: how many of its executions have forked */
    uint32_t rarity;                    /* puts its forks further back in the queue */
    bool repeating;                     /* the current instruction has begun before */
    bool unrepeatable;                  /* arguments and standard input are not enough to follow it */

    /* Null, or why it may be no execution, and so shows no errors. It completes "possible, but ...". */
    const char *proviso;

    Table regions;
    Table symbolic_regions; /* by the node of their pointer */
    RegionId region_count;
    uint64_t next_address;
    bool has_symbolic_extent;
    /* When exposed regions were last written from outside and by name, and when they might have been freed.
     */
    uint32_t outside_write_at, inside_write_at, outside_free_at;
    bool met_unknown_code, has_callbacks, globals_are_exposed;

    const Errand *starters, *finishers;
    bool may_block_signals;
    Table handlers, thread_locals, threads, locks;
    uint32_t thread;  /* zero for the main one */
    Datum token_rest; /* strtok's */
    RegionId ctype_tables[3];
    uint64_t slice; /* the ticks of its next turn */
};

enum { RECENT_REGIONS = 256 };

struct Search {
    Inquiry *inquiry;
    struct Code *code;
    struct Schedule *schedule;
    jmp_buf path_over;
    uint64_t ticks_paid, next_poll, turn_ends;
    uint64_t last_news; /* the tick at which a claim was last first reached, or failed */
    bool is_swamped;    /* so many forks wait that it will hardly finish */
    bool has_failure, stopped, replaces_malloc;
    const char *gap; /* the first reason why some execution was not followed, or null */

    bool *doubted; /* by claim */
    /* How many paths have ended, and how many of them at this one claim, which they may have guessed at. */
    size_t ended_paths, suspect_paths;
    Claim *suspect;
    Counterexample suspicion;

    /* Of the running path. */
    Region *recent[RECENT_REGIONS];
    uint64_t first_range_walk, range_walk;

    Table first_regions; /* as they were at the start */
    RegionId global_count, errno_region, argv_region, standard_input;
    Datum argc;
};

/* Precedes whatever may fork. */
static inline void path_begin_instruction(Path *path) {
    path->progress_before = path->progress;
    if (!path->repeating) path->decisions_here = 0;
    path->repeating = false;
}

/* Leaves for later a copy of the path on which `condition` holds. */
void path_fork(Path *path, Datum condition);

/* The execution is over, or cannot happen. */
__attribute__((noreturn)) void path_end(Path *path);

/* After either, the search proves nothing. The reason completes "but ...". */
void path_leave_gap(Path *path, const char *reason);
__attribute__((noreturn)) void path_abandon(Path *path, const char *reason);

void search_pay(Path *path);

/* Abandons the path if the budget is spent. */
static inline void path_poll(Path *path) {
    if (search_pool.ticks >= path->search->next_poll) search_pay(path);
}

/* Abandons the path if input has decided more rounds than it may. */
void path_bound(Path *path, uint64_t rounds);

/* The same for a loop within one instruction, and polls. */
void path_bound_instruction(Path *path);

/* From here on it is a path that the system may never take. */
void path_speculate(Path *path);

void path_note(Path *path, Value at, const char *text);

/* ---- New values ---- */

Datum path_input(Path *path, Range range, uint64_t preferred);
Datum path_guess(Path *path, Range range);
Content path_input_bytes(Path *path, unsigned rests_on, unsigned alphabet);
Content path_unset_bytes(Path *path);
void path_record(Path *path, Given given);

/* A new input that a counterexample lists. */
Datum path_named_input(Path *path, const char *name, Range range, uint64_t preferred);

static inline Datum any_value(Path *path, unsigned width) {
    return path_guess(path, range_top(width));
}

#endif
