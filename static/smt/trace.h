/* static/smt/trace.h: one symbolic run of a function and of the calls that it makes, along all paths at once.
 * A callee is run anew for each call, and a loop's body stands for any one of its rounds. The run leaves
 * obligations, and loops whose invariants are still to be found. */
#ifndef MSAFE_SMT_TRACE_H
#define MSAFE_SMT_TRACE_H

#include "static/peano/peano.h"
#include "static/smt/join.h"

/* What all traces have found of one access. It is proved if it was met and never failed. */
typedef struct {
    Access *access;
    bool met, failed;
    LIST(Assumption) assumptions;
} Tally;

/* A function that can be traced. */
typedef struct {
    const Procedure *procedure;
    bool is_root;        /* it has or will get a trace of its own, which speaks for every call */
    Map first_tally;     /* from instructions */
    LIST(Tally) tallies; /* one for each access */
} Routine;

typedef struct {
    const Program *program;
    Peano *peano;
    Arena arena;
    Map routines; /* from functions */
    LIST(Routine *) roots;
} Unit;

/* Gives the routine a trace of its own, since some call of it is in no other. It may be null. */
void unit_add_root(Unit *unit, Routine *routine);

typedef struct {
    Tally *tally;
    Facts facts;
    Formula goal;
    LIST(Assumption) assumptions; /* that the run time could test */
    FormulaList premises;         /* what each of them means */
    size_t cycles;                /* how many began before it */
} Obligation;

/* Two numbers whose order may be an invariant of the loops around. */
typedef struct {
    Affine smaller, larger;
    const Object *object; /* set if the order is one that an access needs */
} Hint;

/* A variable of a loop that follows no formula: it is start + stride * atom, and the atom starts at zero. */
typedef struct {
    Atom *atom;
    Affine current, next; /* the variable in this round and the next */
    Affine start;
    Wide stride;
} Wanderer;

/* One loop in one context. */
typedef struct {
    size_t age;   /* the clock when it was entered */
    Atom *rounds; /* how many are complete */
    LIST(Wanderer) wanderers;
    Facts at_entry, at_latch;
    Formula entered;
    Atom *invariant; /* a true flag, which comes into a question with any of the loop's atoms */
    size_t first_hint, end_hint;
    size_t end; /* the cycles between it and this index are inside it */
} Cycle;

typedef struct {
    Unit *unit;
    Terms terms;
    long limit;  /* on the steps of the terms; past it the trace is worthless */
    Map globals; /* from values to their Symbol */
    LIST(Obligation) obligations;
    LIST(Hint) hints;
    LIST(Cycle *) cycles; /* in the order in which they began */
} Trace;

/* One call. */
typedef struct Frame {
    Trace *trace;
    Terms *terms;
    Routine *routine;
    const Flow *flow;
    const struct Frame *caller;
    bool judged; /* its accesses are obligations */
    Symbol *arguments;
    Symbol *values; /* by the order of a place */
    Path **exits;   /* by Block: one for each successor, or for its return */
    Path path;      /* up to the instruction at hand */
} Frame;

static inline LLVMTargetDataRef layout_of(const Frame *frame) {
    return frame->trace->unit->program->layout;
}

static inline Symbol *value_slot(const Frame *frame, Value instruction) {
    return &frame->values[flow_place(frame->flow, instruction)->order];
}

static inline bool trace_is_spent(const Trace *trace) {
    return trace->terms.steps > trace->limit;
}

/* ---- walk.c ---- */

/* Returns false if the steps ran out. */
bool trace_root(Trace *trace, Routine *root);

/* Runs a call of a routine, and returns false if it is not to be followed. */
bool follow_call(Frame *frame, Value call, Symbol *result);

/* Leaves the frame at a block's phis, with their values, having come by its forward or its backward edges. */
Symbol *enter_block(Frame *frame, const Block *block, bool backward);
void run_block(Frame *frame, const Block *block); /* from after its phis */
void run_region(Frame *frame, const Loop *loop);  /* all but the header; for null, all of the function */

/* ---- loops.c ---- */

void run_loop(Frame *frame, const Loop *loop);

/* ---- values.c ---- */

Symbol symbol_of(Frame *frame, Value value);
Formula truth_of(Frame *frame, Value condition);
Affine number_of(Frame *frame, Value value, View view);
Symbol unknown_symbol(Frame *frame, Value value);
void expose_symbol(Frame *frame, Symbol symbol, LLVMTypeRef type);
void expose_operands(Frame *frame, Value user);
unsigned part_count(LLVMTypeRef type); /* zero unless its values are followed part by part */

/* The value of an instruction that neither touches memory nor calls. */
Symbol compute(Frame *frame, Value value);

/* ---- execute.c ---- */

Symbol new_object(Frame *frame, Value definition);
Symbol execute(Frame *frame, Value instruction);

/* ---- obligations.c ---- */

void add_obligations(Frame *frame, Value instruction);

/* That none of the arithmetic on an object's size wraps, and none of its inputs is negative. */
Formula has_ordinary_size(Frame *frame, const KnownObject *object);

#endif
