/* instrument/loops/sweep.c: evaluates an expression over all rounds of a nest at once.
 * A value is start + stride * k for each of a few counters k in [0, last], modulo 2 to its width. Sums and
 * products keep that form whatever wraps. Only widening needs the true range, and tests it. */
#include "instrument/loops/sweep.h"

#include "static/induction.h"

/* With these limits, tested at run time, no sum of products overflows. A stride that is known to be short
 * leaves its spare bits to the count. */
enum { MAX_COUNTERS = 4, COUNT_BITS = 32, STRIDE_BITS = 28, SPARE_BITS = 12, MAX_STEPS = 64 };

typedef struct {
    Value last;
    const void *source; /* the loop, or the bounded value, that it stands for */
    Value stride;
} Counter;

/* All i64, of which only the low bits count for a narrower value. */
typedef struct {
    Value start;
    size_t count;
    Counter counters[MAX_COUNTERS];
} Affine;

typedef struct {
    const Block *exit; /* null if the rounds cannot be counted */
    Value last;        /* the round in which that exit is taken at the latest, from 0 */
    Value holds;
} Rounds;

typedef struct {
    Sweeper *sweeper;
    Emitter *emitter;
    const Block *block;
    Sweep *sweep;
    int budget;
} Evaluation;

static void require(Evaluation *evaluation, Value condition) {
    APPEND(&evaluation->emitter->arena, evaluation->sweep->conditions, condition);
}

/* An unsigned upper bound of an i64 that this file emitted. */
static uint64_t greatest(Value value) {
    int64_t constant = 0;
    if (constant_integer(value, &constant)) return constant;
    if (opcode_of(value) == LLVMZExt) return UINT64_MAX >> (64 - width_of(operand(value, 0)));
    if (opcode_of(value) == LLVMUDiv) return greatest(operand(value, 0));
    return UINT64_MAX;
}

static void require_below(Evaluation *evaluation, Value value, unsigned bits) {
    Emitter *emitter = evaluation->emitter;
    if (greatest(value) >> bits)
        require(evaluation,
                LLVMBuildIsNull(emitter->builder, emit_with_constant(emitter, LLVMLShr, value, bits), ""));
}

/* The vectorizer rounds its counts down with a mask. */
static bool is_multiple(const Linear *sum, uint64_t divisor) {
    uint64_t bits = sum->constant;
    FOR_TERMS (term, *sum) {
        int64_t mask = 1;
        if (opcode_of(term->value) == LLVMAnd) constant_integer(operand(term->value, 1), &mask);
        bits |= (uint64_t)mask * (uint64_t)term->factor;
    }
    return !(divisor & (divisor - 1)) && !(bits & (divisor - 1));
}

/* Extends the low `width` bits of an i64. */
static Value emit_extension(Emitter *emitter, Value value, unsigned width, bool is_signed) {
    Value narrow = LLVMBuildTrunc(emitter->builder, value, LLVMIntTypeInContext(emitter->context, width), "");
    return LLVMBuildIntCast2(emitter->builder, narrow, emitter->i64, is_signed, "");
}

static bool is_invariant(const Sweeper *sweeper, const Linear *sum) {
    for (unsigned i = 0; i < sum->count; i++)
        if (!loop_invariant(sweeper->flow, sweeper->nest, sum->terms[i].value)) return false;
    return true;
}

static void count_to_equality(Emitter *emitter, const CountedExit *exit, const Linear *gap, Rounds *rounds) {
    int64_t step = exit->moving.step - exit->limit.step;
    uint64_t stride = step < 0 ? -step : step;
    Value distance = emit_with_constant(emitter, LLVMMul, emit_linear(emitter, gap), step < 0 ? -1 : 1);
    distance = emit_extension(emitter, distance, gap->width, false);
    rounds->last = emit_with_constant(emitter, LLVMUDiv, distance, stride);
    if (!is_multiple(gap, stride))
        rounds->holds =
            LLVMBuildIsNull(emitter->builder, emit_with_constant(emitter, LLVMURem, distance, stride), "");
    else if (stride > 1 && LLVMIsAInstruction(rounds->last))
        LLVMSetExact(rounds->last, true); /* so that it cancels against the stride of an address */
}

