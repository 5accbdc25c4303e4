/* static/paths/libc/files.c: models of the functions that open and close streams, and of the simple ones that
 * write them. */
#include "static/paths/libc/stream.h"
#include "static/paths/process.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

/* ---- Opening and closing ---- */

static Datum new_file(Call *call, Stream stream) {
    Region *file = region_create(call->path, REGION_HEAP, word(FILE_SIZE), 16, call_instruction(call));
    stream.key = start_of(file->id);
    stream.at_end = truth(false);
    stream.operand = NO_OPERAND;
    stream_save(call->path, stream);
    return stream.key;
}

static bool may_have_been_opened(const Path *path, Datum name_length) {
    for (const Stream *stream = path->progress.streams; stream; stream = stream->older)
        if (signature_in(stream->name_length) & signature_in(name_length)) return true;
    return false;
}

/* A file that input names is input too, and may be missing. Of any other, and of one that it has read before,
 * the program may know more than we do. */
static Datum model_fopen(Call *call) {
    Path *path = call->path;
    if (call_is_null(call, call_pointer(call, 0))) return call_refuse(call, EFAULT, word(0));
    Scanned name = call_measure(call, string_argument(call, 0));
    const char *mode = call_known_text(call, 1);
    bool is_input = name.length.node && !name.guessed && mode && *mode == 'r' && !strchr(mode, '+') &&
                    !path->met_unknown_code && !may_have_been_opened(path, name.length);
    if (is_input && decide(path, equals_bits(name.length, 0))) return call_refuse(call, ENOENT, word(0));
    if (is_input && !path_decide_named(path, "whether the file exists", true))
        return call_fails(call) ? word(0) : call_refuse(call, ENOENT, word(0));
    if (!is_input && call_fails(call)) return word(0);
    path->met_unknown_code |= !is_input;
    if (!is_input) return new_file(call, (Stream){0});
    return new_file(call, (Stream){.name = POOL_PRINT("the file opened as no. %u", ++path->progress.files),
                                   .name_length = name.length});
}

static Datum model_fmemopen(Call *call) {
    const char *mode = call_known_text(call, 2);
    if (!mode || *mode != 'r' || strchr(mode, '+') || call_is_null(call, call_pointer(call, 0)))
        return call_without_model(call);
    return new_file(
        call, (Stream){.buffer = call_pointer(call, 0), .size = call_size(call, 1), .position = word(0)});
}

static Datum model_fclose(Call *call) {
    Datum file = call_write(call, 0, call_pointer(call, 0), word(1));
    bool fails = call_fails(call);
    const Region *region = region_at(call->path, file.region);
    if (region->kind == REGION_SYMBOLIC) return call_without_model(call);
    if (region->kind == REGION_HEAP)
        region_set_life(call->path, file.region, LIFE_OVER, call_instruction(call));
    else
        region_expose(call->path, file);
    return int_result(fails ? EOF : 0);
}

/* Both descriptors stand for one stream, which is kept under the one that reads. */
static Datum model_pipe(Call *call) {
    Path *path = call->path;
    Datum ends = call_write(call, 0, call_pointer(call, 0), word(2 * sizeof(int)));
    if (call_fails(call)) return int_result(-1);
    Datum reader = path_guess(path, range_between(32, 3, INT32_MAX));
    Datum writer = path_guess(path, range_between(32, 3, INT32_MAX));
    Datum buffer = start_of(region_create(path, REGION_FOREIGN, word(LONGEST_TEXT), 1, NULL)->id);
    stream_save(
        path,
        (Stream){
            .key = reader, .buffer = buffer, .size = word(0), .position = word(0), .operand = NO_OPERAND});
    stream_save(path, (Stream){.key = writer, .reader = reader, .at_end = truth(false)});
    region_store(path, ends, reader);
    region_store(path, add_bits(ends, sizeof(int)), writer);
    return int_result(0);
}

/* ---- Writing ---- */

static Datum model_write(Call *call) {
    Path *path = call->path;
    Datum size = call_size(call, 2);
    if (call_is_null(call, call_pointer(call, 1))) return call_without_model(call);
    Datum from = call_read(call, 1, call_pointer(call, 1), size);
    if (call_fails(call)) {
        Datum count = path_guess(path, range_between(64, -1, INT64_MAX));
        path_assume(path, datum_compare(IS_LESS | IN_SIGNED_VIEW, count, size));
        path->met_unknown_code = true;
        return count;
    }
    Datum reader = stream_named(path, call_int(call, 0), NULL).reader;
    if (!reader.width) return size;
    Stream pipe = stream_named(path, reader, NULL);
    region_copy(path, datum_advance(pipe.buffer, pipe.size), from, size);
    pipe.size = plus(pipe.size, size);
    stream_save(path, pipe);
    return size;
}

static Datum model_fwrite(Call *call) {
    Datum size = call_product(call, call_size(call, 1), call_size(call, 2));
    call_read(call, 0, call_pointer(call, 0), size);
    stream_of_file(call, 3);
    if (decide(call->path, equals_bits(size, 0))) return word(0);
    if (!call_fails(call)) return call_size(call, 2);
    Datum count = any_value(call->path, 64);
    path_assume(call->path, below(count, call_size(call, 2)));
    return count;
}

enum { HAS_STRING = 1, HAS_FILE = 2, MAY_BE_NULL = 4, ECHOES = 8 };

/* The FILE comes last. */
static Datum model_put(Call *call) {
    int last = (int)LLVMCountParams(call->function) - 1;
    if (call->variant & MAY_BE_NULL && call_is_null(call, call_pointer(call, 0))) return int_result(0);
    Datum result = call->variant & ECHOES ? resized(call_int(call, 0), 8) : int_result(0);
    if (call->variant & HAS_STRING) {
        Datum length = call_measure(call, string_argument(call, 0)).length;
        result = call->variant & HAS_FILE ? int_result(1) : add_bits(length, 1);
    }
    if (call->variant & HAS_FILE && last >= 0) stream_of_file(call, last);
    return call_fails(call) ? int_result(EOF) : result;
}

static Datum model_ferror(Call *call) {
    stream_of_file(call, 0);
    return int_result(call_fails(call));
}

const Model file_models[] = {
    {"fopen", model_fopen, 2, 0, 0},
    {"fopen64", model_fopen, 2, 0, 0},
    {"fmemopen", model_fmemopen, 3, 0, 0},
    {"fclose", model_fclose, 1, 0, 0},
    {"pipe", model_pipe, 1, 0, 0},
    {"write", model_write, 3, 0, 0},
    {"fwrite", model_fwrite, 4, 0, 0},
    {"puts", model_put, 1, 0, HAS_STRING},
    {"fputs", model_put, 2, 0, HAS_STRING | HAS_FILE},
    {"perror", model_put, 1, 0, HAS_STRING | MAY_BE_NULL},
    {"putchar", model_put, 1, 0, ECHOES},
    {"putc", model_put, 2, 0, ECHOES | HAS_FILE},
    {"fputc", model_put, 2, 0, ECHOES | HAS_FILE},
    {"fflush", model_put, 1, 0, HAS_FILE | MAY_BE_NULL},
    {"ferror", model_ferror, 1, 0, 0},
    {0},
};
