/* static/relations/cells.c: a place is looked up among the cells, the series and the pristine bytes, each of
 * which is true by itself. So a write must update or drop whatever it may overlap, and may drop anything. */
#include "static/relations/cells.h"

#include "static/relations/contents.h"
#include "static/relations/folding.h"
#include "static/relations/pool.h"
#include "static/relations/series.h"

enum { MOST_MOVING_CELLS = 3, MOST_TABLE_ENTRIES = 1024 };

static void remove_cell(Object *object, const Cell *cell) {
    KEEP_IF(other, object->cells, other != cell);
}

/* The cells at constant offsets are in order, so that worlds of one shape list their objects alike. When
 * there are too many, an old number goes first. */
static void add_cell(Course *course, Target id, Cell cell) {
    const Object *before = world_object(&course->world, id);
    if (!has_state(before) || before->summary) return;
    Object *object = world_edit(&course->world, id);
    size_t moving = cell.offset->count != 0;
    for (size_t i = object->cells.count; i-- > 0;)
        if (object->cells.items[i].offset->count && ++moving > MOST_MOVING_CELLS)
            remove_cell(object, &object->cells.items[i]);
    for (size_t i = 0; i < object->cells.count && object->cells.count == MOST_CELLS; i++)
        if (!object->cells.items[i].value.targets) remove_cell(object, &object->cells.items[i]);
    if (object->cells.count == MOST_CELLS) return;
    cell.value.gap = NULL;
    PUSH(object->cells, cell);
    Cell *place = &object->cells.items[object->cells.count - 1];
    for (; !cell.offset->count && place != object->cells.items &&
           (place[-1].offset->count || place[-1].offset->constant > cell.offset->constant);
         place--)
        *place = place[-1];
    *place = cell;
}

static Datum load_cell(Course *course, Target holder, size_t index) {
    World *world = &course->world;
    Cell cell = world_object(world, holder)->cells.items[index];
    if (!cell.value.targets || (cell.value.targets->count == 1 && !cell.pooled)) return cell.value;
    cell.value = course_pick(course, cell.value);
    Target id = cell.value.targets->items[0];
    if (cell.pooled && id >= FIRST_DYNAMIC && !(world_object(world, id)->traits & IS_SHARED)) {
        if (world_object(world, id)->summary)
            cell.value.targets = targets_only(materialize_member(world, id));
        else
            pool_leave(world, id);
    }
    cell.pooled = false;
    world_edit(world, holder)->cells.items[index] = cell;
    return cell.value;
}

static bool peek(Course *course, const Object *object, Wide offset, unsigned size, Datum *value) {
    effort_scan(object->cells.count);
    FOR_EACH (cell, object->cells) {
        *value = cell->value;
        if (cell->size == size && is_literal(cell->offset, offset)) return !cell->pooled;
    }
    return survey_pristine(&course->analysis->survey, object, offset, size, value);
}

/* What any of the places holds that the offset may name, if all are known. */
static bool load_from_table(Course *course, const Object *object, Expr offset, unsigned size, Datum *value) {
    if (!offset->count) return peek(course, object, offset->constant, size, value);
    if (!object->pristine.count && (!object->cells.count || object->cells.items[0].offset->count))
        return false;
    Span span = constraints_span(known_in(course), offset);
    *value = number_datum(literal(0));
    if (span.low > span.high) return false;
    if (is_pristine_zero(object, (Span){span.low, lesser(span.high + size - 1, UNBOUNDED)})) return true;
    Wide stride = expr_divisor(offset, 0);
    if ((span.high - span.low) / stride >= MOST_TABLE_ENTRIES) return false;
    Span all = {UNBOUNDED, -UNBOUNDED};
    bool has_zero = false;
    bool has_number = false;
    for (Wide at = offset->constant - wide_floor(offset->constant - span.low, stride) * stride;
         at <= span.high; at += stride) {
        Datum entry;
        if (!peek(course, object, at, size, &entry)) return false;
        Span own = constraints_span(known_in(course), entry.number);
        all = (Span){lesser(all.low, own.low), greater(all.high, own.high)};
        if (entry.targets)
            value->targets = value->targets ? targets_union(value->targets, entry.targets) : entry.targets;
        has_zero |= !entry.targets && is_literal(entry.number, 0);
        has_number |= !entry.targets && !is_literal(entry.number, 0);
    }
    if (value->targets && has_zero) value->targets = targets_union(value->targets, targets_only(TARGET_NULL));
    value->number = constraints_any(known_in(course), all.low, all.high);
    return !value->targets || !has_number;
}

static bool is_final_null(Course *course, const Object *object, Expr offset, unsigned size) {
    Expr last = shifted(object->size, -POINTER_BYTES);
    return object->ends_in_null && size == POINTER_BYTES &&
           course_vanishes(course, minus(last, offset), true);
}