/* Flipping the sign bit turns a signed order into an unsigned one, and flipping all bits a fall into a rise.
 */
static void count_to_limit(Emitter *emitter, const CountedExit *exit, Rounds *rounds) {
    unsigned width = exit->moving.first.width;
    uint64_t largest = UINT64_MAX >> (64 - width);
    uint64_t stride = exit->moving.step < 0 ? -exit->moving.step : exit->moving.step;
    bool is_signed = predicate_is_signed(exit->stays);
    bool inclusive = exit->stays == LLVMIntULE || exit->stays == LLVMIntSLE || exit->stays == LLVMIntUGE ||
                     exit->stays == LLVMIntSGE;
    uint64_t flip = (is_signed ? 1ULL << (width - 1) : 0) ^ (exit->moving.step < 0 ? largest : 0);
    Value first = emit_extension(emitter, emit_linear(emitter, &exit->moving.first), width, false);
    Value limit = emit_extension(emitter, emit_linear(emitter, &exit->limit.first), width, false);
    first = emit_with_constant(emitter, LLVMXor, first, flip);
    limit = emit_with_constant(emitter, LLVMXor, limit, flip);

    /* The first value that fails the test is at most this much above the limit, and must not wrap. */
    uint64_t overshoot = stride - 1 + inclusive;
    if (overshoot)
        rounds->holds = emit_compare(emitter, LLVMIntULE, limit, word(emitter, largest - overshoot));
    Value reach = emit_with_constant(emitter, LLVMAdd, limit, overshoot);
    Value steps =
        emit_with_constant(emitter, LLVMUDiv, emit_operation(emitter, LLVMSub, reach, first), stride);
    rounds->last =
        emit_select(emitter, emit_compare(emitter, LLVMIntULE, first, reach), steps, word(emitter, 0));
}

static const Rounds *rounds_of(Sweeper *sweeper, const Loop *loop) {
    Emitter *emitter = sweeper->emitter;
    Rounds *rounds = map_get(&sweeper->counts, loop);
    if (rounds) return rounds;
    rounds = NEW(&emitter->arena, Rounds);
    rounds->holds = LLVMConstAllOnes(emitter->i1);
    map_put(&emitter->arena, &sweeper->counts, loop, rounds);
    CountedExit exit;
    if (!counted_exit_of(emitter->layout, sweeper->flow, loop, &exit)) return rounds;
    if (exit.stays == LLVMIntNE) {
        Linear gap = exit.limit.first;
        if (!linear_add(&gap, &exit.moving.first, -1) || !is_invariant(sweeper, &gap)) return rounds;
        count_to_equality(emitter, &exit, &gap, rounds);
    } else {
        if (!is_invariant(sweeper, &exit.moving.first) || !is_invariant(sweeper, &exit.limit.first))
            return rounds;
        count_to_limit(emitter, &exit, rounds);
    }
    rounds->exit = exit.block;
    return rounds;
}

static bool add_counter(Emitter *emitter, Affine *sum, Counter counter) {
    size_t at = 0;
    while (at < sum->count && sum->counters[at].source != counter.source) at++;
    if (at == MAX_COUNTERS) return false;
    if (at < sum->count)
        counter.stride = emit_operation(emitter, LLVMAdd, counter.stride, sum->counters[at].stride);
    else
        sum->count++;
    sum->counters[at] = counter;
    return true;
}

static bool add_multiple(Emitter *emitter, Affine *sum, const Affine *term, Value factor) {
    sum->start =
        emit_operation(emitter, LLVMAdd, sum->start, emit_operation(emitter, LLVMMul, term->start, factor));
    for (size_t i = 0; i < term->count; i++) {
        Counter counter = term->counters[i];
        counter.stride = emit_operation(emitter, LLVMMul, counter.stride, factor);
        if (!add_counter(emitter, sum, counter)) return false;
    }
    return true;
}

