/* static/calls.c: matches calls with libc's functions. A program may give a libc name another meaning, so
 * the type has to match too, and a function that the module defines is never taken for libc's. */
#include "static/calls.h"

#include <string.h>

static char type_letter(LLVMTypeRef type) {
    switch (LLVMGetTypeKind(type)) {
    case LLVMVoidTypeKind: return 'v';
    case LLVMPointerTypeKind: return 'p';
    case LLVMFloatTypeKind: return 'f';
    case LLVMDoubleTypeKind: return 'd';
    case LLVMX86_FP80TypeKind: return 'x';
    case LLVMIntegerTypeKind:
        if (LLVMGetIntTypeWidth(type) == 32) return 'i';
        return LLVMGetIntTypeWidth(type) == 64 ? 'z' : '?';
    default: return '?';
    }
}

static bool has_signature(LLVMTypeRef type, const char *signature) {
    enum { MAX_PARAMETERS = 12 };
    LLVMTypeRef parameters[MAX_PARAMETERS];
    char text[MAX_PARAMETERS + sizeof "v:."] = {type_letter(LLVMGetReturnType(type)), ':'};
    unsigned count = LLVMCountParamTypes(type);
    if (count > MAX_PARAMETERS) return false;
    LLVMGetParamTypes(type, parameters);
    for (unsigned i = 0; i < count; i++) text[2 + i] = type_letter(parameters[i]);
    if (LLVMIsFunctionVarArg(type)) text[2 + count] = '.';
    return strcmp(text, signature) == 0;
}

static bool may_be_libc(Value function) {
    return function && !LLVMGetIntrinsicID(function) && LLVMGetFunctionCallConv(function) == LLVMCCallConv &&
           (LLVMGetLinkage(function) == LLVMAvailableExternallyLinkage ||
            (LLVMIsDeclaration(function) && LLVMGetLinkage(function) == LLVMExternalLinkage));
}

static const Contract *contract_matching(Value function, LLVMTypeRef type) {
    const Contract *contract = contract_named(name_of(function));
    return contract && has_signature(type, contract->signature) ? contract : NULL;
}

const Contract *contract_of_function(Value function) {
    return may_be_libc(function) ? contract_matching(function, LLVMGlobalGetValueType(function)) : NULL;
}

const Contract *contract_replaced_by(Value function) {
    bool exported = !LLVMIsDeclaration(function) && LLVMGetLinkage(function) == LLVMExternalLinkage;
    return exported ? contract_matching(function, LLVMGlobalGetValueType(function)) : NULL;
}

const Contract *contract_of_call(Value call) {
    Value callee = callee_of(call);
    return may_be_libc(callee) ? contract_matching(callee, LLVMGetCalledFunctionType(call)) : NULL;
}

bool contract_only_reads(const Contract *contract, unsigned position) {
    bool listed = false;
    for (size_t i = 0; i < CONTRACT_MAX_ACCESSES && contract->accesses[i].length != LENGTH_END; i++) {
        if (contract->accesses[i].pointer != position) continue;
        if (contract->accesses[i].writes) return false;
        listed = true;
    }
    return listed;
}

/* A musttail call must keep its type. */
bool call_is_wrapped(Value call) {
    const Contract *contract = contract_of_call(call);
    return contract && !(contract->flags & CONTRACT_CHECKED_INLINE) && !is_must_tail_call(call);
}

bool call_allocates(Value call, Value *count, Value *unit) {
    static const struct {
        const char *name, *signature;
        int count, unit;
    } allocators[] = {
        {"malloc", "p:z", 0, -1},         {"calloc", "p:zz", 0, 1},    {"realloc", "p:pz", 1, -1},
        {"aligned_alloc", "p:zz", 1, -1}, {"memalign", "p:zz", 1, -1}, {"reallocarray", "p:pzz", 1, 2},
    };
    Value callee = callee_of(call);
    if (!may_be_libc(callee)) return false;
    for (size_t i = 0; i < sizeof allocators / sizeof *allocators; i++) {
        if (strcmp(name_of(callee), allocators[i].name) != 0 ||
            !has_signature(LLVMGetCalledFunctionType(call), allocators[i].signature))
            continue;
        *count = operand(call, allocators[i].count);
        *unit = allocators[i].unit < 0 ? NULL : operand(call, allocators[i].unit);
        return true;
    }
    return false;
}

bool call_frees(Value call) {
    Value callee = callee_of(call);
    return may_be_libc(callee) && strcmp(name_of(callee), "free") == 0 &&
           has_signature(LLVMGetCalledFunctionType(call), "v:p");
}

bool call_is_allocation(Value call) {
    Value count = NULL;
    Value unit = NULL;
    return call_allocates(call, &count, &unit);
}

bool call_may_report(Value call) {
    Value callee = callee_of(call);
    return may_be_libc(callee) &&
           (strcmp(name_of(callee), "free") == 0 || call_is_allocation(call) || contract_of_call(call));
}

bool call_returns_twice(Value call) {
    return is_call(call) &&
           (call_attribute(call, FUNCTION_INDEX, "returns_twice") || calls(call, "llvm.eh.sjlj.setjmp"));
}

bool has_call_that_returns_twice(Value function) {
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (instruction, block)
            if (call_returns_twice(instruction)) return true;
    return false;
}

static bool is_mathematics(const char *name, LLVMTypeRef type) {
    static const char *const names[] = {"sqrt",  "cbrt", "pow",  "exp",  "exp2",  "log",  "log2",
                                        "log10", "sin",  "cos",  "tan",  "asin",  "acos", "atan",
                                        "atan2", "sinh", "cosh", "tanh", "hypot", "fmod"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (!starts_with(name, names[i])) continue;
        const char *suffix = name + strlen(names[i]);
        if (!*suffix && (has_signature(type, "d:d") || has_signature(type, "d:dd"))) return true;
        if (strcmp(suffix, "f") == 0 && (has_signature(type, "f:f") || has_signature(type, "f:ff")))
            return true;
    }
    return false;
}

bool call_traces_coverage(Value call) {
    return may_be_libc(callee_of(call)) && calls(call, "__sanitizer_cov_trace_");
}

bool call_is_inert(Value call) {
    static const struct {
        const char *name, *signature;
    } functions[] = {
        {"__errno_location", "p:"},
        {"__ctype_b_loc", "p:"},
        {"__ctype_tolower_loc", "p:"},
        {"__ctype_toupper_loc", "p:"},
        {"tolower", "i:i"},
        {"toupper", "i:i"},
        {"malloc", "p:z"},
        {"calloc", "p:zz"},
        {"aligned_alloc", "p:zz"},
        {"rand", "i:"},
        {"random", "z:"},
        {"drand48", "d:"},
        {"ldexp", "d:di"},
        {"lround", "z:d"},
    };
    Value callee = callee_of(call);
    if (!may_be_libc(callee)) return false;
    LLVMTypeRef type = LLVMGetCalledFunctionType(call);
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++)
        if (strcmp(name_of(callee), functions[i].name) == 0)
            return has_signature(type, functions[i].signature);
    return call_traces_coverage(call) || is_mathematics(name_of(callee), type);
}
