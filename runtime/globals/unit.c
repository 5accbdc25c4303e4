/* runtime/globals/unit.c: marks globals and thread-locals for as long as their module and thread exist, since
 * their memory may be mapped again for anything afterwards. */
#include "runtime/globals/unit.h"

#include "runtime/base/lock.h"
#include "runtime/base/system.h"
#include "runtime/check/question.h"
#include "runtime/frames/frame.h"
#include "runtime/globals/copies.h"
#include "runtime/report/report.h"
#include "runtime/start.h"
#include "runtime/stray/follow.h"

typedef struct ThreadLocal {
    struct ThreadLocal *next;
    const MsafeUnit *unit;
    MsafeObject object;
} ThreadLocal;

static Lock lock;
static MsafeUnit *units;
static ThreadLocal *spare_thread_locals;

void units_lock(void) {
    lock_acquire(&lock);
}

void units_unlock(void) {
    lock_release(&lock);
}

static ThreadLocal *new_thread_local(void) {
    if (!spare_thread_locals) {
        ThreadLocal *page = system_map(PAGE_BYTES);
        for (size_t i = 1; i < PAGE_BYTES / sizeof *page; i++) page[i - 1].next = &page[i];
        spare_thread_locals = page;
    }
    ThreadLocal *record = spare_thread_locals;
    spare_thread_locals = record->next;
    return record;
}

/* Called with the lock held, from a unit's describe_thread_locals. Thread-locals inside a larger object,
 * such as the heap block that the loader gives a dlopen-ed module, keep that object's bounds. */
void __msafe_thread_local(MsafeUnit *unit, uintptr_t base, size_t size, MsafeLabel label) {
    if (shadow_extent(base).state == EXTENT_LIVE) return;
    ThreadLocal *record = new_thread_local();
    *record = (ThreadLocal){attached_thread->thread_locals, unit, {base, size, label}};
    attached_thread->thread_locals = record;
    shadow_mark(base, size);
}

static void forget(MsafeObject object) {
    if (program_has_strays) stray_origin_ends(object.base);
    shadow_forget(object.base, object.size);
}

/* Records are never unlinked, so the list can be walked without its lock. */
static Thread *first_thread(void) {
    Thread *first = threads_lock();
    threads_unlock();
    return first;
}

/* Those of one unit, or with null all. */
static void forget_thread_locals(Thread *thread, const MsafeUnit *unit) {
    for (ThreadLocal **link = &thread->thread_locals; *link;) {
        ThreadLocal *record = *link;
        if (unit && record->unit != unit) {
            link = &record->next;
            continue;
        }
        forget(record->object);
        *link = record->next;
        record->next = spare_thread_locals;
        spare_thread_locals = record;
    }
}

void units_attach(void) {
    units_lock();
    for (MsafeUnit *unit = units; unit; unit = unit->next)
        if (unit->describe_thread_locals) unit->describe_thread_locals();
    units_unlock();
}

void units_detach(Thread *thread) {
    units_lock();
    forget_thread_locals(thread, NULL);
    units_unlock();
}

/* A stray's origin, or the object that it lands in, may belong to a unit that comes later. */
static void record_static_strays(const MsafeUnit *unit) {
    for (size_t i = 0; i < unit->stray_count; i++) {
        const MsafeStaticStray *stray = &unit->strays[i];
        question_escape(&(MsafeAsk){.root = stray->origin, .offset = stray->value - stray->origin});
    }
}

/* Where the program finds a global, which may be in the executable's copy. */
static MsafeObject in_use(const MsafeObject *global) {
    uintptr_t copy = copy_of(global);
    return (MsafeObject){copy ? copy : global->base, global->size, global->label};
}

void register_loaded_unit(MsafeUnit *unit) {
    static size_t units_with_strays;
    runtime_start();
    copies_find();
    bool attached = current_thread() != NULL;
    units_lock();
    unit->next = units;
    units = unit;
    follow_add_switch(unit->follow_switch);
    frames_adapt_to(unit->flags);
    for (size_t i = 0; i < unit->global_count; i++)
        shadow_mark(in_use(&unit->globals[i]).base, unit->globals[i].size);
    if (attached && unit->describe_thread_locals) unit->describe_thread_locals();
    units_with_strays += unit->stray_count != 0;
    if (units_with_strays)
        for (const MsafeUnit *loaded = units; loaded; loaded = loaded->next) record_static_strays(loaded);
    units_unlock();
}

void __msafe_unregister_unit(MsafeUnit *unit) {
    report_code_unloaded();
    units_lock();
    MsafeUnit **link = &units;
    while (*link && *link != unit) link = &(*link)->next;
    if (*link) *link = unit->next;
    follow_remove_switch(unit->follow_switch);
    for (size_t i = 0; i < unit->global_count; i++) forget(in_use(&unit->globals[i]));
    for (Thread *thread = first_thread(); thread && unit->describe_thread_locals; thread = thread->next)
        forget_thread_locals(thread, unit);
    units_unlock();
}

static bool span_holds(const MsafeObject *object, uintptr_t address) {
    return address - object->base < msafe_span(object->size);
}

bool unit_find_object(uintptr_t address, MsafeObject *found) {
    const MsafeObject *match = NULL;
    MsafeObject global;
    threads_reap(); /* their thread-locals may have given way to other memory */
    units_lock();
    for (const MsafeUnit *unit = units; unit && !match; unit = unit->next)
        for (size_t i = 0; i < unit->global_count && !match; i++) {
            global = in_use(&unit->globals[i]);
            if (span_holds(&global, address)) match = &global;
        }
    for (const Thread *thread = first_thread(); thread; thread = thread->next)
        for (const ThreadLocal *record = thread->thread_locals; record && !match; record = record->next)
            if (span_holds(&record->object, address)) match = &record->object;
    if (match) *found = *match;
    units_unlock();
    return match != NULL;
}