/* The least and greatest sum of stride * k. */
static void emit_excursions(Evaluation *evaluation, const Affine *value, Value *down, Value *up) {
    Emitter *emitter = evaluation->emitter;
    Value zero = word(emitter, 0);
    *down = *up = zero;
    for (const Counter *counter = value->counters; counter < value->counters + value->count; counter++) {
        const int64_t longest = 1L << (STRIDE_BITS - SPARE_BITS);
        int64_t stride = 0;
        bool is_short = constant_integer(counter->stride, &stride) && stride > -longest && stride < longest;
        require_below(evaluation, emit_with_constant(emitter, LLVMAdd, counter->stride, 1ULL << STRIDE_BITS),
                      STRIDE_BITS + 1);
        require_below(evaluation, counter->last, is_short ? COUNT_BITS + SPARE_BITS : COUNT_BITS);
        Value travel = emit_operation(emitter, LLVMMul, counter->last, counter->stride);
        Value falls = emit_compare(emitter, LLVMIntSLT, counter->stride, zero);
        *down = emit_operation(emitter, LLVMAdd, *down, emit_select(emitter, falls, travel, zero));
        *up = emit_operation(emitter, LLVMAdd, *up, emit_select(emitter, falls, zero, travel));
    }
}

static bool evaluate(Evaluation *evaluation, Value value, Affine *result);

/* The low `width` bits of `narrow`, extended. */
static bool evaluate_extension(Evaluation *evaluation, Value narrow, unsigned width, bool is_signed,
                               Affine *result) {
    Emitter *emitter = evaluation->emitter;
    if (width > COUNT_BITS || !evaluate(evaluation, narrow, result)) return false;
    result->start = emit_extension(emitter, result->start, width, is_signed);
    for (size_t i = 0; i < result->count; i++)
        result->counters[i].stride = emit_extension(emitter, result->counters[i].stride, width, true);
    Value down = NULL;
    Value up = NULL;
    emit_excursions(evaluation, result, &down, &up);
    Value biased = emit_with_constant(emitter, LLVMAdd, result->start, is_signed ? 1ULL << (width - 1) : 0);
    if (!LLVMIsNull(down)) require_below(evaluation, emit_operation(emitter, LLVMAdd, biased, down), width);
    if (!LLVMIsNull(up)) require_below(evaluation, emit_operation(emitter, LLVMAdd, biased, up), width);
    evaluation->sweep->loose |= width < COUNT_BITS; /* programs let short integers wrap */
    return true;
}

/* What follows the counted exit does not run in the last round. */
static bool evaluate_induction(Evaluation *evaluation, Value phi, Affine *result) {
    Emitter *emitter = evaluation->emitter;
    Induction induction;
    if (!induction_of(emitter->layout, evaluation->sweeper->flow, phi, &induction) ||
        !is_invariant(evaluation->sweeper, &induction.step))
        return false;
    const Rounds *rounds = rounds_of(evaluation->sweeper, induction.loop);
    if (!rounds->exit || !evaluate(evaluation, induction.start, result)) return false;
    require(evaluation, rounds->holds);
    bool follows_exit = evaluation->block != rounds->exit &&
                        block_dominates(rounds->exit, evaluation->block) &&
                        loop_contains(induction.loop, evaluation->block);
    Value step = emit_extension(emitter, emit_linear(emitter, &induction.step), induction.step.width, true);
    return add_counter(
        emitter, result,
        (Counter){emit_with_constant(emitter, LLVMSub, rounds->last, follows_exit), induction.loop, step});
}

/* Any value in [0, last]: a counter of its own. */
static bool evaluate_bounded(Evaluation *evaluation, Value value, Value last, Affine *result) {
    Emitter *emitter = evaluation->emitter;
    evaluation->sweep->loose = true;
    *result = (Affine){word(emitter, 0), 1, {{last, value, word(emitter, 1)}}};
    return true;
}

