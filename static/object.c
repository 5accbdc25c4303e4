/* static/object.c: reads objects' sizes off their definitions. A declaration's size is never believed. */
#include "static/object.h"

#include "static/bridge.h"
#include "static/calls.h"

static bool is_exempt(Value global) {
    size_t count = 0;
    LLVMValueMetadataEntry *entries = LLVMGlobalCopyAllMetadata(global, &count);
    bool exempt = false;
    for (unsigned i = 0; i < count; i++)
        exempt |= LLVMValueMetadataEntriesGetKind(entries, i) == metadata_kind(global, EXEMPT_METADATA);
    LLVMDisposeValueMetadataEntries(entries);
    return exempt;
}

bool global_has_own_bounds(Value global) {
    LLVMLinkage linkage = LLVMGetLinkage(global);

    return (linkage == LLVMExternalLinkage || linkage == LLVMInternalLinkage ||
            linkage == LLVMPrivateLinkage || linkage == LLVMWeakAnyLinkage) &&
           !LLVMIsDeclaration(global) && !has_named_section(global) && is_pointer(global) &&
           !is_exempt(global);
}

static void fold_constant(uint64_t *bytes, Value *factor) {
    if (!*factor || !LLVMIsAConstantInt(*factor) || width_of(*factor) > 64) return;
    uint64_t product = 0;
    if (__builtin_mul_overflow(*bytes, LLVMConstIntGetZExtValue(*factor), &product)) return;
    *bytes = product;
    *factor = NULL;
}

KnownObject known_object(LLVMTargetDataRef layout, Value root) {
    KnownObject object = {.bytes = 1, .definition = root};
    if (calls(root, "llvm.threadlocal.address")) object.definition = root = operand(root, 0);

    if (LLVMIsAAllocaInst(root)) {
        object.kind = OBJECT_LOCAL;
        object.bytes = LLVMABISizeOfType(layout, LLVMGetAllocatedType(root));
        object.count = operand(root, 0);
    } else if (LLVMIsAArgument(root)) {
        LLVMAttributeRef copied =
            function_attribute(LLVMGetParamParent(root), argument_position(root) + 1, "byval");
        if (!copied) return object;
        object.kind = OBJECT_BY_VALUE;
        object.bytes = LLVMABISizeOfType(layout, LLVMGetTypeAttributeValue(copied));
    } else if (LLVMIsAGlobalVariable(root)) {
        if (!global_has_own_bounds(root) || !bridge_is_final_definition(root)) return object;
        object.kind = OBJECT_GLOBAL;
        object.bytes = LLVMABISizeOfType(layout, LLVMGlobalGetValueType(root));
    } else if (call_allocates(root, &object.count, &object.unit)) {
        object.kind = OBJECT_HEAP;
    }
    fold_constant(&object.bytes, &object.count);
    fold_constant(&object.bytes, &object.unit);
    return object;
}
