/* static/loans.c: follows a local's address into the functions that it is passed to.
 * Invariant: a local is only lent if it is in scope wherever it is used, no callee keeps its address, and
 * each access that a callee makes through it is in bounds, whatever a check would have said. Callees then see
 * unknown memory, which passes every check. The owner knows the local's bounds without the shadow. */
#include "static/loans.h"

#include "static/callers.h"
#include "static/linear.h"

#include <string.h>

/* Recursion is settled in rounds, which start from the guess that a parameter is not used at all. */
enum { MAX_CALL_DEPTH = 16, LAST_GROWING_ROUND = 3, MAX_ROUNDS = 12 };

/* What becomes of a pointer that a function is given. */
typedef struct {
    bool unbounded; /* it may be kept, or used in a way that only the shadow can judge */
    uint64_t bytes; /* else how many must follow it in its object, for the accesses that are not proved */
} Reach;

typedef struct {
    Reach reach;
    int round;    /* in which it was last followed */
    bool guessed; /* its reach has been used since that began */
} Parameter;

typedef struct {
    Program *program;
    Arena *arena;
    Map parameters;
    Map first_accesses; /* from the instructions of the procedures in `indexed` */
    Map indexed;
    int depth, round;
    bool guessed_wrong; /* in this round */
} Lender;

/* The walk over the uses of one root. */
typedef struct {
    Lender *lender;
    const Procedure *procedure;
    Value root;
    bool is_owner; /* the root is a local, and not a parameter */
    Reach reach;
} Walk;

static Reach reach_of_root(Lender *lender, const Procedure *procedure, Value root);

static const Access *first_access_at(Lender *lender, const Procedure *procedure, Value instruction) {
    if (!map_get(&lender->indexed, procedure)) {
        map_put(lender->arena, &lender->indexed, procedure, (void *)procedure);
        FOR_EACH (access, procedure->accesses)
            if (access == procedure->accesses.items || access[-1].at != access->at)
                map_put(lender->arena, &lender->first_accesses, access->at, access);
    }
    return map_get(&lender->first_accesses, instruction);
}

static bool extend(Walk *walk, Value pointer, uint64_t bytes) {
    int64_t offset = 0;
    if (strip_constant_offsets(walk->lender->program->layout, pointer, &offset) != walk->root || offset < 0 ||
        bytes > LINEAR_MAX_DISTANCE || offset > LINEAR_MAX_DISTANCE)
        return false;
    if (offset + bytes > walk->reach.bytes) walk->reach.bytes = offset + bytes;
    return true;
}

/* The other provers may take a check that passed for evidence. */
static bool is_proved_outright(const Access *access) {
    return access->verdict == VERDICT_PROVED && access->prover && strcmp(access->prover, PEANO_PROVER) == 0;
}

/* Whether the operand is read or written, and is bounded each time. A wrapper looks at the shadow. */
static bool bound_accesses(Walk *walk, Value user, unsigned position) {
    const AccessList *all = &walk->procedure->accesses;
    bool any = false;
    for (const Access *access = first_access_at(walk->lender, walk->procedure, user);
         access && access != all->items + all->count && access->at == user; access++) {
        if (access->position != position || access->use == MSAFE_ESCAPE) continue;
        if (access->wrapped ||
            (!is_proved_outright(access) && (access->count || !extend(walk, access->pointer, access->unit))))
            return false;
        any = true;
    }
    return any;
}

static Reach reach_of_parameter(Lender *lender, const Procedure *callee, Value value) {
    if (!map_get(&lender->parameters, value))
        map_put(lender->arena, &lender->parameters, value, NEW(lender->arena, Parameter));
    Parameter *parameter = map_get(&lender->parameters, value);
    parameter->guessed = parameter->round == lender->round;
    if (parameter->guessed || parameter->reach.unbounded) return parameter->reach;
    if (lender->depth == MAX_CALL_DEPTH) return (Reach){.unbounded = true};
    parameter->round = lender->round;
    lender->depth++;
    Reach reach = reach_of_root(lender, callee, value);
    lender->depth--;
    if (reach.unbounded || reach.bytes > parameter->reach.bytes) {
        reach.unbounded |= lender->round > LAST_GROWING_ROUND;
        parameter->reach = reach;
        lender->guessed_wrong |= parameter->guessed;
    }
    return parameter->reach;
}

static bool bound_argument(Walk *walk, Value call, unsigned position) {
    Value function = sure_callee_of(call);
    const Procedure *callee = function ? procedure_of(walk->lender->program, function) : NULL;
    if (!callee || position >= LLVMCountParams(function) || is_must_tail_call(call)) return false;
    Reach reach = reach_of_parameter(walk->lender, callee, LLVMGetParam(function, position));
    return !reach.unbounded && (!reach.bytes || extend(walk, operand(call, position), reach.bytes));
}

/* For a use that makes no other pointer of the same root. */
static bool bound_use(Walk *walk, Value user, unsigned position) {
    if (is_merge(user) || (walk->is_owner && !locals_in_scope(&walk->procedure->locals, user))) return false;
    if (pointer_escapes(user, position)) return bound_argument(walk, user, position);
    LLVMOpcode opcode = opcode_of(user);
    if (opcode == LLVMGetElementPtr) return false; /* it makes a vector of pointers */
    if (walk->is_owner || opcode == LLVMICmp || (opcode == LLVMStore && position == 0)) return true;
    return bound_accesses(walk, user, position);
}

static Reach reach_of_root(Lender *lender, const Procedure *procedure, Value root) {
    Walk walk = {lender, procedure, root, local_of(&procedure->locals, root) != NULL, {0}};
    ValueList pending = {0};
    Map seen = {0};
    APPEND(lender->arena, pending, root);
    while (pending.count) {
        Value pointer = pending.items[--pending.count];
        FOR_USES (use, pointer) {
            Value user = LLVMGetUser(use);
            if (is_pointer(user) && root_of(&procedure->roots, user) == root) {
                if (!map_get(&seen, user)) APPEND(lender->arena, pending, user);
                map_put(lender->arena, &seen, user, user);
                continue;
            }
            for (unsigned i = 0; i < operand_count(user); i++)
                if (LLVMGetOperandUse(user, i) == use && !bound_use(&walk, user, i))
                    return (Reach){.unbounded = true};
        }
    }
    return walk.reach;
}

static Map find_lent(Lender *lender) {
    Program *program = lender->program;
    Map lent = {0};
    FOR_EACH (procedure, program->procedures)
        FOR_EACH (local, (*procedure)->locals.all) {
            if (!(*local)->needs_shadow || (*local)->dynamic) continue;
            Value definition = (*local)->definition;
            Reach reach = reach_of_root(lender, *procedure, definition);
            if (!reach.unbounded && reach.bytes <= known_object(program->layout, definition).bytes)
                map_put(&program->arena, &lent, definition, definition);
        }
    return lent;
}

Map loans_find(Program *program) {
    Arena scratch = {0};
    Lender lender = {.program = program, .arena = &scratch};
    Map lent;
    do {
        lender.round++;
        lender.guessed_wrong = false;
        lent = find_lent(&lender);
    } while (lender.guessed_wrong && lender.round < MAX_ROUNDS);
    arena_release(&scratch);
    return lender.guessed_wrong ? (Map){0} : lent;
}

void loans_apply(const Map *lent, Procedure *procedure) {
    FOR_EACH (local, procedure->locals.all)
        if (map_get(lent, (*local)->definition)) (*local)->needs_shadow = false;
}
