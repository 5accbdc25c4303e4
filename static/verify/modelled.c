/* static/verify/modelled.c: goes by names and types alone. */
#include "static/verify/modelled.h"

#include <string.h>

const char *without_standard_prefix(const char *name) {
    return starts_with(name, "__isoc99_") || starts_with(name, "__isoc23_") ? name + strlen("__isoc99_")
                                                                            : name;
}

bool model_is_for(const char *model, const char *name) {
    return model[strlen(model) - 1] == '.' ? starts_with(name, model) : strcmp(name, model) == 0;
}

bool passes_any_pointer(Value call) {
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++) {
        LLVMTypeRef type = LLVMTypeOf(operand(call, i));
        if (LLVMGetTypeKind(type) == LLVMVectorTypeKind) type = LLVMGetElementType(type);
        if (LLVMGetTypeKind(type) == LLVMPointerTypeKind) return true;
    }
    return false;
}
