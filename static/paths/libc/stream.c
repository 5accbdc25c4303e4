/* static/paths/libc/stream.c: a path keeps its streams in its progress, so a fork that starts a call again
 * finds them as they were. */
#include "static/paths/libc/stream.h"

#include <stdio.h>

Stream stream_named(Path *path, Datum key, const char *name) {
    for (const Stream *stream = path->progress.streams; stream; stream = stream->older)
        if (is_same(stream->key, key)) return *stream;
    return (Stream){.key = key, .name = name, .at_end = truth(false), .operand = NO_OPERAND};
}

void stream_save(Path *path, Stream stream) {
    stream.older = path->progress.streams;
    if (stream.older && is_same(stream.older->key, stream.key)) stream.older = stream.older->older;
    path->progress.streams = pool_copy(&stream, sizeof stream);
}

/* Unknown code may have moved the stream, or put another in its place. */
static Stream stream_at(Path *path, Datum file) {
    if (!file.region || !region_at(path, file.region)->exposed_at)
        return stream_named(path, file, file.region == path->search->standard_input ? STANDARD_INPUT : NULL);
    return (Stream){.key = file, .at_end = any_value(path, 1), .operand = NO_OPERAND};
}

Stream stream_of_file(Call *call, int operand) {
    return stream_at(call->path, call_write(call, operand, call_pointer(call, operand), word(1)));
}

Stream stream_of_standard_input(Call *call) {
    return stream_at(call->path, start_of(call->path->search->standard_input));
}

Datum stream_new_value(Path *path, const Stream *stream, Range range, uint64_t preferred) {
    return datum_symbol(++path->progress.symbols, stream->name ? 0 : RESTS_ON_GUESS, range,
                        preferred & all_ones(range.width));
}

void stream_record(Path *path, Stream *stream, Given piece) {
    piece.name = stream->name;
    piece.replaces_byte = stream->ahead.width && !stream->taken;
    if (stream->name) path_record(path, piece);
    stream->ahead = (Datum){0};
    stream->taken = stream->seen = false;
}

static Datum peek_memory(Call *call, Stream *stream) {
    Path *path = call->path;
    if (stream->size.width && !decide(path, below(stream->position, stream->size))) return int_result(EOF);
    Datum located =
        call_read(call, stream->operand, datum_advance(stream->buffer, stream->position), word(1));
    Content content = *region_content(path, located.region);
    Datum byte = {0};
    content_seek(path, &content, offset_of(located), NULL, &byte);
    return !stream->size.width && decide(path, equals_bits(byte, 0)) ? int_result(EOF) : resized(byte, 32);
}

Datum stream_peek(Call *call, Stream *stream, int preferred) {
    Path *path = call->path;
    if (is_in_memory(stream)) {
        Datum byte = peek_memory(call, stream);
        stream->at_end = is_eof(byte);
        return byte;
    }
    if (!stream->ahead.width || (stream->taken && !decide(path, is_eof(stream->ahead)))) {
        Datum byte = stream_new_value(path, stream, range_between(32, EOF, UINT8_MAX), preferred);
        stream_record(path, stream, (Given){.kind = GIVEN_READ_BYTE, .value = byte});
        stream->ahead = byte;
    }
    stream->taken = false;
    stream->at_end = is_eof(stream->ahead);
    return stream->ahead;
}

void stream_take(Stream *stream) {
    if (is_in_memory(stream))
        stream->position = add_bits(stream->position, !is_exactly(stream->at_end, 1));
    else
        stream->taken = true;
}

Datum stream_take_text(Call *call, Stream *stream, unsigned alphabet, uint64_t least, Datum most,
                       Content *text) {
    Path *path = call->path;
    uint64_t longest = lesser(range_max(path_range(path, most), VIEW_UNSIGNED), LONGEST_TEXT);
    Datum length = stream_new_value(path, stream, range_between(64, least, greater(least, longest)), least);
    path_assume(path, at_most(length, most));
    *text = path_input_bytes(path, stream->name ? 0 : RESTS_ON_GUESS, alphabet);
    if (stream->ahead.width && !stream->taken && stream->seen)
        path_assume(path, equals(resized(content_load(path, text, word(0), 1), 32), stream->ahead));
    stream_record(path, stream, (Given){.kind = GIVEN_READ_TEXT, .value = length, .text = *text});
    return length;
}
