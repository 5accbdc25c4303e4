/* static/access.c: lists what each instruction reads, writes and lets escape. */
#include "static/access.h"

typedef struct {
    Arena *arena;
    LLVMTargetDataRef layout;
    const Roots *roots;
    AccessList accesses;
} Finder;

static void add(Finder *finder, Access access) {
    uint64_t size = 0;
    access.pointer = operand(access.at, access.position);
    if (!is_pointer(access.pointer)) return;
    if (access.count && LLVMIsAConstantInt(access.count) &&
        !__builtin_mul_overflow(access.unit, LLVMConstIntGetZExtValue(access.count), &size)) {
        access.unit = size;
        access.count = NULL;
    }
    APPEND(finder->arena, finder->accesses, access);
}

static void add_typed(Finder *finder, Value at, unsigned pointer, MsafeUse use, LLVMTypeRef type) {
    add(finder,
        (Access){
            .at = at, .position = pointer, .use = use, .unit = LLVMStoreSizeOfType(finder->layout, type)});
}

static void add_block(Finder *finder, Value call, unsigned pointer, MsafeUse use) {
    add(finder, (Access){.at = call, .position = pointer, .use = use, .unit = 1, .count = operand(call, 2)});
}

static void add_contract(Finder *finder, Value call, const Contract *contract) {
    for (size_t i = 0; i < CONTRACT_MAX_ACCESSES && contract->accesses[i].length != LENGTH_END; i++) {
        const ContractAccess *row = &contract->accesses[i];
        bool counted = row->length == LENGTH_ARGUMENT || row->length == LENGTH_AT_MOST;
        if (row->pointer >= LLVMGetNumArgOperands(call)) continue;
        add(finder, (Access){.at = call,
                             .position = row->pointer,
                             .use = row->writes ? MSAFE_WRITE : MSAFE_READ,
                             .unit = row->unit,
                             .count = counted ? operand(call, row->count) : NULL,
                             .wrapped = contract->flags & CONTRACT_CHECKED_INLINE ? NULL : row});
    }
}

static void add_call(Finder *finder, Value call) {
    const size_t va_list_size = 24;
    const Contract *contract = contract_of_call(call);
    if (LLVMIsAMemIntrinsic(call)) {
        if (!LLVMIsAMemSetInst(call)) add_block(finder, call, 1, MSAFE_READ);
        add_block(finder, call, 0, MSAFE_WRITE);
    } else if (calls(call, PROBE_NAME)) {
        MsafeUse use = (MsafeUse)LLVMConstIntGetZExtValue(operand(call, 2));
        add(finder, (Access){.at = call, .position = 0, .use = use, .unit = 1, .count = operand(call, 1)});
    } else if (calls(call, "llvm.va_start") || calls(call, "llvm.va_copy")) {
        add(finder, (Access){.at = call, .position = 0, .use = MSAFE_WRITE, .unit = va_list_size});
    } else if (contract && (contract->flags & CONTRACT_CHECKED_INLINE || call_is_wrapped(call))) {
        add_contract(finder, call, contract);
    }
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++) {
        LLVMAttributeRef copied = is_pointer(operand(call, i)) ? call_attribute(call, i + 1, "byval") : NULL;
        if (copied) add_typed(finder, call, i, MSAFE_READ, LLVMGetTypeAttributeValue(copied));
    }
}

static void add_reads_and_writes(Finder *finder, Value at) {
    switch (opcode_of(at)) {
    case LLVMLoad: add_typed(finder, at, 0, MSAFE_READ, LLVMTypeOf(at)); break;
    case LLVMStore: add_typed(finder, at, 1, MSAFE_WRITE, LLVMTypeOf(operand(at, 0))); break;
    case LLVMAtomicRMW:
    case LLVMAtomicCmpXchg: add_typed(finder, at, 0, MSAFE_WRITE, LLVMTypeOf(operand(at, 1))); break;
    default:
        if (is_call(at)) add_call(finder, at);
    }
}

void accesses_append(Arena *arena, LLVMTargetDataRef layout, Value instruction, AccessList *accesses) {
    Finder finder = {arena, layout, NULL, *accesses};
    add_reads_and_writes(&finder, instruction);
    if (finder.accesses.count > accesses->count && !has_metadata(instruction, "nosanitize"))
        *accesses = finder.accesses;
}

enum { MAX_MEASURING_STEPS = 3 };

/* Whether an address is only compared, or subtracted from another, after at most `depth` operations. */
static bool is_only_measured(Value address, int depth) {
    FOR_USES (use, address) {
        Value user = LLVMGetUser(use);
        LLVMOpcode opcode = opcode_of(user);
        bool difference = opcode == LLVMSub && operand(user, 1) == address;
        difference |= opcode == LLVMSub && opcode_of(operand(user, 1)) == LLVMPtrToInt;
        if (opcode == LLVMICmp || difference || opcode == LLVMTrunc) continue;
        if (depth == 0 ||
            (opcode != LLVMAdd && opcode != LLVMSub && opcode != LLVMAnd && opcode != LLVMXor) ||
            !is_only_measured(user, depth - 1))
            return false;
    }
    return true;
}

static bool call_lets_escape(Value call, unsigned index) {
    Value callee = callee_of(call);
    if (index >= LLVMGetNumArgOperands(call) || call_attribute(call, index + 1, "byval")) return false;
    if (callee && (LLVMGetIntrinsicID(callee) || calls(call, PSEUDO_PREFIX))) return false;
    const Contract *contract = contract_of_call(call);
    return !contract || contract->flags & CONTRACT_KEEPS_POINTERS ||
           (contract->flags & CONTRACT_RETURNS_ARGUMENT && LLVMGetFirstUse(call));
}

bool pointer_escapes(Value user, unsigned index) {
    switch (opcode_of(user)) {
    case LLVMLoad:
    case LLVMGetElementPtr:
    case LLVMPHI:
    case LLVMSelect:
    case LLVMFreeze:
    case LLVMICmp: return false;
    case LLVMStore: return index == 0 && !has_metadata(user, UNREAD_STORE_METADATA);
    case LLVMAtomicRMW: return index == 1;
    case LLVMAtomicCmpXchg: return index == 2;
    case LLVMPtrToInt:
        return !has_metadata(user, "nosanitize") && !is_only_measured(user, MAX_MEASURING_STEPS);
    default: return !is_call(user) || call_lets_escape(user, index);
    }
}

/* A root needs no test: if it is a stray, that was recorded when it became one. */
static void add_escapes(Finder *finder, Value at) {
    for (unsigned i = 0; i < operand_count(at); i++) {
        Value pointer = operand(at, i);
        if (is_pointer(pointer) && !is_own_root(finder->roots, pointer) && pointer_escapes(at, i))
            add(finder, (Access){.at = at, .position = i, .use = MSAFE_ESCAPE});
    }
}

AccessList accesses_find(Arena *arena, LLVMTargetDataRef layout, const Flow *flow, const Roots *roots) {
    Finder finder = {arena, layout, roots, {0}};
    bool checked = !function_attribute(flow->function, FUNCTION_INDEX, UNCHECKED_ATTRIBUTE);
    FOR_EACH (block, flow->blocks)
        FOR_INSTRUCTIONS (instruction, block->ref) {
            if (checked && !has_metadata(instruction, "nosanitize"))
                add_reads_and_writes(&finder, instruction);
            add_escapes(&finder, instruction);
        }
    return finder.accesses;
}

Access *accesses_skip(const AccessList *accesses, Access *next, Value instruction) {
    while (next && next != accesses->items + accesses->count && next->at == instruction) next++;
    return next;
}
