/* tools/msafe/check/outcome.c: turns claims into diagnostics. A place gets one error of each kind, or else
 * one warning, however many claims were made there. */
#include "tools/msafe/check/outcome.h"

#include "instrument/emit/emit.h"
#include "static/order.h"
#include "tools/common/fail.h"
#include "tools/common/words.h"

#include <inttypes.h>
#include <llvm-c/DebugInfo.h>
#include <stdlib.h>
#include <string.h>

const StandingName standing_names[] = {{STANDING_PROVED, "proved"},
                                       {STANDING_UNPROVED, "unproved"},
                                       {STANDING_FAILING, "failing"},
                                       {STANDING_UNREACHABLE, "unreachable"}};

static const char *copy_of(const char *text, size_t length) {
    return allocated(strndup(text ? text : "", length));
}

/* A file from the command line keeps its spelling. One of a compilation database is named from here. */
static const char *file_of(Value subject) {
    unsigned length = 0;
    const char *text = LLVMGetDebugLocFilename(subject, &length);
    const char *file = copy_of(text, length);
    text = LLVMGetDebugLocDirectory(subject, &length);
    if (!*file) return "<unknown>";
    if (!length || text[0] != '/') return file;
    return path_from_here(path_from(copy_of(text, length), file));
}

/* Clang places the branches of `a || b` at the operator and at `a`, which says little of what they test. */
static Value most_telling(Value instruction) {
    bool decides = is_two_way_branch(instruction);
    Value comparison = decides ? LLVMIsACmpInst(LLVMGetCondition(instruction)) : NULL;
    return comparison && LLVMGetNextInstruction(comparison) == instruction ? comparison : instruction;
}

/* Linking tells static functions of one name apart by a suffix. */
Location location_of_function(Value function) {
    return (Location){file_of(function), copy_of(name_of(function), strcspn(name_of(function), ".")),
                      LLVMGetDebugLocLine(function), 0};
}

Location location_of(Value instruction) {
    Location whole = location_of_function(function_of(instruction));
    Value near = nearest_with_line(most_telling(instruction));
    if (!near || !LLVMGetDebugLocLine(near)) return whole;
    return (Location){file_of(near), whole.function, LLVMGetDebugLocLine(near), LLVMGetDebugLocColumn(near)};
}

/* Of llvm.memcpy.p0.p0.i64, memcpy. */
static const char *callee_name(Value call) {
    Value callee = callee_of(call);
    if (!callee || starts_with(name_of(callee), PSEUDO_PREFIX)) return NULL;
    const Contract *contract = contract_of_call(call);
    const char *name = contract ? contract->name : name_of(callee);
    const char *intrinsic = after_prefix(name, "llvm.");
    if (intrinsic) name = intrinsic;
    return copy_of(name, strcspn(name, "."));
}

static const char *access_phrase(const Access *access) {
    const char *verb = access->use == MSAFE_WRITE ? "write" : "read";
    const char *callee = callee_name(access->at);
    if (callee) return formatted("the %s by %s is safe", verb, callee);
    if (access->count) return formatted("this %s is safe", verb);
    return formatted("this %" PRIu64 "-byte %s is safe", access->unit, verb);
}

static const char *call_phrase(Value call) {
    const char *callee = callee_name(call);
    if (callee) return formatted("this call of %s is safe", callee);
    return LLVMIsAInlineAsm(LLVMGetCalledValue(call)) ? "this assembly is safe"
                                                      : "this indirect call is safe";
}

static const char *requirement_phrase(Value call) {
    Value text = LLVMIsAGlobalVariable(operand(call, 0));
    size_t length = 0;
    if (!text || !LLVMIsAConstantDataSequential(LLVMGetInitializer(text))) return "the requirement holds";
    return formatted("the requirement '%s' holds", LLVMGetAsString(LLVMGetInitializer(text), &length));
}

static const char *claim_phrase(const Claim *claim) {
    switch (claim->kind) {
    case CLAIM_ACCESS: return access_phrase(claim->access);
    case CLAIM_MEMBER: return formatted("this access stays in the array member '%s'", claim->member.name);
    case CLAIM_REQUIREMENT: return requirement_phrase(claim->at);
    default: return call_phrase(claim->at);
    }
}

static Diagnostic diagnostic_of(const Claim *claim) {
    Diagnostic diagnostic = {.location = location_of(claim->at), .claim = claim};
    if (claim->standing == STANDING_FAILING) {
        diagnostic.example = claim->example;
        diagnostic.kind =
            claim->kind == CLAIM_REQUIREMENT ? BROKEN_CONTRACT_KIND : kind_name(claim->example->kind);
        diagnostic.message = claim->example->text;
    } else {
        diagnostic.kind = UNPROVED_KIND;
        diagnostic.message = formatted("cannot prove that %s%s%s", claim_phrase(claim),
                                       claim->reason ? ": " : "", claim->reason ? claim->reason : "");
    }
    return diagnostic;
}

/* At one place, the most telling comes first. */
static unsigned weight_of(const Diagnostic *diagnostic) {
    if (!diagnostic->example) return diagnostic->claim->reason != NULL;
    return 2U + diagnostic->example->replayable + 2U * (diagnostic->claim->refuted != NULL);
}

static int compare_diagnostics(const void *left, const void *right) {
    const Diagnostic *first = left, *second = right;
    int order = compare_locations(first->location, second->location);
    if (!order) order = compare_numbers(weight_of(second), weight_of(first));
    return order ? order : compare_numbers(first->claim->index, second->claim->index);
}

static bool is_said_already(const Outcome *outcome, const Diagnostic *next) {
    for (size_t i = outcome->diagnostics.count; i-- > 0;) {
        const Diagnostic *earlier = &outcome->diagnostics.items[i];
        if (compare_locations(earlier->location, next->location) != 0) break;
        if (!next->example || same_string(earlier->kind, next->kind)) return true;
    }
    return false;
}

Outcome outcome_of(Arena *arena, const Claims *claims, Shortfalls shortfalls) {
    Outcome outcome = {.shortfalls = shortfalls};
    LIST(Diagnostic) all = {0};
    FOR_EACH (claim, claims->all) {
        outcome.counts[claim->standing]++;
        if (claim->standing == STANDING_UNPROVED || claim->standing == STANDING_FAILING)
            APPEND(arena, all, diagnostic_of(claim));
    }
    SORT(all, compare_diagnostics);
    FOR_EACH (diagnostic, all)
        if (!is_said_already(&outcome, diagnostic)) APPEND(arena, outcome.diagnostics, *diagnostic);
    return outcome;
}

int outcome_status(const Outcome *outcome) {
    if (outcome->counts[STANDING_FAILING]) return STATUS_ERROR;
    return outcome->counts[STANDING_UNPROVED] ? STATUS_UNPROVED : STATUS_PROVED;
}

const char *refutation_of(const Diagnostic *diagnostic) {
    return formatted("%s: THE METHOD '%s' HAD CALLED THIS SAFE, which is a bug in msafe",
                     kind_name(KIND_UNSOUND_PROOF), diagnostic->claim->refuted);
}
