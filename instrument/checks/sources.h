/* instrument/checks/sources.h: names the place that a pointer came from, so that the runtime can tell a stray
 * from an honest pointer of the same value (runtime/stray/follow.h). */
#ifndef MSAFE_SOURCES_H
#define MSAFE_SOURCES_H

#include "instrument/emit/emit.h"
#include "static/program.h"

typedef struct {
    Emitter *emitter;
    Procedure *procedure;
    Map accesses;      /* from roots to the places of their first reads and writes */
    Map near_accesses; /* the same, for those at a constant offset */
    Map merges;        /* from merged roots to the merge of their sources */
    Map kept_results;  /* from the calls whose results are held across others to their places, as constants */
    Map named_results; /* the calls whose results are sources */
    unsigned kept_count;
    bool names_arguments; /* some source is one of the function's own arguments */
} Sources;

Sources sources_find(Emitter *emitter, Procedure *procedure);

/* The place (runtime/abi.h) that the root of `pointer` came from, as a pointer; or null.
 * A root that has been accessed before `user` has none: it has been judged, and naming it costs code. */
Value source_of(Sources *sources, Value pointer, Value user);

/* Whether an access at a constant offset from the root comes before `user`, which shows it to be an address.
 */
bool root_was_followed(const Sources *sources, Value root, Value user);

Value place_constant(const Emitter *emitter, unsigned place);

/* A place that is not a slot, or else MSAFE_NOWHERE. */
unsigned place_number(Value place);

#endif
