/* static/paths/decode_calls.c: decodes calls. Intrinsics that only compute, and libm's functions, become
 * orders of their own. */
#include "static/bridge.h"
#include "static/operation.h"
#include "static/paths/decoder.h"
#include "static/paths/regions.h"
#include "static/verify/modelled.h"
#include "static/verify/spec.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <string.h>

static bool calls_any(Value call, const char *const *prefixes) {
    for (; *prefixes; prefixes++)
        if (calls(call, *prefixes)) return true;
    return false;
}

#define CALLS_ANY(call, ...) calls_any(call, (const char *const[]){__VA_ARGS__, NULL})

/* ---- Ordinary calls ---- */

/* Variadic arguments lie as they would on the stack, which is where va_start is made to look for all. */
static void add_argument(Decoder *decoder, Passing *passing, Value call, unsigned position, bool variadic) {
    Value value = operand(call, position);
    LLVMAttributeRef by_value = is_pointer(value) ? call_attribute(call, position + 1, "byval") : NULL;
    LLVMTypeRef type = by_value ? LLVMGetTypeAttributeValue(by_value) : LLVMTypeOf(value);
    if (!LLVMTypeIsSized(type)) return;
    uint64_t size = LLVMABISizeOfType(decoder->code->layout, type);
    uint32_t alignment = greater(8, LLVMABIAlignmentOfType(decoder->code->layout, type));
    uint32_t start = (passing->area_size + alignment - 1) & -alignment;
    Slot slot = decoder_slot(decoder, value);
    FOR_EACH (lane, *lanes_of(decoder, value))
        POOL_APPEND(passing->arguments,
                    (Argument){slot++, lane->width, position, start + lane->offset / 8, by_value ? size : 0});
    if (variadic)
        passing->area_size = (start + size + 7) & -8;
    else
        passing->named = passing->arguments.count;
}

static void find_member_bases(Decoder *decoder) {
    ClaimSpan claims = decoder->site->claims;
    Slot *bases = NULL;
    for (size_t i = 0; i < claims.count; i++) {
        if (claims.items[i].kind != CLAIM_MEMBER) continue;
        if (!bases) bases = pool_allocate(claims.count * sizeof *bases);
        bases[i] = decoder_slot(decoder, claims.items[i].member.base);
    }
    decoder->site->member_bases = bases;
}

static void decode_ordinary_call(Decoder *decoder, Value call) {
    Passing *passing = pool_allocate(sizeof *passing);
    unsigned named = LLVMCountParamTypes(LLVMGetCalledFunctionType(call));
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
        add_argument(decoder, passing, call, i, i >= named);
    LIST(uint8_t) widths = {0};
    FOR_EACH (lane, *lanes_of(decoder, call)) POOL_APPEND(widths, lane->width);
    passing->result_widths = widths.items;
    passing->result_count = widths.count;
    find_member_bases(decoder);
    Value callee = LLVMGetCalledValue(call);
    EMIT(decoder, DO_CALL, .result = decoder_slot(decoder, call),
         .a = LLVMIsAInlineAsm(callee) ? NO_SLOT : decoder_slot(decoder, callee), .detail = passing);
}

/* Assembly without instructions is a barrier to the compiler, and may hand a value through. */
static bool decode_barrier(Decoder *decoder, Value call) {
    Value assembly = LLVMIsAInlineAsm(LLVMGetCalledValue(call));
    size_t length = 0;
    if (!assembly || !LLVMGetInlineAsmAsmString(assembly, &length) || length) return false;
    const char *constraints = LLVMGetInlineAsmConstraintString(assembly, &length);
    if (lanes_of(decoder, call)->count && !starts_with(constraints, "=r,0")) return false;
    EMIT(decoder, DO_PROBE, .b = decoder_constant(decoder, word(0)), .a = decoder_constant(decoder, word(0)));
    if (lanes_of(decoder, call)->count) decode_copy(decoder, call, operand(call, 0));
    return true;
}

/* ---- Mathematics ---- */

static const char *float_suffix(LLVMTypeRef type) {
    if (LLVMGetTypeKind(type) == LLVMVectorTypeKind) type = LLVMGetElementType(type);
    switch (LLVMGetTypeKind(type)) {
    case LLVMFloatTypeKind: return "f";
    case LLVMDoubleTypeKind: return "";
    case LLVMX86_FP80TypeKind: return "l";
    default: return NULL;
    }
}

/* The search runs on the same libm as the program. */
static bool decode_mathematics(Decoder *decoder, Value call) {
    static void *libm;
    Value callee = callee_of(call);
    const char *suffix = float_suffix(LLVMTypeOf(call));
    unsigned count = LLVMGetNumArgOperands(call);
    if (!callee || !LLVMIsDeclaration(callee) || !suffix || count < 1 || count > 2) return false;
    for (unsigned i = 0; i < count; i++)
        if (LLVMTypeOf(operand(call, i)) != LLVMTypeOf(call)) return false;
    const char *name = name_of(callee);
    if (LLVMGetIntrinsicID(callee)) {
        name += strlen("llvm.");
        name = starts_with(name, "minnum.") ? "fmin." : starts_with(name, "maxnum.") ? "fmax." : name;
        name = arena_print(&decoder->arena, "%.*s%s", (int)strcspn(name, "."), name, suffix);
    } else if (!call_is_inert(call)) {
        return false;
    }
    if (!libm) libm = dlopen(LIBM_SO, RTLD_LAZY);
    const void *function = libm ? dlsym(libm, name) : NULL;
    if (function) decode_lanewise(decoder, call, (Order){.action = DO_MATH, .detail = function}, count);
    return function;
}

