/* static/peano/graph.h: a module's integers and pointers as one sparse system of equations.
 * Each value has a node, its origin. Where more is known of it, under a branch for one, a further node is a
 * version of the origin, and the uses there read that. The graph is built in one walk down each dominator
 * tree, and a node is solved only when somebody asks for it.
 * Invariant: a node's value contains all that its origin can hold wherever the node is in scope, and the
 * anchor of that value is a global or an origin that dominates those places. */
#ifndef MSAFE_PEANO_GRAPH_H
#define MSAFE_PEANO_GRAPH_H

#include "static/domain/abstract.h"
#include "static/program.h"

typedef enum {
    NODE_CONSTANT,
    NODE_OPAQUE,     /* any value */
    NODE_CONDITION,  /* whether input 0 compares so with input 1; only branches look inside it */
    NODE_OPERATION,  /* on one input or two */
    NODE_REFINEMENT, /* input 0, given that it compares so with input 1 */
    NODE_OBJECT,     /* the base of an object, whose size is `number` times the inputs */
    NODE_LOAD,       /* what the address in input 0 holds, if that is constant */
    NODE_SURVIVOR,   /* input 0, unless input 1 may be below `number`, when it is any value */
    NODE_TRIPS,      /* abstract_trips of inputs 0 and 1, with `number` as the step */
    NODE_TRAVEL,     /* range_travel of inputs 0 and 1 */
    /* The merges, each of which is one of its inputs. */
    NODE_SELECT,
    NODE_PHI,
    NODE_PARAMETER,
    NODE_RETURN, /* all that a function returns */
    NODE_RESULT, /* of one call; its input is a NODE_RETURN */
} NodeKind;

typedef struct Node Node;

/* The top of a stack of the versions in scope. Popped entries stay valid, so a Scope can be kept. */
typedef const struct Binding {
    Node *variable, *version, *shadowed;
    const struct Binding *older;
} *Scope;

typedef struct {
    Node *node;
    /* For a merge: the branch, select, call or return that hands the input over, and what is known there. */
    Value at;
    Scope scope;
} Input;

typedef struct {
    size_t since;
    Node *version;
} Period;

struct Node {
    NodeKind kind;
    union {
        Operation operation;
        Comparison comparison;
    };
    uint8_t width;
    bool is_pointer;
    bool is_cyclic;  /* a phi that a later block can jump to */
    bool is_granted; /* an object that is null only if it is too large */
    bool solved;
    int64_t number;
    LIST(Input) inputs;
    Node *limit; /* if set, a second description of the same value */
    Abstract value;

    Node *origin;
    size_t order; /* the graph's clock when it was defined; zero for a constant */
    const Block *block;
    Scope scope;          /* for a select or phi: what is known on all of its inputs */
    Epoch epoch;          /* for a merge: the one in which it gets its value, if there is one */
    LIST(Period) history; /* for an origin: its versions, as the walk brought each into scope */
    size_t refreshed_at;
    Node *low_part; /* for an origin: the latest truncation of it */

    struct Visit *visit; /* the solver's */
};

typedef LIST(Node *) NodeList;

typedef struct {
    const Program *program;
    Arena arena;
    Map origins;     /* from Values */
    Map returns;     /* from the functions whose results are followed to their NODE_RETURN */
    Map block_ends;  /* from a Block to the clock's reading at its end */
    Map lifetimes;   /* lifetime.c's, by Procedure */
    size_t elements; /* how many more elements of constant tables may be read */

    /* Where the walk is. */
    const Procedure *procedure;
    const Block *block;
    Scope scope;
    size_t clock;
    size_t facts_changed_at;
} Graph;

static inline Node *input_of(const Node *node, size_t index) {
    return node->inputs.items[index].node;
}

static inline bool is_number(const Node *node) {
    return node->kind == NODE_CONSTANT && !node->value.anchor && !node->value.offset.span;
}

static inline bool is_operation(const Node *node, Operation operation) {
    return node->kind == NODE_OPERATION && node->operation == operation;
}

/* What holds of a node whatever its inputs are. */
Abstract node_unknown(const Node *node);

/* ---- Making nodes. Each is an origin, defined where the walk is. An input may be null for none. ---- */

Node *graph_node(Graph *graph, NodeKind kind, unsigned width, Node *first, Node *second);
Node *graph_node_like(Graph *graph, NodeKind kind, Value typed);
Node *graph_number(Graph *graph, unsigned width, uint64_t bits);
Node *graph_operation(Graph *graph, Operation operation, unsigned width, Node *first, Node *second);
void graph_add_input(Graph *graph, Node *node, Node *input, Value at);

/* Moves the definition of a node that had to be made early to where the walk is. */
void graph_place(Graph *graph, Node *node);

/* Of a scalar; null if the walk has not defined it. */
Node *graph_origin(Graph *graph, Value value);

/* ---- Versions ---- */

void graph_bind(Graph *graph, Node *variable, Node *version);
void graph_unwind(Graph *graph, Scope scope);
Node *graph_bound_to(const Node *variable);

/* Brings `version` into scope as more knowledge of `origin`. */
void graph_learn(Graph *graph, Node *origin, Node *version);

/* The best version of the same value that is in scope. */
Node *graph_current(Graph *graph, Node *node);
Node *graph_use(Graph *graph, Value value);

void graph_end_block(Graph *graph);
Node *graph_version_in(const Graph *graph, Node *origin, const Block *block);

#endif