Datum cells_load(Course *course, Spot spot, unsigned size, Datum unknown) {
    const Object *object = world_object(&course->world, spot.id);
    if (!object) return unknown;
    for (size_t i = 0; i < object->cells.count; i++)
        if (object->cells.items[i].size == size &&
            same_number(known_in(course), object->cells.items[i].offset, spot.offset))
            return load_cell(course, spot.id, i);
    if (is_final_null(course, object, spot.offset, size)) return null_datum();
    Cell cell = {.offset = spot.offset, .size = size};
    for (size_t i = 0; i < object->series.count && !cell.echo; i++) {
        cell.echo = series_covers(course, &object->series.items[i], spot.offset, size);
        if (cell.echo) cell.value = series_load(course, spot, i);
    }
    if (!cell.echo) {
        bool found = load_from_table(course, object, spot.offset, size, &cell.value);
        if (found && !spot.offset->count) return cell.value;
        if (!found) cell.value = unknown;
        if (cell.value.targets && cell.value.targets->count > 1 && has_state(object))
            cell.value = course_pick(course, cell.value);
    }
    add_cell(course, spot.id, cell);
    return cell.value;
}

static bool cell_survives(Course *course, const Cell *cell, Expr offset, Expr count, Span written) {
    if (!cell->offset->count)
        return cell->offset->constant + cell->size <= written.low || cell->offset->constant > written.high;
    Series alone = {0, 1, cell->size, cell->offset, shifted(cell->offset, 1), .low = NULL};
    Wide stride = expr_divisor(cell->offset, 0);
    if (stride >= cell->size) {
        alone.origin = (int64_t)(cell->offset->constant % stride);
        alone.stride = (int64_t)stride;
    }
    return series_misses(course, &alone, offset, count);
}

static Spans without(Spans spans, Span removed) {
    Spans rest = {0};
    FOR_EACH (span, spans) {
        if (span->low < removed.low) PUSH(rest, (Span){span->low, lesser(span->high, removed.low - 1)});
        if (span->high > removed.high && rest.count < MOST_RUNS)
            PUSH(rest, (Span){greater(span->low, removed.high + 1), span->high});
    }
    return rest;
}

static void overwrite_cells(Course *course, Spot spot, Expr count) {
    Object *object = world_edit(&course->world, spot.id);
    object->traits |= IS_WRITTEN;
    Expr end = plus(spot.offset, count);
    object->ends_in_null =
        object->ends_in_null && at_most(known_in(course), shifted(end, POINTER_BYTES), object->size);
    if (!object->cells.count && !object->pristine.count) return;
    Span written = {constraints_least(known_in(course), spot.offset),
                    constraints_most(known_in(course), shifted(end, -1))};
    KEEP_IF(cell, object->cells, cell_survives(course, cell, spot.offset, count, written));
    if (written.low <= written.high) object->pristine = without(object->pristine, written);
}

/* Returns whether the spot is in an object whose contents are followed. */
static bool begin_write(Course *course, Spot spot, bool may_hold_pointers) {
    const Object *object = world_object(&course->world, spot.id);
    if (spot.id == TARGET_UNKNOWN) world_disturb(&course->world, DISTURBED_ESCAPED);
    bool is_public = spot.id == TARGET_UNKNOWN ||
                     (object && object->traits & IS_EXTERNAL && spot.id != TARGET_TOKEN_POINTER);
    course->world.exposed |= may_hold_pointers && is_public;
    return object && has_state(object) && !known_in(course)->impossible;
}

static Bytes kind_of_byte(Course *course, Datum value) {
    Constraints *known = known_in(course);
    if (value.gap && constraints_imply(known, shifted(value.gap, -1))) return BYTES_NONZERO;
    Span span = constraints_span(known, value.number);
    if (span.low == 0 && span.high == 0) return BYTES_ZERO;
    return is_nonzero_byte(span) ? BYTES_NONZERO : BYTES_ANY;
}

void cells_store(Course *course, Spot spot, unsigned size, Datum value, int64_t stride) {
    world_mark(&course->world, value.targets, IS_ESCAPED);
    if (!begin_write(course, spot, value.targets || value.number->count)) return;
    bool echo = series_store(course, spot, size, value, stride);
    overwrite_cells(course, spot, literal(size));
    runs_note_write(course, spot, literal(size), size == 1 ? kind_of_byte(course, value) : BYTES_NO_TEXT);
    add_cell(course, spot.id, (Cell){spot.offset, value, size, .echo = echo});
}

