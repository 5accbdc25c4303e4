/* static/paths/call.c: an access through an argument is held to its array member, if it has one, and then to
 * its object. */
#include "static/paths/call.h"

Datum *call_start_driver(Call *call, Driver *driver, size_t slot_count) {
    call->left = true;
    return frame_push_driver(call->path, call->order->site, driver, slot_count);
}

/* ---- Arguments ---- */

static const Passing *passing_of(const Call *call) {
    return call->order->detail;
}

size_t call_argument_count(const Call *call) {
    return passing_of(call)->arguments.count;
}

Datum call_argument(const Call *call, unsigned index) {
    return *frame_slot(call->path->frame, passing_of(call)->arguments.items[index].slot);
}

Datum call_pointer(const Call *call, unsigned index) {
    return resized(call_argument(call, index), 64);
}

Datum call_size(const Call *call, unsigned index) {
    return datum_without_region(call_pointer(call, index));
}

Datum call_int(const Call *call, unsigned index) {
    return resized(call_argument(call, index), 32);
}

bool call_is_null(Call *call, Datum pointer) {
    return !pointer.region && decide(call->path, equals_bits(pointer, 0));
}

bool call_result_is_used(const Call *call) {
    return !call_instruction(call) || LLVMGetFirstUse(call_instruction(call));
}

Datum call_product(Call *call, Datum a, Datum b) {
    return decide(call->path, datum_overflows(OP_MUL, VIEW_UNSIGNED, a, b)) ? word(SIZE_MAX)
                                                                            : datum_apply(OP_MUL, a, b);
}

bool call_fails(Call *call) {
    Path *path = call->path;
    if (!call_result_is_used(call) || !path_decide_rare(path)) return false;
    path_speculate(path);
    region_set_errno(path, any_value(path, 32));
    return true;
}

Datum call_refuse(Call *call, int error, Datum result) {
    region_set_errno(call->path, int_result(error));
    return result;
}

unsigned call_format_position(const Call *call) {
    LLVMTypeRef type = LLVMGlobalGetValueType(call->function);
    return LLVMCountParamTypes(type) - (LLVMIsFunctionVarArg(type) ? 1 : 2);
}

Variadics call_variadics(Call *call) {
    enum { STACK_CURSOR = 8 };
    unsigned after = call_format_position(call) + 1;
    if (LLVMIsFunctionVarArg(LLVMGlobalGetValueType(call->function)))
        return (Variadics){frame_variadic_area(call->path, call->order), (int)after};
    Datum cursor = call_read(call, NO_OPERAND, add_bits(call_pointer(call, after), STACK_CURSOR), word(8));
    return (Variadics){region_load(call->path, cursor, 8), NO_OPERAND};
}

Datum variadics_take(Call *call, Variadics *variadics, unsigned width) {
    Datum place = call_read(call, NO_OPERAND, variadics->next, word(8));
    variadics->next = add_bits(variadics->next, 8);
    variadics->operand += variadics->operand != NO_OPERAND;
    return region_load(call->path, place, width / 8);
}

/* ---- Memory ---- */

Datum call_touch(Call *call, int operand, Datum pointer, Datum size, bool writes) {
    const Site *site = call->order->site;
    for (size_t i = 0; site->member_bases && i < site->claims.count; i++) {
        Claim *claim = &site->claims.items[i];
        if (claim->kind == CLAIM_MEMBER && claim->member.operand == operand)
            judge_member(call->path, claim, pointer, size,
                         *frame_slot(call->path->frame, site->member_bases[i]));
    }
    return judge_access(call->path, (Touch){site, operand, writes}, pointer, size);
}

Datum call_read(Call *call, int operand, Datum pointer, Datum size) {
    return call_touch(call, operand, pointer, size, false);
}

Datum call_write(Call *call, int operand, Datum pointer, Datum size) {
    return call_touch(call, operand, pointer, size, true);
}

void call_store(Call *call, int operand, Datum pointer, Datum value) {
    region_store(call->path, call_write(call, operand, pointer, word(value.width / 8)), value);
}

void call_deliver(Call *call, int operand, Datum pointer, Content *bytes, Datum size) {
    region_write(call->path, call_write(call, operand, pointer, size), bytes, word(0), size);
}

void call_doubt(Call *call, int operand, const char *reason) {
    judge_doubt(call->path, (Touch){call->order->site, operand, false}, reason);
    FOR_EACH (claim, call->order->site->claims)
        if (claim->kind == CLAIM_MEMBER && claim->member.operand == operand)
            judge_doubt_all(call->path, &(Site){.claims = {claim, 1}}, reason);
}

/* A copy onto itself changes nothing, and is allowed. */
void call_require_apart(Call *call, Datum to, Datum to_size, Datum from, Datum from_size) {
    Path *path = call->path;
    if (!to.region || !from.region) return;
    if (to.region != from.region) {
        const Region *a = region_at(path, to.region);
        const Region *b = region_at(path, from.region);
        if (a->exposed_at && b->exposed_at && (a->kind == REGION_SYMBOLIC || b->kind == REGION_SYMBOLIC))
            call_doubt(call, NO_OPERAND, "the source and the destination may overlap");
        return;
    }
    Datum apart = both(at_most(to_size, minus(from, to)), at_most(from_size, minus(to, from)));
    judge_call(path, call->order->site, either(equals(to, from), apart),
               (Fault){.kind = KIND_PARAM_OVERLAP,
                       .text = "the source and the destination overlap",
                       .pointer = to,
                       .size = minus(to, from)});
}
