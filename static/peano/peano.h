/* static/peano/peano.h: abstract interpretation of a module's integers as ranges, and of its pointers as an
 * object and an offset. Other provers may build on its answers.
 * Invariant: an answer holds of every execution, in machine arithmetic, up to the first memory error. */
#ifndef MSAFE_PEANO_H
#define MSAFE_PEANO_H

#include "static/domain/abstract.h"
#include "static/program.h"

typedef struct Peano Peano;

/* The module must not be rewritten until the analysis is released. */
Peano *peano_analyze(const Program *program);
void peano_release(Peano *peano);

/* What a value may be throughout a block that its definition dominates, or from there on in its own block.
 * The value is a pointer or an integer of at most 64 bits. The offset is empty if the block never runs. */
Abstract peano_value(Peano *peano, Value value, const Block *block);

static inline Range peano_range(Peano *peano, Value value, const Block *block) {
    return abstract_range(peano_value(peano, value, block));
}

/* Whether the object that a pointer operand of `user` belongs to is certainly alive when `user` starts. */
bool peano_is_alive(Peano *peano, const Procedure *procedure, Value pointer, Value user);

/* Whether an access is legal in every execution. */
bool peano_proves(Peano *peano, const Procedure *procedure, const Access *access);

/* The commonest case, which needs no analysis: a constant offset into an object of constant size. */
bool peano_proves_at_sight(const Procedure *procedure, const Access *access);

#endif