static void decode_multiply_add(Decoder *decoder, Value call) {
    size_t first = decoder->orders.count;
    decode_lanewise(decoder, call, (Order){.action = DO_HOST, .variant = LLVMFMul}, 3);
    for (size_t i = first, end = decoder->orders.count; i < end; i++) {
        Order sum = decoder->orders.items[i];
        sum.variant = LLVMFAdd, sum.a = sum.result, sum.b = sum.c;
        decoder_emit(decoder, sum);
    }
}

static bool decode_checked_arithmetic(Decoder *decoder, Value call) {
    const char *name = name_of(callee_of(call)) + strlen("llvm.");
    if (!strstr(name, ".with.overflow.") || !is_scalar(operand(call, 0))) return false;
    Operation operation = name[1] == 'a' ? OP_ADD : name[1] == 's' ? OP_SUB : OP_MUL;
    Order order = {DO_APPLY,
                   operation,
                   width_of(operand(call, 0)),
                   .result = decoder_slot(decoder, call),
                   .a = operand_slot(decoder, call, 0),
                   .b = operand_slot(decoder, call, 1)};
    decoder_emit(decoder, order);
    order.action = DO_OVERFLOWS, order.result++, order.number = name[0] == 's' ? VIEW_SIGNED : VIEW_UNSIGNED;
    decoder_emit(decoder, order);
    return true;
}

/* ---- Other intrinsics ---- */

static bool decode_intrinsic(Decoder *decoder, Value call) {
    Operation operation = OP_ADD;
    if (CALLS_ANY(call, "llvm.dbg.", "llvm.assume", "llvm.prefetch", "llvm.va_end", "llvm.var.annotation"))
        return true;
    if (calls(call, "llvm.lifetime."))
        EMIT(decoder, DO_SCOPE, calls(call, "llvm.lifetime.start") ? LIFE_ALIVE : LIFE_OUT_OF_SCOPE,
             .a = decoder_slot(decoder, bridge_marked_pointer(call)));
    else if (calls(call, "llvm.threadlocal."))
        decode_lanewise(decoder, call, (Order){.action = DO_THREAD_LOCAL}, 1);
    else if (CALLS_ANY(call, "llvm.expect.", "llvm.ptr.annotation", "llvm.annotation", "llvm.launder."))
        decode_copy(decoder, call, operand(call, 0));
    else if (calls(call, "llvm.ptrmask"))
        decode_lanewise(decoder, call, (Order){.action = DO_APPLY, .variant = OP_AND}, 2);
    else if (operation_of(call, &operation))
        decode_lanewise(decoder, call, (Order){.action = DO_APPLY, .variant = operation},
                        operation < OP_CTLZ ? 2 : 1);
    else if (calls(call, "llvm.fsh"))
        decode_lanewise(decoder, call, (Order){.action = DO_FUNNEL, .variant = calls(call, "llvm.fshl")}, 3);
    else if (calls(call, "llvm.fmuladd."))
        decode_multiply_add(decoder, call);
    else if (calls(call, "llvm.is.fpclass."))
        decode_lanewise(decoder, call,
                        (Order){.action = DO_CLASSIFY, .number = LLVMConstIntGetZExtValue(operand(call, 1))},
                        1);
    else if (CALLS_ANY(call, "llvm.trap", "llvm.ubsantrap"))
        EMIT(decoder, .action = DO_STOP);
    else if (decode_checked_arithmetic(decoder, call))
        return true;
    else if (passes_any_pointer(call) ||
             CALLS_ANY(call, "llvm.stacksave", "llvm.bswap.i16", "llvm.bswap.i32", "llvm.bswap.i64"))
        return false;
    else
        decode_guess(decoder, call);
    return true;
}

static void decode_pseudo_instruction(Decoder *decoder, Value call) {
    Order order = {.a = operand_slot(decoder, call, 0), .b = operand_slot(decoder, call, 1)};
    if (calls(call, PROBE_NAME)) {
        MsafeUse use = (MsafeUse)LLVMConstIntGetZExtValue(operand(call, 2));
        if (use != MSAFE_ESCAPE)
            EMIT(decoder, DO_PROBE, .a = order.a, .b = order.b, .number = use == MSAFE_WRITE);
    } else if (calls(call, MEMBER_NAME) && decoder->site->claims.count) {
        EMIT(decoder, DO_MEMBER, .a = order.a, .b = order.b, .c = operand_slot(decoder, call, 2),
             .number = decoder->site->claims.items->member.limit);
    }
}

void decode_call(Decoder *decoder, Value call) {
    Value callee = callee_of(call);
    if (calls(call, PSEUDO_PREFIX))
        decode_pseudo_instruction(decoder, call);
    else if (!decode_barrier(decoder, call) && !decode_mathematics(decoder, call) &&
             !(callee && LLVMGetIntrinsicID(callee) && decode_intrinsic(decoder, call)))
        decode_ordinary_call(decoder, call);
}