static void note_zeros(Course *course, Spot spot, Expr count) {
    Object *object = world_edit(&course->world, spot.id);
    if (object->summary || spot.offset->count || (object->initial && object->pristine.count)) return;
    bool to_end = at_most(known_in(course), object->size, plus(spot.offset, count));
    if (!to_end && count->count) return;
    Span zeros = {spot.offset->constant, to_end ? UNBOUNDED : spot.offset->constant + count->constant - 1};
    object->initial = NULL;
    object->pristine = without(object->pristine, zeros);
    PUSH(object->pristine, zeros);
}

void cells_fill(Course *course, Spot spot, Expr count, Bytes bytes) {
    if (is_literal(count, 0) || !begin_write(course, spot, false)) return;
    if (bytes == BYTES_ZERO && !course_at_most(course, literal(1), count)) return;
    runs_note_write(course, spot, count, bytes);
    overwrite_cells(course, spot, count);
    Object *object = world_edit(&course->world, spot.id);
    KEEP_IF(series, object->series, series_misses(course, series, spot.offset, count));
    if (bytes == BYTES_ZERO && !is_literal(count, 1)) note_zeros(course, spot, count);
}

void cells_put_text(Course *course, Spot spot, Expr count, Bytes bytes) {
    const Object *object = world_object(&course->world, spot.id);
    if (object && !object->summary) {
        constraints_assume(known_in(course), spot.offset);
        constraints_assume(known_in(course), minus(object->size, shifted(plus(spot.offset, count), 1)));
    }
    runs_anchor(course, spot);
    cells_fill(course, spot, count, bytes);
    cells_fill(course, spot_after(spot, count), literal(1), BYTES_ZERO);
}

static void copy_text(Course *course, Spot to, const Object *source, Expr from, Expr count) {
    Constraints *known = known_in(course);
    Expr end = plus(from, count);
    FOR_EACH (run, source->runs) {
        bool holds_start = at_most(known, run->start, from) && at_most(known, from, run->end);
        if (!holds_start && (run->role < 0 || !at_most(known, from, run->start))) continue;
        Expr start = holds_start ? from : run->start;
        if (holds_start && at_most(known, end, run->end)) {
            runs_anchor(course, to);
            cells_fill(course, to, count, BYTES_NONZERO);
        } else if (below(known, run->end, end)) {
            cells_put_string(course, spot_after(to, minus(start, from)), minus(run->end, start));
        }
    }
}

static void copy_cells(Course *course, Spot to, const Object *source, Expr from, Expr count) {
    FOR_EACH (cell, source->cells) {
        Expr distance = minus(cell->offset, from);
        if (distance->count || distance->constant < 0 ||
            !at_most(known_in(course), shifted(distance, cell->size), count))
            continue;
        if (cell->pooled) world_mark(&course->world, cell->value.targets, IS_SHARED);
        cells_store(course, spot_after(to, distance), cell->size, cell->value,
                    to.offset->count && !count->count ? (int64_t)count->constant : 0);
    }
}

void cells_copy(Course *course, Spot to, Spot from, Expr count) {
    const Object *source = world_object(&course->world, from.id);
    if (!begin_write(course, to, true)) return;
    if (!source || source->summary || world_object(&course->world, to.id)->summary) {
        cells_fill(course, to, count, BYTES_ANY);
        return;
    }
    bool is_record = false;
    FOR_EACH (cell, source->cells) is_record |= cell->size > 1;
    cells_fill(course, to, count, is_record && !source->runs.count ? BYTES_NO_TEXT : BYTES_ANY);
    Object *copy = world_edit(&course->world, to.id);
    if (is_literal(to.offset, 0) && is_literal(from.offset, 0) && expr_equal(count, copy->size)) {
        copy->initial = source->initial;
        copy->pristine = source->pristine;
    }
    Spans pristine = copy->pristine;
    copy_cells(course, to, source, from.offset, count);
    copy_text(course, to, source, from.offset, count);
    world_edit(&course->world, to.id)->pristine = pristine;
}

static bool is_permuted_whole(Course *course, const Series *series, Expr from, Expr to, int64_t size) {
    if (series->stride != size || expr_divisor(from, size) != size) return false;
    Wide within = series->origin - from->constant;
    within -= wide_floor(within, size) * size;
    return within + series->size <= size && at_most(known_in(course), series->from, shifted(from, within)) &&
           below(known_in(course), shifted(to, within - size), series->to);
}

void cells_permute(Course *course, Spot spot, Expr count, int64_t size) {
    if (!begin_write(course, spot, false)) return;
    Expr bytes = scaled(count, size);
    runs_note_write(course, spot, bytes, BYTES_NO_TEXT);
    overwrite_cells(course, spot, bytes);
    Object *array = world_edit(&course->world, spot.id);
    KEEP_IF(series, array->series,
            is_permuted_whole(course, series, spot.offset, plus(spot.offset, bytes), size) ||
                series_misses(course, series, spot.offset, bytes));
}
