/* instrument/account.c: the statistics line, the remarks, and the counters of executed accesses.
 * Escapes are left out of all three: they are bookkeeping, and never an error. */
#include "instrument/account.h"

#include "static/prove.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Remark {
    const char *file;
    unsigned line, column;
    size_t order; /* keeps the sort stable */
    const char *text;
} Remark;

static const char *size_in_words(Arena *arena, const Access *access) {
    const char *use = access->use == MSAFE_WRITE ? "write" : "read";
    const char *size = access->count || !access_has_size(access)
                           ? ""
                           : arena_print(arena, "%llu-byte ", (unsigned long long)access->unit);
    const Contract *contract = contract_of_call(access->at);
    return arena_print(arena, "%s%s%s%s", size, use, contract ? " by " : "", contract ? contract->name : "");
}

static const char *why_checked(const Account *account, const Procedure *procedure, const Access *access) {
    Value root = root_of(&procedure->roots, access->pointer);
    if (account->flags->prune == PRUNE_NONE) return "pruning is off";
    if (access->reason) return access->reason;
    if (access->wrapped) return "how far the function reaches is known only at run time";
    if (known_object(procedure->program->layout, root).kind != OBJECT_UNKNOWN)
        return "no prover could show that it stays within a live object";
    if (LLVMIsAArgument(root)) return "its pointer is an argument, to an object of unknown size";
    if (LLVMIsAGlobalValue(root)) return "the linker decides the size of its global";
    if (is_call(root)) return "its pointer is a call's result, to an object of unknown size";
    if (opcode_of(root) == LLVMLoad) return "its pointer was loaded from memory, so its object is unknown";
    return "its pointer may belong to any of several objects";
}

static const char *verdict_in_words(Account *account, const Procedure *procedure, const Access *access) {
    static const char *const verdicts[] = {
        [VERDICT_PROVED] = "proved", [VERDICT_MERGED] = "merged", [VERDICT_HOISTED] = "hoisted"};
    if (access->verdict == VERDICT_CHECKED)
        return arena_print(&account->arena, "checked: %s", why_checked(account, procedure, access));
    return arena_print(&account->arena, "%s by %s%s%s", verdicts[access->verdict], access->prover,
                       access->reason ? ": " : "", access->reason ? access->reason : "");
}

static void add_remark(Account *account, const Procedure *procedure, const Access *access) {
    Arena *arena = &account->arena;
    Value located = nearest_with_line(access->at);
    unsigned column = LLVMGetDebugLocColumn(located);
    if (!LLVMGetDebugLocLine(located)) located = procedure->flow.function;
    unsigned length = 0;
    const char *file = LLVMGetDebugLocFilename(located, &length);
    APPEND(arena, account->remarks,
           (Remark){length ? arena_print(arena, "%.*s", (int)length, file) : "<unknown>",
                    LLVMGetDebugLocLine(located), column ? column : 1, account->remarks.count,
                    arena_print(arena, "%s in %s: %s", size_in_words(arena, access),
                                name_of(procedure->flow.function),
                                verdict_in_words(account, procedure, access))});
}

/* Threads may lose each other's counts; the shares stay about right. */
static void emit_count(Emitter *emitter, const Access *access) {
    const char *name = RUNTIME(__msafe_executed);
    Value counters = LLVMGetNamedGlobal(emitter->module, name);
    if (!counters)
        counters = LLVMAddGlobal(emitter->module, LLVMArrayType2(emitter->i64, VERDICT_COUNT), name);
    emit_before(emitter, access->at);
    Value counter = emit_offset(emitter, counters, word(emitter, access->verdict * sizeof(uint64_t)));
    Value count = LLVMBuildLoad2(emitter->builder, emitter->i64, counter, "");
    LLVMBuildStore(emitter->builder, emit_with_constant(emitter, LLVMAdd, count, 1), counter);
}

void account_for(Account *account, Emitter *emitter, const Procedure *procedure, const Map *copies) {
    FOR_EACH (access, procedure->accesses) {
        if (access->use == MSAFE_ESCAPE) continue;
        if (account->flags->count) emit_count(emitter, access);
        if (map_get(copies, access->at)) continue;
        account->verdicts[access->verdict]++;
        if (account->flags->explain) add_remark(account, procedure, access);
    }
}

static int by_position(const void *left, const void *right) {
    const Remark *first = left;
    const Remark *second = right;
    int files = strcmp(first->file, second->file);
    if (files) return files;
    if (first->line != second->line) return first->line < second->line ? -1 : 1;
    if (first->column != second->column) return first->column < second->column ? -1 : 1;
    return (first->order > second->order) - (first->order < second->order);
}

void account_close(Account *account, LLVMModuleRef module) {
    if (account->remarks.count)
        qsort(account->remarks.items, account->remarks.count, sizeof(Remark), by_position);
    FOR_EACH (remark, account->remarks)
        (void)fprintf(stderr, "%s:%u:%u: remark: %s [-fmsafe-explain]\n", remark->file, remark->line,
                      remark->column, remark->text);
    size_t length = 0;
    const char *file = LLVMGetSourceFileName(module, &length);
    if (account->flags->stats)
        (void)fprintf(stderr, "msafe: %.*s: " VERDICTS_FORMAT "\n", (int)length, file,
                      VERDICTS_ARGUMENTS(account->verdicts));
    arena_release(&account->arena);
}
