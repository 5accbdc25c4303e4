/* static/paths/libc/input.c: models of the functions that read lines, bytes and blocks from streams. */
#include "static/paths/libc/stream.h"

#include <stdio.h>

/* A byte that was only looked at to tell that there is one puts no condition on the next piece. */
static bool is_at_end(Call *call, Stream *stream) {
    bool was_ahead = stream->ahead.width && !stream->taken;
    bool at_end = decide(call->path, is_eof(stream_peek(call, stream, EOF)));
    stream->seen = was_ahead;
    stream->at_end = truth(at_end);
    return at_end;
}

static void reach_end(Stream *stream) {
    stream->ahead = int_result(EOF);
    stream->taken = false;
    stream->at_end = truth(true);
}

/* ---- Lines ---- */

typedef struct {
    Content text;
    Datum size; /* with the delimiter */
    bool delimited;
} Line;

static void append_byte(Path *path, Line *line, Datum byte) {
    content_store(path, &line->text, line->size, resized(byte, 8));
    line->size = add_bits(line->size, 1);
}

static void append_piece(Call *call, Stream *stream, Line *line, unsigned alphabet, uint64_t least,
                         Datum most) {
    Content piece;
    Datum length = stream_take_text(call, stream, alphabet, least, minus(most, line->size), &piece);
    content_copy(call->path, &line->text, line->size, &piece, word(0), length);
    line->size = plus(line->size, length);
}

/* A line of input is plain text, then perhaps a zero and any text, then perhaps the newline. */
static void read_line_of_input(Call *call, Stream *stream, Line *line, Datum most) {
    Path *path = call->path;
    if (!stream->seen ||
        !decide(path, either(equals_bits(stream->ahead, '\n'), equals_bits(stream->ahead, 0))))
        append_piece(call, stream, line, WITHOUT_NUL | WITHOUT_NEWLINE, stream->seen, most);
    for (bool has_zero = false; !decide(path, equals(line->size, most)); has_zero = true) {
        Datum next = stream_peek(call, stream, '\n');
        if (decide(path, equals_bits(next, '\n'))) {
            append_byte(path, line, number(8, '\n'));
            stream_take(stream);
            line->delimited = true;
            return;
        }
        if (has_zero || !path_decide_rare(path)) {
            path_assume(path, both(is_eof(next), opposite(equals_bits(line->size, 0))));
            reach_end(stream);
            return;
        }
        path_assume(path, equals_bits(next, 0));
        append_byte(path, line, number(8, 0));
        stream_take(stream);
        append_piece(call, stream, line, WITHOUT_NEWLINE, 0, most);
    }
}

/* Its size is zero at the end of the stream. */
static Line read_line(Call *call, Stream *stream, Datum delimiter, Datum most) {
    Path *path = call->path;
    Line line = {.size = word(0)};
    if (is_at_end(call, stream)) return line;
    if (!is_in_memory(stream) && is_exactly(delimiter, '\n')) {
        read_line_of_input(call, stream, &line, most);
        return line;
    }
    for (; !line.delimited && decide(path, below(line.size, most)); path_bound_instruction(path)) {
        Datum next = stream_peek(call, stream, EOF);
        if (decide(path, is_eof(next))) break;
        append_byte(path, &line, next);
        stream_take(stream);
        line.delimited = decide(path, equals(next, delimiter));
    }
    return line;
}

static Datum model_fgets(Call *call) {
    Stream stream = stream_of_file(call, 2);
    Datum room = datum_resize(call_int(call, 1), 64, VIEW_SIGNED);
    if (decide(call->path, is_negative(add_bits(room, -1)))) return word(0);
    Line line = {.size = word(0)};
    if (!decide(call->path, equals_bits(room, 1))) {
        line = read_line(call, &stream, int_result('\n'), add_bits(room, -1));
        stream_save(call->path, stream);
        if (is_exactly(line.size, 0)) return word(0);
    }
    call_deliver(call, 0, call_pointer(call, 0), &line.text, add_bits(line.size, 1));
    return call_pointer(call, 0);
}

static Datum model_gets(Call *call) {
    Stream stream = stream_of_standard_input(call);
    Line line = read_line(call, &stream, int_result('\n'), word(NO_TEXT_LIMIT));
    stream_save(call->path, stream);
    if (is_exactly(line.size, 0)) return word(0);
    line.size = add_bits(line.size, -(uint64_t)line.delimited);
    append_byte(call->path, &line, number(8, 0));
    call_deliver(call, 0, call_pointer(call, 0), &line.text, line.size);
    return call_pointer(call, 0);
}

