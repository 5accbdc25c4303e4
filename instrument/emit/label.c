/* instrument/emit/label.c: recovers source names from clang's names for values, so no debug information
 * beyond line tables is needed. Clang and the optimizer add to a name only after a dot. */
#include "instrument/emit/label.h"

#include "instrument/bridge/bridge.h"
#include "runtime/abi.h"
#include "static/bridge.h"
#include "static/object.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

typedef struct {
    const char *text;
    int length;
} Text;

typedef struct {
    MsafeObjectKind kind;
    Text name, function, file;
    unsigned line;
} Label;

static Text first_part(const char *name) {
    return (Text){name, (int)strcspn(name, ".")};
}

static void take_place(Label *label, Value located) {
    unsigned length = 0;
    const char *file = LLVMGetDebugLocFilename(located, &length);
    if (!length) return;
    label->file = (Text){file, (int)length};
    label->line = LLVMGetDebugLocLine(located);
}

/* A static alloca has no location of its own, but the start of its scope does. */
static Value declaration_of(Value alloca) {
    FOR_USES (use, alloca)
        if (calls(LLVMGetUser(use), "llvm.lifetime.start")) return LLVMGetUser(use);
    return alloca;
}

static void describe_local(Label *label, Value definition) {
    label->name = first_part(name_of(definition));
    if (LLVMIsAArgument(definition)) {
        label->function = first_part(name_of(LLVMGetParamParent(definition)));
        take_place(label, LLVMGetParamParent(definition));
        return;
    }
    Value function = function_of(definition);
    Value declaration = declaration_of(definition);
    BridgeText owner = bridge_source_place(declaration).function;
    label->function = owner.length ? (Text){owner.at, (int)owner.length} : first_part(name_of(function));
    take_place(label, owner.length ? declaration : function);
    if (has_metadata(definition, OUTER_METADATA)) label->kind = MSAFE_OUTER_LOCAL;
    if (!LLVMIsAConstantInt(operand(definition, 0)) || !*name_of(definition) ||
        starts_with(name_of(definition), "vla")) {
        label->kind = MSAFE_ALLOCA;
        label->name.length = 0;
    }
}

static void describe_global(Label *label, Value global) {
    const char *name = name_of(global);
    label->kind = LLVMIsThreadLocal(global) ? MSAFE_THREAD_LOCAL : MSAFE_GLOBAL;
    if (starts_with(name, ".str") || starts_with(name, "str.") || starts_with(name, "__func__")) {
        label->kind = MSAFE_LITERAL;
    } else {
        if (starts_with(name, "__const.")) { /* stands in for a local that is never written */
            name += strlen("__const.");
            label->kind = MSAFE_LOCAL;
        }
        label->name = first_part(name);
        const char *rest = name + label->name.length;
        if (*rest && (rest[1] < '0' || rest[1] > '9')) { /* FUNCTION.VARIABLE */
            label->function = label->name;
            label->name = first_part(rest + 1);
        }
    }
    size_t length = 0;
    const char *file = bridge_note(global, UNIT_FILE_NOTE, &length);
    if (file) label->file = (Text){file, (int)length};
    take_place(label, global);
}

/* As the line tables have it, since only there does -ffile-prefix-map apply. */
static Text unit_file(LLVMModuleRef module) {
    if (LLVMGetNamedMetadataNumOperands(module, "llvm.dbg.cu") != 1) {
        size_t length = 0;
        const char *file = LLVMGetSourceFileName(module, &length);
        return (Text){file, (int)length};
    }
    Value unit = NULL;
    LLVMGetNamedMetadataOperands(module, "llvm.dbg.cu", &unit);
    unsigned length = 0;
    const char *file = LLVMDIFileGetFilename(LLVMDIScopeGetFile(LLVMValueAsMetadata(unit)), &length);
    return (Text){file, (int)length};
}

void note_unit_file(Emitter *emitter, Value global) {
    size_t length = 0;
    if (bridge_note(global, UNIT_FILE_NOTE, &length)) return;
    Text file = unit_file(emitter->module);
    bridge_set_note(global, UNIT_FILE_NOTE, arena_print(&emitter->arena, "%.*s", file.length, file.text));
}

Value label_of(Emitter *emitter, Value definition) {
    Label label = {MSAFE_LOCAL, {"", 0}, {"", 0}, unit_file(emitter->module), 0};
    if (LLVMIsAGlobalVariable(definition))
        describe_global(&label, definition);
    else
        describe_local(&label, definition);

    Arena *arena = &emitter->arena;
    const char *line = label.line ? arena_print(arena, ":%u", label.line) : "";
    const char *text =
        arena_print(arena, "%c%.*s%c%.*s%c%.*s%s", '0' + label.kind, label.name.length, label.name.text, 0,
                    label.function.length, label.function.text, 0, label.file.length, label.file.text, line);
    size_t length = 3 + label.name.length + label.function.length + label.file.length + strlen(line);
    return add_string(emitter, text, length);
}

/* It is made before the program's globals are listed, and is not one of them. */
Value member_label(Emitter *emitter, const char *name) {
    const char *text = arena_print(&emitter->arena, "%c%s%c%c", '0' + MSAFE_MEMBER, name, 0, 0);
    Value label = add_string(emitter, text, strlen(name) + 3);
    add_metadata(label, EXEMPT_METADATA);
    return label;
}

Value object_record(Emitter *emitter, Value base, uint64_t size, Value definition) {
    return LLVMConstStructInContext(emitter->context,
                                    VALUES(base, word(emitter, size), label_of(emitter, definition)), false);
}
