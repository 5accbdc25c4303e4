/* instrument/early/warnings.c: finds the accesses whose constant offset and size lie outside a constant
 * bound. The warnings are ours and not clang's, so -Werror does not make errors of them. */
#include "instrument/early/warnings.h"

#include "instrument/bridge/bridge.h"
#include "instrument/emit/marker.h"
#include "instrument/shared/excerpt.h"
#include "runtime/report/text.h"
#include "static/access.h"
#include "static/object.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#define EVIDENT_METADATA "msafe.evident"

/* Unoptimized code keeps even a variable that is set only once in memory. */
static bool is_known_constant(Value value, int64_t *constant) {
    if (opcode_of(value) == LLVMSExt) value = operand(value, 0);
    if (!LLVMIsALoadInst(value)) return constant_integer(value, constant);
    Value variable = LLVMIsAAllocaInst(operand(value, 0));
    if (!variable || !bridge_is_promotable(variable)) return false;
    int stores = 0;
    FOR_USES (use, variable)
        if (LLVMIsAStoreInst(LLVMGetUser(use)) &&
            (stores++ || !constant_integer(operand(LLVMGetUser(use), 0), constant)))
            return false;
    return stores;
}

static const char *fault_of(Emitter *emitter, const Marker *marker) {
    int64_t size = 0;
    if (marker->kind == MARKER_HOLD || marker->kind == MARKER_OPERAND || marker->limit == NO_LIMIT ||
        !constant_integer(marker->size, &size) || !size)
        return NULL;
    Linear sum = marker_offset(emitter, marker);
    uint64_t offset = sum.constant;
    for (const Term *term = sum.terms; term < sum.terms + sum.count; term++) {
        int64_t constant = 0;
        if (!is_known_constant(term->value, &constant)) return NULL;
        offset += (uint64_t)constant * term->factor;
    }
    uint64_t last = 0;
    if (marker_last_offset(marker, &last) && offset <= last) return NULL;
    if (!marker->label && known_object(emitter->layout, marker->base).kind == OBJECT_UNKNOWN) return NULL;
    return arena_print(&emitter->arena, "%" PRIu64 "-byte %s at offset %" PRId64 " of a %" PRIu64 "-byte %s",
                       (uint64_t)size, marker->use == MSAFE_WRITE ? "write" : "read", (int64_t)offset,
                       marker->limit, marker->label ? "array member" : "object");
}

/* In words; null if the instruction may be right. */
static const char *fault_at(Emitter *emitter, Value at) {
    if (is_marker(at)) {
        Marker marker = marker_read(emitter, at);
        return fault_of(emitter, &marker);
    }
    AccessList accesses = {0};
    accesses_append(&emitter->arena, emitter->layout, at, &accesses);
    FOR_EACH (access, accesses) {
        bool is_exact = !access->wrapped || access->wrapped->length == LENGTH_FIXED ||
                        access->wrapped->length == LENGTH_ARGUMENT;
        if (access->count || !is_exact || (access->wrapped && access->wrapped->nullable)) continue;
        Marker marker = {MARKER_OBJECT, access->use, access->pointer, .size = word(emitter, access->unit)};
        marker_find_object(emitter, &marker);
        const char *fault = fault_of(emitter, &marker);
        if (fault) return fault;
    }
    return NULL;
}

void note_evident_faults(Emitter *emitter, Value function) {
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (instruction, block)
            if (fault_at(emitter, instruction)) add_metadata(instruction, EVIDENT_METADATA);
}

/* Clang cuts from an absolute path the folders that it shares with the working one. Null if there is no file.
 */
static const char *path_of(Arena *arena, Value located) {
    unsigned length = 0, folder_length = 0;
    const char *file = LLVMGetDebugLocFilename(located, &length);
    if (!length) return NULL;
    const char *folder = LLVMGetDebugLocDirectory(located, &folder_length);
    const char *path = arena_print(arena, "%.*s", (int)length, file);
    if (path[0] == '/' || !folder_length) return path;
    const char *whole = arena_print(arena, "%.*s/%s", (int)folder_length, folder, path);
    char real[PATH_MAX], from_here[PATH_MAX];
    bool is_elsewhere = realpath(whole, real) && !(realpath(path, from_here) && same_string(real, from_here));
    return is_elsewhere ? whole : path;
}

/* `warned` is a set of places, each as an interned string. */
static void warn(Emitter *emitter, Map *warned, Value at, const char *fault) {
    Value located = nearest_with_line(at);
    const char *path = path_of(&emitter->arena, located);
    if (!path) return;
    unsigned line = LLVMGetDebugLocLine(located), column = LLVMGetDebugLocColumn(located);
    char bytes[BUFSIZ];
    Text text = text_in(bytes, sizeof bytes);
    text_format(&text, "%s:%u", path, line);
    LLVMMetadataRef place = LLVMMDStringInContext2(emitter->context, bytes, text.length);
    if (map_get(warned, place)) return;
    map_put(&emitter->arena, warned, place, place);
    fprintf(stderr, "%s:%u: warning: %s is out of bounds [-fmsafe-warnings]\n", bytes, column, fault);
    excerpt_print(stderr, path, line, column, "^");
}

void warn_of_faults(Emitter *emitter) {
    Map warned = {0};
    FOR_FUNCTIONS (function, emitter->module) {
        if (!is_checked(function)) continue;
        FOR_BLOCKS (block, function)
            FOR_INSTRUCTIONS (at, block) {
                const char *fault = fault_at(emitter, at);
                if (fault && (has_metadata(at, EVIDENT_METADATA) || bridge_is_unavoidable(block)))
                    warn(emitter, &warned, at, fault);
            }
    }
}
