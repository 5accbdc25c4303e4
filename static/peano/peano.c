/* static/peano/peano.c: answers questions from the graph, and judges accesses by the answers. */
#include "static/peano/peano.h"

#include "static/linear.h"
#include "static/peano/build.h"
#include "static/peano/lifetime.h"
#include "static/peano/solve.h"

struct Peano {
    Graph graph;
    Arena own; /* holds this struct */
};

Peano *peano_analyze(const Program *program) {
    Arena own = {0};
    Peano *peano = NEW(&own, Peano);
    peano->own = own;
    graph_build(&peano->graph, program);
    return peano;
}

void peano_release(Peano *peano) {
    Arena own = peano->own;
    arena_release(&peano->graph.arena);
    arena_release(&own);
}

Abstract peano_value(Peano *peano, Value value, const Block *block) {
    Node *origin = graph_origin(&peano->graph, value);
    if (!origin) return abstract_number(range_top(width_of(value)));
    return graph_solve(&peano->graph, graph_version_in(&peano->graph, origin, block));
}

static Abstract value_at(Peano *peano, const Procedure *procedure, Value value, Value user) {
    return peano_value(peano, value, flow_place(&procedure->flow, user)->block);
}

bool peano_is_alive(Peano *peano, const Procedure *procedure, Value pointer, Value user) {
    Region region = value_at(peano, procedure, pointer, user).region;
    KnownObject root = known_object(procedure->program->layout, root_of(&procedure->roots, pointer));
    return object_is_alive(procedure, &root, user) ||
           (region.known && life_reaches(&peano->graph, region.life, user));
}

/* ---- Accesses ---- */

/* More bytes than any object has. */
#define UNBOUNDED ((Wide)1 << 64)

/* Whether the access goes no further than a terminator that is sure to come within its object. */
static bool reads_terminated_string(const Access *access, Abstract text) {
    const ContractAccess *row = access->wrapped;
    return access_reads_own_string(access) && text.region.terminator == row->unit &&
           region_holds(text.region, text.offset, row->unit) &&
           (row->unit == 1 || (text.is_global && range_all_multiples(text.offset, row->unit)));
}

static Wide greatest_size(Peano *peano, const Procedure *procedure, const Access *access) {
    if (!access_has_size(access)) return UNBOUNDED;
    if (!access->count) return access->unit;
    if (!is_scalar(access->count)) return UNBOUNDED;
    Range count = abstract_range(value_at(peano, procedure, access->count, access->at));
    uint64_t size = 0;
    return __builtin_mul_overflow(range_max(count, VIEW_UNSIGNED), access->unit, &size) ? UNBOUNDED : size;
}

/* Most pointers come from memory that nothing is known of, and their offsets need not be solved. */
static bool has_opaque_root(Peano *peano, const Procedure *procedure, Value pointer) {
    const Node *root = graph_origin(&peano->graph, root_of(&procedure->roots, pointer));
    return !root || root->kind == NODE_OPAQUE;
}

bool peano_proves(Peano *peano, const Procedure *procedure, const Access *access) {
    if (has_opaque_root(peano, procedure, access->pointer)) return false;
    Abstract pointer = value_at(peano, procedure, access->pointer, access->at);
    if (abstract_is_bottom(pointer)) return true;
    if (procedure->program->stands_alone && pointer.region.nullness != NOT_NULL) return false;
    if (reads_terminated_string(access, pointer)) return true;
    if (!access_faults_near_null(access) && abstract_surroundings(pointer).nullness == NEAR_NULL)
        return false;
    return pointer.region.known &&
           region_holds(pointer.region, pointer.offset, greatest_size(peano, procedure, access)) &&
           (access->use == MSAFE_ESCAPE || peano_is_alive(peano, procedure, access->pointer, access->at));
}

bool peano_proves_at_sight(const Procedure *procedure, const Access *access) {
    if (access->count || !access_has_size(access)) return false;
    if (!access->unit && access->use != MSAFE_ESCAPE) return true;
    LLVMTargetDataRef layout = procedure->program->layout;
    int64_t offset = 0;
    KnownObject object = known_object(layout, strip_constant_offsets(layout, access->pointer, &offset));
    return has_constant_size(&object) && object.kind != OBJECT_HEAP && offset >= 0 &&
           (Wide)offset + access->unit <= object.bytes &&
           (access->use == MSAFE_ESCAPE || object_is_alive(procedure, &object, access->at));
}
