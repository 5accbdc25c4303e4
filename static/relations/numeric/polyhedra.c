/* static/relations/numeric/polyhedra.c: packs as isl's basic sets. A question that isl gives up on, at its
 * limit of operations, gets the answer that says least. */
#include "static/relations/numeric/polyhedra.h"

#include <isl/aff.h>
#include <isl/constraint.h>
#include <isl/ctx.h>
#include <isl/local_space.h>
#include <isl/lp.h>
#include <isl/mat.h>
#include <isl/options.h>
#include <isl/set.h>
#include <isl/space.h>
#include <isl/val.h>

enum {
    MOST_OPERATIONS = 5000,
    STEPS_OF_A_QUESTION = 8,
    FIXED_PIVOTS = 4,
    UPDATES_IN_A_STEP = 16,
    PROJECTION_WEIGHT = 3,
    MOST_HIDDEN = 8,
    BITS_IN_A_WEIGHT = 8
};

static size_t column_of(const Pack *pack, Symbol symbol) {
    size_t column = 0;
    while (column < pack->symbol_count && pack->symbols[column] != symbol) column++;
    return column;
}

bool pack_add_symbols(Pack *pack, Expr sum) {
    size_t before = pack->symbol_count;
    FOR_EACH (term, *sum) {
        if (column_of(pack, term->symbol) < pack->symbol_count) continue;
        if (pack->symbol_count == PACK_SYMBOLS) {
            pack->symbol_count = before;
            return false;
        }
        pack->spans[pack->symbol_count] = (Span){-UNBOUNDED, UNBOUNDED};
        pack->symbols[pack->symbol_count++] = term->symbol;
    }
    return true;
}

bool pack_add_relation(Pack *pack, Expr relation) {
    unsigned bits = 0;
    FOR_EACH (term, *relation)
        while (magnitude(term->factor) >> bits > 1) bits++;
    if (pack->relation_count == PACK_RELATIONS || pack->bits + bits > PACK_BITS ||
        !pack_add_symbols(pack, relation))
        return false;
    pack->bits += bits;
    pack->relations[pack->relation_count++] = relation;
    return true;
}

bool pack_touches(const Pack *pack, Expr sum, Symbol first) {
    effort_scan(1 + pack->symbol_count / 2);
    FOR_EACH (term, *sum)
        if (term->symbol >= first && column_of(pack, term->symbol) < pack->symbol_count) return true;
    return false;
}

static isl_ctx *begin_question(void) {
    static isl_ctx *context;
    if (!context) {
        context = isl_ctx_alloc();
        isl_options_set_on_error(context, ISL_ON_ERROR_CONTINUE);
        isl_ctx_set_max_operations(context, MOST_OPERATIONS);
    }
    isl_ctx_reset_operations(context);
    isl_ctx_reset_error(context);
    return context;
}

static isl_val *to_isl(isl_ctx *context, Wide number) {
    if (magnitude(number) <= INT64_MAX) return isl_val_int_from_si(context, (long)number);
    Wide size = magnitude(number);
    isl_val *value = isl_val_int_from_chunks(context, 2, sizeof(uint64_t), &size);
    return number < 0 ? isl_val_neg(value) : value;
}

/* Frees the value. Fails unless it is an integer within LARGEST_CONSTANT. */
static bool from_isl(isl_val *value, Wide *number) {
    Stride size = 0;
    bool fits = isl_val_is_int(value) == isl_bool_true &&
                isl_val_n_abs_num_chunks(value, sizeof(uint64_t)) <= 2 &&
                isl_val_get_abs_num_chunks(value, sizeof(uint64_t), &size) == isl_stat_ok &&
                size <= (Stride)LARGEST_CONSTANT;
    if (fits) *number = isl_val_is_neg(value) ? -(Wide)size : (Wide)size;
    isl_val_free(value);
    return fits;
}

static isl_mat *set_entry(isl_mat *rows, size_t row, size_t column, Wide number) {
    if (!rows || magnitude(number) <= INT32_MAX)
        return isl_mat_set_element_si(rows, (int)row, (int)column, (int)number);
    return isl_mat_set_element_val(rows, (int)row, (int)column, to_isl(isl_mat_get_ctx(rows), number));
}

