/* runtime/heap/backing.c: every call into jemalloc, and the rule for when its idle pages go back. */
#include "runtime/heap/backing.h"

#include "runtime/heap/area.h"

#include <errno.h>
#include <stdatomic.h>

#define JEMALLOC_NO_RENAME
#include <jemalloc/jemalloc.h>

#define IDLE_BYTES_KEPT (2UL << 20)

void *msafe_je_mallocx(size_t size, int flags);
void msafe_je_dallocx(void *memory, int flags);
size_t msafe_je_nallocx(size_t size, int flags);
int msafe_je_mallctl(const char *name, void *old_value, size_t *old_size, void *new_value, size_t new_size);

/* An idle extent of any size may be split, so that touched pages are used before fresh ones. */
const char *msafe_je_malloc_conf = "narenas:3,tcache:false,oversize_threshold:0,"
                                   "lg_extent_max_active_fit:64,dss:disabled";
_Static_assert(BACKING_USES == 3, "narenas above counts the uses");

/* Left on, it pads every run with a page. jemalloc 5.3 does not accept it in the string above. */
extern bool msafe_je_je_opt_cache_oblivious;

THREAD_LOCAL BackingUse backing_in_use;

/* An estimate of each arena's pages that were given back and not yet taken again. Races only blur it. */
static atomic_size_t idle_bytes[BACKING_USES];

static struct {
    void (*prepare)(void);
    void (*parent)(void);
    void (*child)(void);
} fork_handlers;

size_t backing_round(size_t size) {
    int saved_errno = errno;
    size_t rounded = msafe_je_nallocx(size, 0);
    errno = saved_errno;
    return rounded;
}

static void purge_if_idle(BackingUse use) {
    if (idle_bytes[use] <= IDLE_BYTES_KEPT) return;
    idle_bytes[use] = 0;
    char command[] = "arena.0.purge";
    command[sizeof "arena." - 1] += use;
    msafe_je_mallctl(command, NULL, NULL, NULL, 0);
}

/* Arenas cannot use each other's idle pages, so one shrinks when the other has to grow. */
static void account_taken(BackingUse use, size_t size) {
    size_t idle = idle_bytes[use];
    atomic_store_explicit(&idle_bytes[use], idle > size ? idle - size : 0, memory_order_relaxed);
    if (idle < size) purge_if_idle(use == BACKING_SLABS ? BACKING_LARGE : BACKING_SLABS);
}

uintptr_t backing_take(BackingUse use, size_t size, size_t alignment, bool zeroed) {
    int saved_errno = errno;
    if (!area_used()) msafe_je_je_opt_cache_oblivious = false;
    if (use != BACKING_RECORDS) account_taken(use, size);
    int flags = MALLOCX_ARENA(use) | MALLOCX_LG_ALIGN(__builtin_ctzl(alignment)) | MALLOCX_TCACHE_NONE;
    BackingUse outer = backing_in_use;
    backing_in_use = use;
    void *memory = msafe_je_mallocx(size, zeroed ? flags | MALLOCX_ZERO : flags);
    backing_in_use = outer;
    errno = saved_errno;
    return (uintptr_t)memory;
}

void backing_give(BackingUse use, uintptr_t base, size_t resident) {
    int saved_errno = errno;
    msafe_je_dallocx((void *)base, MALLOCX_TCACHE_NONE);
    if (resident) idle_bytes[use] += resident;
    errno = saved_errno;
}

/* jemalloc calls this once, in the first allocation, and creating a second thread takes an allocation. */
int msafe_je_pthread_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void)) {
    fork_handlers.prepare = prepare;
    fork_handlers.parent = parent;
    fork_handlers.child = child;
    return 0;
}

void backing_before_fork(void) {
    if (fork_handlers.prepare) fork_handlers.prepare();
}

void backing_after_fork(bool in_child) {
    if (fork_handlers.prepare) (in_child ? fork_handlers.child : fork_handlers.parent)();
}
