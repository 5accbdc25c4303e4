/* static/formats.c: reads a format with the runtime's own readers. Each pointer that it follows must be a
 * constant string, or have room at sight. */
#include "static/formats.h"

#include "runtime/libc/format.h"
#include "static/peano/peano.h"

#include <string.h>

/* Null unless the pointer is the start of a constant array that holds a terminator. */
static const char *constant_text(LLVMTargetDataRef layout, Value pointer) {
    if (!LLVMIsAGlobalVariable(pointer) || !LLVMIsGlobalConstant(pointer) ||
        known_object(layout, pointer).kind != OBJECT_GLOBAL)
        return NULL;
    Value array = LLVMIsAConstantDataSequential(LLVMGetInitializer(pointer));
    if (!array || !LLVMIsConstantString(array)) return NULL;
    size_t length = 0;
    const char *text = LLVMGetAsString(array, &length);
    return memchr(text, 0, length) ? text : NULL;
}

/* Null if the call has no such pointer. */
static Value listed_pointer(const Access *format, int argument) {
    size_t position = format->position + 1 + (size_t)argument;
    for (unsigned i = format->position + 1; i < LLVMGetNumArgOperands(format->at); i++) {
        if (!is_scalar(operand(format->at, i)) || call_attribute(format->at, i + 1, "byval")) break;
        if (i == position && is_pointer(operand(format->at, i))) return operand(format->at, i);
    }
    return NULL;
}

static bool prints_safely(const Procedure *procedure, const Access *format, FormatReader reader) {
    PrintConversion conversion;
    FormatStep step;
    while ((step = read_print_conversion(&reader, &conversion)) == FORMAT_CONVERSION) {
        if (conversion.kind == PRINT_COUNT) return false;
        if (conversion.kind != PRINT_STRING) continue;
        Value text = listed_pointer(format, conversion.argument);
        if (conversion.unit != 1 || !text || !constant_text(procedure->program->layout, text)) return false;
    }
    return step == FORMAT_END;
}

static bool scans_safely(const Procedure *procedure, const Access *format, FormatReader reader) {
    ScanConversion conversion;
    FormatStep step;
    while ((step = read_scan_conversion(&reader, &conversion)) == FORMAT_CONVERSION) {
        Access store = {.at = format->at,
                        .pointer = listed_pointer(format, conversion.argument),
                        .use = MSAFE_WRITE,
                        .unit = conversion.size};
        if (!store.pointer || !peano_proves_at_sight(procedure, &store)) return false;
    }
    return step == FORMAT_END;
}

bool format_is_safe(const Procedure *procedure, const Access *access) {
    const ContractAccess *row = access->wrapped;
    if (!row || row->length != LENGTH_OTHER || row->writes || row->unit != 1) return false;
    LLVMTypeRef type = LLVMGetCalledFunctionType(access->at);
    if (!LLVMIsFunctionVarArg(type) || LLVMCountParamTypes(type) != access->position + 1) return false;
    const char *name = contract_of_call(access->at)->name;
    FormatReader reader = {.at = constant_text(procedure->program->layout, access->pointer),
                           .unit = 1,
                           .gnu_allocation = !starts_with(name, "__isoc")};
    if (!reader.at) return false;
    if (strstr(name, "printf")) return prints_safely(procedure, access, reader);
    return strstr(name, "scanf") && scans_safely(procedure, access, reader);
}