static bool evaluate_masked(Evaluation *evaluation, Value value, Value mask, Affine *result) {
    int64_t bits = 0;
    if (constant_integer(mask, &bits) && bits == UINT32_MAX)
        return evaluate_extension(evaluation, operand(value, 0), 32, false, result);
    return (uint64_t)bits <= UINT16_MAX &&
           evaluate_bounded(evaluation, value, emit_word(evaluation->emitter, mask), result);
}

static bool evaluate_term(Evaluation *evaluation, Value value, Affine *result) {
    Emitter *emitter = evaluation->emitter;
    const Sweeper *sweeper = evaluation->sweeper;
    if (opcode_of(value) == LLVMPHI) return evaluate_induction(evaluation, value, result);
    Value left = operand_count(value) ? operand(value, 0) : NULL;
    Value right = LLVMIsABinaryOperator(value) ? operand(value, 1) : NULL;
    if (right && (opcode_of(value) == LLVMMul || opcode_of(value) == LLVMAnd) &&
        loop_invariant(sweeper->flow, sweeper->nest, left)) {
        left = right;
        right = operand(value, 0);
    }
    if (right && !loop_invariant(sweeper->flow, sweeper->nest, right)) return false;
    int64_t shift = 0;
    Affine factor;
    switch (opcode_of(value)) {
    case LLVMTrunc: return evaluate(evaluation, left, result);
    case LLVMSExt: return evaluate_extension(evaluation, left, width_of(left), true, result);
    case LLVMZExt:
        if (width_of(left) <= 8)
            return evaluate_bounded(evaluation, value, word(emitter, (1U << width_of(left)) - 1), result);
        return evaluate_extension(evaluation, left, width_of(left), false, result);
    case LLVMAnd: return evaluate_masked(evaluation, value, right, result);
    case LLVMURem:
        return evaluate_bounded(evaluation, value,
                                emit_with_constant(emitter, LLVMSub, emit_word(emitter, right), 1), result);
    case LLVMAShr: /* of a left shift by as much: a sign extension in place */
        return constant_integer(right, &shift) && shift > 0 && shift < width_of(value) &&
               opcode_of(left) == LLVMShl && operand(left, 1) == right &&
               evaluate_extension(evaluation, operand(left, 0), width_of(value) - shift, true, result);
    case LLVMMul:
        *result = (Affine){.start = word(emitter, 0)};
        return evaluate(evaluation, left, &factor) &&
               add_multiple(emitter, result, &factor, emit_word(emitter, right));
    default: return false;
    }
}

static bool evaluate(Evaluation *evaluation, Value value, Affine *result) {
    Emitter *emitter = evaluation->emitter;
    const Sweeper *sweeper = evaluation->sweeper;
    if (--evaluation->budget < 0 || !is_scalar(value)) return false;
    if (loop_invariant(sweeper->flow, sweeper->nest, value)) {
        *result = (Affine){.start = emit_word(emitter, value)};
        return true;
    }
    Linear sum = linear_of(emitter->layout, value);
    if (sum.count == 1 && sum.terms[0].value == value) return evaluate_term(evaluation, value, result);
    *result = (Affine){.start = word(emitter, sum.constant)};
    FOR_TERMS (term, sum) {
        Affine part;
        if (!evaluate(evaluation, term->value, &part) ||
            !add_multiple(emitter, result, &part, word(emitter, term->factor)))
            return false;
    }
    return true;
}

bool sweep_pointer(Sweeper *sweeper, Value pointer, const Block *block, Sweep *sweep) {
    Emitter *emitter = sweeper->emitter;
    *sweep = (Sweep){0};
    Evaluation evaluation = {sweeper, emitter, block, sweep, MAX_STEPS};
    Affine address;
    if (!evaluate(&evaluation, pointer, &address)) return false;
    Value down = NULL;
    Value up = NULL;
    emit_excursions(&evaluation, &address, &down, &up);
    sweep->lowest = emit_operation(emitter, LLVMAdd, address.start, down);
    sweep->extent = emit_operation(emitter, LLVMSub, up, down);
    sweep->moves = address.count != 0;
    FOR_EACH (condition, sweep->conditions)
        if (LLVMIsNull(*condition)) return false;
    return true;
}
