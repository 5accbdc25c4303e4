/* runtime/check/fault.c: finds the object that a refused access is to be reported against. */
#include "runtime/check/fault.h"

#include "runtime/carve/carve.h"
#include "runtime/carve/poison.h"
#include "runtime/check/operand.h"
#include "runtime/report/report.h"
#include "runtime/stray/follow.h"
#include "runtime/stray/stray.h"
#include "runtime/thread.h"

static THREAD_LOCAL const char *audited_prover;
static bool error_seen;

void __msafe_audit(const char *prover) {
    audited_prover = prover;
}

/* A proof holds only up to the first error, so a program that went on after one is audited no further. */
static void report(const BadAccess *access, const Object *object) {
    if (!audited_prover) {
        error_seen = true;
        report_access(access, object);
    } else if (!error_seen) {
        report_unsound_proof(access, object, audited_prover);
    }
}

/* A root that is a recorded stray is judged against its origin, unless it is plainly an honest pointer. */
static uintptr_t address_in_own_object(uintptr_t root, const BadAccess *access) {
    uintptr_t address = access->address;
    Extent origin = stray_origin(root);
    if (origin.state == EXTENT_UNKNOWN) return root;
    if (origin.state == EXTENT_DEAD)
        return extent_holds(origin, address, 1) && shadow_extent(address).state == EXTENT_DEAD ? origin.base
                                                                                               : root;
    Extent own = shadow_extent(root);
    return own.base == root && !extent_holds(own, address, access->size) ? root : origin.base;
}

/* Frames that stay on the machine stack leave their marks behind when longjmp abandons them. */
static void forget_leftover(uintptr_t address) {
    Extent leftover = shadow_extent(address);
    if (leftover.state == EXTENT_LIVE)
        shadow_forget(leftover.base, leftover.size);
    else
        shadow_forget(align_down(address, MSAFE_GRANULE), 0);
}

/* Returns whether it has dealt with the access. Only now is the size of a libc call's access known, and with
 * it whether the call is the allocator's own. */
static bool fault_in_carving(uintptr_t root, const BadAccess *access) {
    Extent origin = stray_origin(root);
    Extent owner;
    Object object = {.storage = STORAGE_NONE};
    if (program_carves && origin.state != EXTENT_LIVE) {
        if (carve_owner(root, access->address, access->size, &owner) && owner.state != EXTENT_DEAD)
            return true;
        object = carve_describe(root, access->address, access->size);
    }
    if (program_poisons && object.storage == STORAGE_NONE)
        object = poison_describe(origin.state == EXTENT_LIVE ? origin : shadow_extent(root), root,
                                 access->address, access->size);
    if (object.storage != STORAGE_NONE) report(access, &object);
    return object.storage != STORAGE_NONE;
}

/* `origin` is what a note says of the root, if anything. */
static void fault_from_root(uintptr_t root, Extent origin, const BadAccess *access) {
    if (is_near_null(root)) {
        if (!program_handles_faults()) report_null_dereference(access);
        return;
    }
    if (fault_in_carving(root, access)) return;
    uintptr_t inside = origin.state == EXTENT_LIVE ? origin.base : address_in_own_object(root, access);
    Object outline = object_outline(inside);
    if (report_repeated_access(&outline, access->caller)) return;
    Object object = object_describe(inside);
    if (object.storage != STORAGE_NONE)
        report(access, &object);
    else if (inside < MSAFE_TABLES_BEGIN || inside >= MSAFE_POOL_END)
        forget_leftover(inside & ADDRESS_MASK);
    else
        report_wild_access(access);
}

static void fault_in_object(const MsafeObject *known, const BadAccess *access) {
    Object object = object_from_label(known);
    report(access, &object);
}

static void fault_access(const MsafeAsk *ask, MsafeUse use, Caller caller) {
    BadAccess access = {ask->root + ask->offset, ask->size, use, NULL, caller};
    fault_from_root(ask->root, follow_origin(ask->source, ask->root), &access);
}

void fault_read(const MsafeAsk *ask, Caller caller) {
    fault_access(ask, MSAFE_READ, caller);
}

void fault_write(const MsafeAsk *ask, Caller caller) {
    fault_access(ask, MSAFE_WRITE, caller);
}

void fault_object(const ObjectQuestion *question, Caller caller) {
    BadAccess access = {question->base + question->offset, question->size, question->use & ~MSAFE_MAY_SCAN,
                        NULL, caller};
    fault_in_object(&(MsafeObject){question->base, question->object_size, question->label}, &access);
}

void fault_member(const MemberQuestion *question, Caller caller) {
    fault_object(&question->member, caller);
}

void fault_overlap(const OverlapQuestion *question, Caller caller) {
    report_overlap(question->destination, question->size, question->source, question->size, "memcpy", caller);
}

void operand_fault(const MsafeOperand *operand, const void *pointer, size_t size, MsafeUse use,
                   const char *function, Caller caller) {
    BadAccess access = {(uintptr_t)pointer, size, use, function, caller};
    uintptr_t root = operand ? operand->base : access.address;
    if (operand && operand->member.label && size <= operand_whole_room(operand, pointer))
        fault_in_object(&operand->member, &access);
    else if (operand && operand->label)
        fault_in_object(&(MsafeObject){operand->base, operand->size, operand->label}, &access);
    else if (size >
             operand_room_slow(root, access.address)) /* a frame that was abandoned leaves its windows */
        fault_from_root(root, follow_operand_origin(root), &access);
    follow_drop_arguments();
}