/* As glibc does, it starts with 120 bytes and at least doubles them. */
static Datum model_getline(Call *call) {
    enum { FIRST_CAPACITY = 120 };
    Path *path = call->path;
    Stream stream = stream_of_file(call, call->variant ? 3 : 2);
    Datum block_holder = call_write(call, 0, call_pointer(call, 0), word(8));
    Datum capacity_holder = call_write(call, 1, call_pointer(call, 1), word(8));
    Datum block = region_load(path, block_holder, 8);
    bool is_new =
        call_is_null(call, block) || decide(path, equals_bits(region_load(path, capacity_holder, 8), 0));
    Datum capacity =
        is_new ? word(FIRST_CAPACITY) : datum_without_region(region_load(path, capacity_holder, 8));
    Line line =
        read_line(call, &stream, call->variant ? call_int(call, 2) : int_result('\n'), word(NO_TEXT_LIMIT));
    Datum needed = add_bits(line.size, 1);
    bool grows = decide(path, below(capacity, needed));
    if (grows) capacity = datum_choice(below(times(capacity, 2), needed), needed, times(capacity, 2));
    if (is_new || grows) block = call_reallocate(call, is_new ? word(0) : block, capacity);
    stream_save(path, stream);
    if (is_exactly(block, 0)) return word(-1);
    if (!is_exactly(line.size, 0)) call_deliver(call, NO_OPERAND, block, &line.text, needed);
    region_store(path, block_holder, block);
    region_store(path, capacity_holder, capacity);
    return is_exactly(line.size, 0) ? word(-1) : line.size;
}

/* ---- Bytes and blocks ---- */

static Datum model_getc(Call *call) {
    Stream stream = call->variant ? stream_of_standard_input(call) : stream_of_file(call, 0);
    Datum byte = stream_peek(call, &stream, EOF);
    stream_take(&stream);
    stream_save(call->path, stream);
    return byte;
}

static Datum model_ungetc(Call *call) {
    Path *path = call->path;
    Stream stream = stream_of_file(call, 1);
    Datum byte = call_int(call, 0);
    if (decide(path, is_eof(byte))) return byte;
    if (is_in_memory(&stream) || !stream.taken || !path_implies(path, equals(byte, stream.ahead)))
        return call_without_model(call);
    stream.taken = false;
    stream.seen = true;
    stream_save(path, stream);
    return byte;
}

/* It forks, since a byte that the program has not seen may yet be taken for a space. What looked like the end
 * of a file may have been a failure to read it. */
static Datum model_feof(Call *call) {
    Stream stream = stream_of_file(call, 0);
    return int_result(decide(call->path, stream.at_end) && (is_in_memory(&stream) || !call_fails(call)));
}

/* `to_the_end` says that a short count means the end of input, as it does for fread. */
static Datum read_block(Call *call, Stream *stream, int operand, Datum most, bool to_the_end) {
    Path *path = call->path;
    Content text = {0};
    Datum count = word(0);
    if (decide(path, equals_bits(most, 0))) return count;
    if (is_in_memory(stream)) {
        count = decide_lesser(path, most, minus(stream->size, stream->position));
        Datum from = call_read(call, NO_OPERAND, datum_advance(stream->buffer, stream->position), count);
        if (from.region)
            content_copy(path, &text, word(0), region_content(path, from.region), offset_of(from), count);
        stream->position = plus(stream->position, count);
        stream->at_end = below(count, most);
    } else if (!is_at_end(call, stream)) {
        count = stream_take_text(call, stream, 0, 1, most, &text);
        stream->short_read = to_the_end ? truth(false) : below(count, most);
        if (to_the_end && decide(path, below(count, most))) reach_end(stream);
    }
    call_deliver(call, operand, call_pointer(call, operand), &text, count);
    stream_save(path, *stream);
    return count;
}

static Datum model_fread(Call *call) {
    Stream stream = stream_of_file(call, 3);
    Datum count =
        read_block(call, &stream, 0, call_product(call, call_size(call, 1), call_size(call, 2)), true);
    return is_exactly(count, 0) ? count : datum_apply(OP_UDIV, count, call_size(call, 1));
}

/* A witness is read from a file, where only the last read is short. A pipe is followed while it has data and
 * no other code could have used it. */
static Datum model_read(Call *call) {
    Path *path = call->path;
    Datum descriptor = call_int(call, 0);
    Stream stream = stream_named(path, descriptor, is_exactly(descriptor, 0) ? STANDARD_INPUT : NULL);
    bool has_data = is_in_memory(&stream) && plainly(path, below(stream.position, stream.size));
    if (path->thread) return call_without_model(call);
    if (path->met_unknown_code || (!stream.name && !has_data))
        stream = (Stream){.key = word(0), .at_end = truth(false)};
    if (call_fails(call)) return word(-1);
    Datum was_short = stream.short_read;
    Datum count = read_block(call, &stream, 1, call_size(call, 2), false);
    if (was_short.width && !is_exactly(count, 0) && decide(path, was_short)) path->unrepeatable = true;
    return count;
}

const Model input_models[] = {
    {"fgets", model_fgets, 3, 0, 0},
    {"gets", model_gets, 1, 0, 0},
    {"getline", model_getline, 3, 0, false},
    {"getdelim", model_getline, 4, 0, true},
    {"__getdelim", model_getline, 4, 0, true},
    {"getchar", model_getc, 0, 0, true},
    {"getc", model_getc, 1, 0, false},
    {"fgetc", model_getc, 1, 0, false},
    {"ungetc", model_ungetc, 2, 0, 0},
    {"feof", model_feof, 1, 0, 0},
    {"fread", model_fread, 4, 0, 0},
    {"read", model_read, 3, 0, 0},
    {0},
};
