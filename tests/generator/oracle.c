/* tests/generator/oracle.c: runs cases against a table of objects, and prints what truly happens in each:
 * "KIND LINE RESULT DISTANCE STEPS OVERFLOWED". The distance is from the edge of an object: how near a clean
 * run came, or how far a faulty one went. A run that is too long, too large or meaningless is "void".
 * A program sees made-up addresses, so far apart that each names its object wherever it has strayed. */
#include "tests/generator/oracle.h"

#include "tests/generator/cases.h"

#include <setjmp.h>
#include <stdint.h>
#include <string.h>

enum { MAX_OBJECTS = 64, MAX_BYTES = 8192, MAX_STEPS = 4000, SPACING_BITS = 44 };

typedef struct {
    Storage storage;
    bool alive;
    size_t size;
    _Alignas(uint64_t) char bytes[MAX_BYTES];
} Object;

static Object objects[MAX_OBJECTS];
static jmp_buf next_case;
static struct Run {
    size_t objects, steps, distance;
    bool overflowed;
} run;

static _Noreturn void end_case(const char *kind, int line, unsigned long result) {
    printf("%s %d %lu %zu %zu %d\n", kind, line, result, run.distance, run.steps, run.overflowed);
    longjmp(next_case, 1);
}

static void require(bool meaningful) {
    if (!meaningful) end_case("void", 0, 0);
}

static uintptr_t base_of(const Object *object) {
    return (uintptr_t)(object - objects + 1) << SPACING_BITS;
}

static Object *object_near(const void *address) {
    size_t index = (((uintptr_t)address + (1UL << (SPACING_BITS - 1))) >> SPACING_BITS) - 1;
    require(index < run.objects);
    return &objects[index];
}

void oracle_step(void) {
    require(++run.steps < MAX_STEPS);
}

void *oracle_create(Storage storage, size_t count, size_t unit) {
    require(run.objects < MAX_OBJECTS && count <= MAX_BYTES / unit && (count || storage == IN_HEAP));
    Object *object = &objects[run.objects++];
    object->storage = storage;
    object->alive = true;
    object->size = count * unit;
    memset(object->bytes, 0, object->size);
    return (void *)base_of(object);
}

void oracle_free(void *block, int line) {
    Object *object = object_near(block);
    if (!object->alive) end_case("double-free", line, 0);
    object->alive = false;
}

void *oracle_resize(void *block, size_t size, int line) {
    require(size);
    oracle_free(block, line);
    void *resized = oracle_create(IN_HEAP, size, 1);
    memcpy(object_near(resized)->bytes, object_near(block)->bytes, size);
    return resized;
}

void oracle_leave_scope(void *variable) {
    object_near(*(void **)variable)->alive = false;
}

void *oracle_access(const void *base, const void *address, size_t size, int line) {
    static const char *const overflows[] = {[IN_HEAP] = "heap-buffer-overflow",
                                            [IN_STACK] = "stack-buffer-overflow",
                                            [IN_GLOBAL] = "global-buffer-overflow"};
    oracle_step();
    Object *object = object_near(base);
    if (!size) return object->bytes;
    size_t offset = (uintptr_t)address - base_of(object);
    bool inside = offset <= object->size && size <= object->size - offset;
    if (!object->alive) {
        require(inside);
        end_case(object->storage == IN_HEAP ? "heap-use-after-free" : "stack-use-after-scope", line, 0);
    }
    if (!inside) {
        run.distance = (intptr_t)offset < 0 ? -offset : offset + size - object->size;
        end_case(overflows[object->storage], line, 0);
    }
    if (object->size - offset - size < run.distance) run.distance = object->size - offset - size;
    return object->bytes + offset;
}

void *oracle_bytes(const void *address, size_t size) {
    Object *object = object_near(address);
    require(object->alive && (uintptr_t)address == base_of(object) && size <= object->size);
    return object->bytes;
}

size_t oracle_strlen(const char *text, int line) {
    size_t length = 0;
    while (*(char *)oracle_access(text, text + length, 1, line)) length++;
    return length;
}

void oracle_move(void *to, const void *from, size_t size, int line) {
    const void *source = oracle_access(from, from, size, line);
    memmove(oracle_access(to, to, size, line), source, size);
}

/* What -fsanitize-minimal-runtime calls. After an overflow the machine wraps, but an optimizer need not. */
#define HANDLER(event, action)                                          \
    void on_##event(void) __asm__("__ubsan_handle_" #event "_minimal"); \
    void on_##event(void) {                                             \
        action;                                                         \
    }
HANDLER(add_overflow, run.overflowed = true)
HANDLER(sub_overflow, run.overflowed = true)
HANDLER(mul_overflow, run.overflowed = true)
HANDLER(negate_overflow, run.overflowed = true)
HANDLER(pointer_overflow, run.overflowed = true)
HANDLER(divrem_overflow, require(false))

int main(void) {
    for (Case next; case_read(&next);) {
        run = (struct Run){.distance = MAX_BYTES};
        if (!setjmp(next_case)) end_case("clean", 0, case_run(&next));
    }
    return 0;
}
