/* instrument/account.c: the statistics line, the remarks, and the counters of executed accesses.
 * Escapes are left out of all three: they are bookkeeping, and never an error. */
#include "instrument/account.h"

#include "instrument/shared/remark.h"
#include "static/bridge.h"
#include "static/order.h"
#include "static/prove.h"

#include <string.h>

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

static const char *copy_of(Arena *arena, BridgeText text) {
    return text.length ? arena_print(arena, "%.*s", (int)text.length, text.at) : "";
}

static SourcePlace place_of_function(Value function) {
    unsigned file_length = 0, folder_length = 0;
    const char *file = LLVMGetDebugLocFilename(function, &file_length);
    const char *folder = LLVMGetDebugLocDirectory(function, &folder_length);
    return (SourcePlace){.folder = {folder, folder_length},
                         .file = {file, file_length},
                         .line = LLVMGetDebugLocLine(function)};
}

static void locate(Arena *arena, Remark *remark, Value access) {
    Value located = nearest_with_line(access);
    SourcePlace place = bridge_source_place(located);
    if (!place.line) place = place_of_function(function_of(access));
    remark->folder = copy_of(arena, place.folder);
    remark->file = copy_of(arena, place.file);
    remark->origin = place.function.length ? copy_of(arena, place.function) : remark->function;
    remark->line = place.line;
    remark->column = place.column;
    remark->is_approximate = located != access && opcode_of(located) != LLVMGetElementPtr;
}

static void add_remark(Account *account, const Procedure *procedure, const Access *access) {
    Arena *arena = &account->arena;
    bool is_kept = access->verdict == VERDICT_CHECKED;
    const char *reason = is_kept ? why_checked(account, procedure, access) : access->reason;
    Remark remark = {.function = arena_print(arena, "%s", name_of(procedure->flow.function)),
                     .access = size_in_words(arena, access),
                     .verdict = access->verdict,
                     .prover = is_kept ? "" : access->prover,
                     .reason = arena_print(arena, "%s", reason ? reason : ""),
                     .order = account->remarks.count};
    locate(arena, &remark, access->at);
    APPEND(arena, account->remarks, remark);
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
        if (account->flags->explain || account->flags->records) add_remark(account, procedure, access);
    }
}

static int by_position(const void *left, const void *right) {
    const Remark *first = left;
    const Remark *second = right;
    int order = strcmp(first->file, second->file);
    if (!order) order = compare_numbers(first->line, second->line);
    if (!order) order = compare_numbers(first->column, second->column);
    return order ? order : compare_numbers(first->order, second->order);
}

static void print_remark(const Remark *remark) {
    (void)fprintf(stderr, "%s:%u:%u: remark: %s in %s: %s%s%s%s%s [-fmsafe-explain]\n",
                  *remark->file ? remark->file : "<unknown>", remark->line,
                  remark->column ? remark->column : 1, remark->access, remark->function,
                  verdict_name(remark->verdict), *remark->prover ? " by " : "", remark->prover,
                  *remark->reason ? ": " : "", remark->reason);
}

void account_close(Account *account, LLVMModuleRef module) {
    SORT(account->remarks, by_position);
    FOR_EACH (remark, account->remarks) {
        if (account->flags->explain) print_remark(remark);
        if (account->flags->records) remark_write(stdout, remark);
    }
    if (account->flags->records) fflush(stdout);
    size_t length = 0;
    const char *file = LLVMGetSourceFileName(module, &length);
    if (account->flags->stats)
        (void)fprintf(stderr, "msafe: %.*s: " VERDICTS_FORMAT "\n", (int)length, file,
                      VERDICTS_ARGUMENTS(account->verdicts));
    arena_release(&account->arena);
}
