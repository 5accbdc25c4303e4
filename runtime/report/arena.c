/* runtime/report/arena.c: a bump allocator over one mapping, of which only the used part costs memory. */
#include "runtime/report/arena.h"

#include "runtime/base/system.h"
#include "runtime/report/report.h"
#include "runtime/shadow/shadow.h"

#include <fcntl.h>
#include <sys/stat.h>

enum { ARENA_BYTES = 256 << 20, STACK_BYTES = 128 << 10 };

static char *memory;
static size_t used;

void arena_open(void) {
    memory = system_map(ARENA_BYTES);
    used = 0;
}

void arena_close(void) {
    system_unmap(memory, ARENA_BYTES);
}

void *arena_take(size_t size) {
    if (size > ARENA_BYTES - used) runtime_fail("a report needs more than %d bytes", ARENA_BYTES);
    void *taken = memory + used;
    used += align_up(size, _Alignof(max_align_t));
    return taken;
}

Text arena_text(size_t capacity) {
    return text_in(arena_take(capacity), capacity);
}

void *arena_stack(void) {
    return (char *)arena_take(STACK_BYTES) + STACK_BYTES;
}

char *arena_read(int descriptor, size_t *length) {
    /* Taken before it is filled, so that it is never handed out again if the reader is killed. */
    size_t before = used, room = (ARENA_BYTES - used) / 4;
    char *bytes = arena_take(room + 1);
    long got;
    *length = 0;
    while ((got = SYSTEM_CALL(SYS_read, descriptor, bytes + *length, room - *length)) > 0)
        *length += (size_t)got;
    used = before;
    return arena_take(*length + 1);
}

char *arena_read_file(const char *path, size_t *length) {
    struct stat status = {0};
    if (SYSTEM_CALL(SYS_stat, path, &status) < 0 || !S_ISREG(status.st_mode)) return NULL;
    int file = (int)SYSTEM_CALL(SYS_open, path, O_RDONLY | O_CLOEXEC);
    if (file < 0) return NULL;
    char *bytes = arena_read(file, length);
    SYSTEM_CALL(SYS_close, file);
    return bytes;
}