/* A row has a column for each symbol, and then its constant. */
static isl_basic_set *set_of(isl_ctx *context, const Pack *pack, uint64_t weight) {
    size_t width = pack->symbol_count;
    size_t height = pack->relation_count;
    for (size_t i = 0; i < width; i++)
        height += (pack->spans[i].low > -UNBOUNDED) + (pack->spans[i].high < UNBOUNDED);
    weight *= 1 + pack->bits / BITS_IN_A_WEIGHT;
    effort_spend(weight *
                 (STEPS_OF_A_QUESTION + height * (width + 1) * (width + FIXED_PIVOTS) / UPDATES_IN_A_STEP));

    isl_mat *rows = isl_mat_add_zero_rows(isl_mat_alloc(context, 0, width + 1), height);
    size_t row = 0;
    for (size_t i = 0; i < width; i++)
        for (int sign = -1; sign <= 1; sign += 2) {
            Wide constant = sign > 0 ? -pack->spans[i].low : pack->spans[i].high;
            if (constant == UNBOUNDED) continue;
            rows = set_entry(set_entry(rows, row, i, sign), row, width, constant);
            row++;
        }
    for (size_t i = 0; i < pack->relation_count; i++, row++) {
        FOR_EACH (term, *pack->relations[i])
            rows = set_entry(rows, row, column_of(pack, term->symbol), term->factor);
        rows = set_entry(rows, row, width, pack->relations[i]->constant);
    }
    return isl_basic_set_from_constraint_matrices(isl_space_set_alloc(context, 0, width),
                                                  isl_mat_alloc(context, 0, width + 1), rows, isl_dim_set,
                                                  isl_dim_cst, isl_dim_div, isl_dim_param);
}

Wide pack_least(const Pack *pack, Expr sum) {
    isl_ctx *context = begin_question();
    isl_basic_set *set = set_of(context, pack, 1);
    isl_aff *goal = isl_aff_zero_on_domain(isl_basic_set_get_local_space(set));
    FOR_EACH (term, *sum)
        goal = isl_aff_set_coefficient_val(goal, isl_dim_in, (int)column_of(pack, term->symbol),
                                           to_isl(context, term->factor));
    isl_val *least = isl_basic_set_min_lp_val(set, goal);
    isl_aff_free(goal);
    isl_basic_set_free(set);

    bool empty = isl_val_is_nan(least) == isl_bool_true;
    Wide result = 0;
    bool bounded = from_isl(isl_val_ceil(least), &result);
    if (isl_ctx_last_error(context) != isl_error_none) {
        effort_spend(MOST_OPERATIONS);
        return -UNBOUNDED;
    }
    if (empty) return UNBOUNDED;
    return bounded ? result + sum->constant : -UNBOUNDED;
}

/* Frees the rows. */
static void read_rows(const Pack *pack, isl_mat *rows, bool both_ways, Exprs *result) {
    for (int row = 0; row < isl_mat_rows(rows); row++) {
        Expr sum = literal(0);
        for (size_t column = 0; sum && column <= pack->symbol_count; column++) {
            Wide entry = 0;
            if (!from_isl(isl_mat_get_element_val(rows, row, (int)column), &entry))
                sum = NULL;
            else if (column == pack->symbol_count)
                sum = shifted(sum, entry);
            else if (entry)
                sum = expr_combine(sum, 1, expr_symbol(pack->symbols[column]), entry);
        }
        if (sum) PUSH(*result, sum);
        if (sum && both_ways) PUSH(*result, scaled(sum, -1));
    }
    isl_mat_free(rows);
}

void pack_project(const Pack *pack, Symbol first_hidden, Exprs *result) {
    uint64_t hidden = 0;
    for (size_t i = 0; i < pack->symbol_count; i++) hidden += pack->symbols[i] >= first_hidden;
    if (hidden > MOST_HIDDEN) return;
    isl_basic_set *set = set_of(begin_question(), pack, PROJECTION_WEIGHT + hidden);
    for (size_t i = pack->symbol_count; i-- > 0;)
        if (pack->symbols[i] >= first_hidden) {
            set = isl_basic_set_remove_dims(set, isl_dim_set, i, 1);
            set = isl_basic_set_insert_dims(set, isl_dim_set, i, 1);
            if (!set || isl_basic_set_n_constraint(set) <= PACK_RELATIONS) continue;
            set = isl_basic_set_free(set); /* the next step would square that */
        }
    if (!set) {
        effort_spend(MOST_OPERATIONS);
        return;
    }
    read_rows(pack,
              isl_basic_set_equalities_matrix(set, isl_dim_set, isl_dim_cst, isl_dim_div, isl_dim_param),
              true, result);
    read_rows(pack,
              isl_basic_set_inequalities_matrix(set, isl_dim_set, isl_dim_cst, isl_dim_div, isl_dim_param),
              false, result);
    isl_basic_set_free(set);
}
