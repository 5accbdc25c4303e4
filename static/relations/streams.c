/* static/relations/streams.c: models of the functions on streams and descriptors. Input may hold any bytes,
 * zeros among them. */
#include "static/relations/streams.h"

#include "static/relations/blocks.h"
#include "static/relations/cells.h"
#include "static/relations/models.h"
#include "static/relations/numbers.h"
#include "static/relations/texts.h"

void use_stream(Course *course, int position) {
    Spot spot = reach_operand(course, position, literal(1), USE_READ);
    const Object *object = world_object(&course->world, spot.id);
    if (object && object->storage != STORAGE_STREAM && spot.id != TARGET_STANDARD_STREAM)
        reach_doubt(course, position, "the pointer may not be to a stream");
}

static void use_last_stream(Course *course) {
    unsigned count = LLVMGetNumArgOperands(course->at);
    if (count && is_pointer(argument(course, (int)count - 1))) use_stream(course, (int)count - 1);
}

static void use_first_stream(Course *course) {
    use_stream(course, 0);
}

static void transfer_character(Course *course) {
    use_last_stream(course);
    yield_between(course, -1, UINT8_MAX);
}

static void tell_position(Course *course) {
    use_stream(course, 0);
    yield_between(course, -1, INT64_MAX);
}

static void open_stream(Course *course) {
    if (is_pointer(argument(course, 0)) && !is_null_argument(course, 0)) read_text(course, 0, NULL, USE_READ);
    read_text(course, 1, NULL, USE_READ);
    course_yield(course, course_choose(course, 2)
                             ? null_datum()
                             : spot_pointer(create_object(course, STORAGE_STREAM, literal(1))));
}

static void close_stream(Course *course) {
    use_stream(course, 0);
    release_object(course, course_pointer(course, argument(course, 0)), STORAGE_STREAM);
}

/* An error may come after some of the line has been stored. */
static void read_line(Course *course) {
    Expr room = course_number(course, argument(course, 1), VIEW_SIGNED);
    use_stream(course, 2);
    course_yield(course, null_datum());
    if (!course_at_most(course, literal(1), room)) return;
    Spot spot = reach_operand(course, 0, room, USE_WRITE | USE_AT_MOST);
    if (course_choose(course, 2)) {
        cells_fill(course, spot, shifted(room, -1), BYTES_ANY);
        return;
    }
    cells_put_text(course, spot, constraints_between(known_in(course), literal(0), shifted(room, -1)),
                   BYTES_ANY);
    yield_argument(course, 0, literal(0));
}

static Expr bytes_of_items(Course *course) {
    Expr size = size_argument(course, 1);
    Expr bytes = product_of_numbers(course, size, size_argument(course, 2));
    use_stream(course, 3);
    yield_number(course, constraints_between(known_in(course), literal(0), size_argument(course, 2)));
    constraints_add(known_in(course), bytes);
    return bytes;
}

static void read_items(Course *course) {
    Expr bytes = bytes_of_items(course);
    cells_fill(course, reach_operand(course, 0, bytes, USE_WRITE | USE_AT_MOST), bytes, BYTES_ANY);
}

static void write_items(Course *course) {
    reach_operand(course, 0, bytes_of_items(course), USE_READ);
}

static void transfer_bytes(Course *course) {
    Expr count = size_argument(course, 2);
    bool reads = calls(course->at, "read");
    if (!is_null_argument(course, 1)) {
        Spot spot = reach_operand(course, 1, count, reads ? USE_WRITE | USE_AT_MOST : USE_READ);
        if (reads) cells_fill(course, spot, count, BYTES_ANY);
    }
    yield_number(course, constraints_between(known_in(course), literal(-1), count));
}

/* The block that getline was given, if that may be large enough, or else a new one. */
static Spot block_for_line(Course *course, Datum line, Expr *room) {
    const Object *old = world_object(&course->world, line.targets->items[0]);
    if (!targets_are_only(line.targets, TARGET_NULL))
        reach_bytes(course, 0, line, *room, USE_WRITE | USE_AT_MOST);
    if (old && has_state(old) && is_literal(line.number, 0) && course_choose(course, 2))
        return (Spot){old->id, line.number};
    const char *reason = release_object(course, line, STORAGE_HEAP);
    if (reason) reach_doubt(course, 0, reason);
    *room = constraints_any(known_in(course), 1, INT64_MAX);
    Spot block = allocate_block(course, *room);
    if (old && old->storage == STORAGE_HEAP && block.id != TARGET_NULL)
        world_edit(&course->world, block.id)->site = old->site;
    return block;
}

/* On a stream that has had an error, it fails before it allocates. */
static void read_growing_line(Course *course) {
    use_last_stream(course);
    Spot line = reach_operand(course, 0, literal(POINTER_BYTES), USE_WRITE);
    Spot capacity = reach_operand(course, 1, literal(POINTER_BYTES), USE_WRITE);
    Datum given = cells_load(course, capacity, POINTER_BYTES, course_any(course, LLVMTypeOf(course->at)));
    Expr room = course_wrapped(course, given.targets ? expr_symbol(expr_new_symbol()) : given.number, 64,
                               VIEW_UNSIGNED);
    Datum old = course_pick(course, cells_load(course, line, POINTER_BYTES, unknown_pointer()));
    yield_number(course, literal(-1));
    if (targets_are_only(old.targets, TARGET_NULL) && course_choose(course, 2)) return;
    Spot block = block_for_line(course, old, &room);
    cells_store(course, line, POINTER_BYTES, spot_pointer(block), 0);
    cells_store(course, capacity, POINTER_BYTES, number_datum(room), 0);
    cells_fill(course, block, room, BYTES_ANY);
    if (block.id == TARGET_NULL || course_choose(course, 2)) return;
    Expr length = constraints_between(known_in(course), literal(1), shifted(room, -1));
    cells_put_text(course, block, length, BYTES_ANY);
    yield_number(course, length);
}

const Model models_of_streams[] = {
    {"getchar", "", transfer_character},
    {"getc", "p", transfer_character},
    {"fgetc", "p", transfer_character},
    {"getchar_unlocked", "", transfer_character},
    {"getc_unlocked", "p", transfer_character},
    {"putchar", "i", transfer_character},
    {"putc", "ip", transfer_character},
    {"fputc", "ip", transfer_character},
    {"ungetc", "ip", transfer_character},
    {"feof", "p", use_first_stream},
    {"ferror", "p", use_first_stream},
    {"clearerr", "p", use_first_stream},
    {"fseek", "p", use_first_stream},
    {"rewind", "p", use_first_stream},
    {"fileno", "p", use_first_stream},
    {"ftell", "p", tell_position},
    {"fopen", "pp", open_stream},
    {"fdopen", "ip", open_stream},
    {"fclose", "p", close_stream},
    {"fgets", "pip", read_line},
    {"fread", "piip", read_items},
    {"fwrite", "piip", write_items},
    {"read", "ipi", transfer_bytes},
    {"write", "ipi", transfer_bytes},
    {"getline", "ppp", read_growing_line},
    {"getdelim", "ppip", read_growing_line},
    {"close", "i", model_no_effect},
    {0},
};
