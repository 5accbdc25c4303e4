/* tools/msafe/check/load.c: clang runs its front end and no pass, so every access that the user wrote is
 * there. */
#include "tools/msafe/check/load.h"

#include "instrument/verifiable.h"
#include "tools/common/fail.h"
#include "tools/common/installation.h"
#include "tools/msafe/check/outcome.h"
#include "tools/msafe/shared/compiler.h"
#include "tools/msafe/shared/terminal.h"

#include <llvm-c/BitReader.h>
#include <llvm-c/Linker.h>
#include <string.h>
#include <unistd.h>

/* Ours come last, and so override the user's. */
static Words command_for(const Source *source) {
    Words command = {0};
    WORDS_ADD(&command, installation_clang(), formatted("-fplugin=%s", installation_file(PLUGIN)),
              "-D__MSAFE__=1", "-isystem", installation_file("include"));
    words_add_all(&command, source->flags.at, source->flags.count);
    /* -O1 marks scopes and the copies of whole structs, but headers are to stay as plain as at -O0. */
    WORDS_ADD(&command, "-O1", "-fstrict-aliasing", "-Xclang", "-disable-llvm-passes", "-U__OPTIMIZE__",
              "-D__NO_INLINE__", "-U_FORTIFY_SOURCE", "-fno-lto", "-fno-discard-value-names");
    WORDS_ADD(&command, "-gline-tables-only", "-gcolumn-info", "-gno-split-dwarf",
              formatted("-fdebug-compilation-dir=%s", source->folder ? source->folder : "."));
    WORDS_ADD(&command, "-w", "-Qunused-arguments", "-c", "-emit-llvm", "-o", "-", "-x", source->language,
              source->path);
    return command;
}

static LLVMModuleRef compile(LLVMContextRef context, const Source *source) {
    int output = compiler_run(command_for(source), source);
    if (output < 0) fail("'%s' does not compile, so nothing was checked", source->path);
    LLVMMemoryBufferRef bitcode = NULL;
    LLVMModuleRef module = NULL;
    char *problem = NULL;
    if (lseek(output, 0, SEEK_END) <= 0 ||
        LLVMCreateMemoryBufferWithContentsOfFile(formatted("/proc/self/fd/%d", output), &bitcode, &problem) ||
        LLVMParseBitcodeInContext2(context, bitcode, &module))
        fail("clang made no code of '%s'; remove the flag that asks it for something else", source->path);
    LLVMDisposeMemoryBuffer(bitcode);
    close(output);
    return module;
}

static void fail_on_error(LLVMDiagnosticInfoRef diagnostic, void *context) {
    if (LLVMGetDiagInfoSeverity(diagnostic) == LLVMDSError)
        fail("cannot add '%s' to the program: %s", *(const char **)context,
             LLVMGetDiagInfoDescription(diagnostic));
}

typedef struct {
    Arena *arena;
    LLVMContextRef context;
    LLVMModuleRef whole;
    Map definers; /* from interned names to paths */
    const char *path;
} Linker;

/* The context keeps one copy of each metadata string. */
static void note_definition(Linker *linker, Value global) {
    if (LLVMIsDeclaration(global) || LLVMGetLinkage(global) != LLVMExternalLinkage) return;
    const char *name = name_of(global);
    const void *key = LLVMMDStringInContext2(linker->context, name, strlen(name));
    const char *other = map_get(&linker->definers, key);
    if (other)
        fail("'%s' is defined in both '%s' and '%s'; name the files of one program", name, other,
             linker->path);
    map_put(linker->arena, &linker->definers, key, (void *)linker->path);
}

static void link_in(Linker *linker, LLVMModuleRef module) {
    if (!linker->whole)
        linker->whole = module;
    else if (LLVMLinkModules2(linker->whole, module))
        fail("cannot add '%s' to the program", linker->path);
}

static void add_source(Linker *linker, const Source *source) {
    linker->path = path_from(source->folder, source->path);
    LLVMContextSetDiagnosticHandler(linker->context, fail_on_error, (void *)&linker->path);
    LLVMModuleRef module = compile(linker->context, source);
    FOR_FUNCTIONS (function, module) note_definition(linker, function);
    FOR_GLOBALS (global, module) note_definition(linker, global);
    link_in(linker, module);
}

static void require_matching_types(LLVMModuleRef program, LLVMModuleRef contracts) {
    FOR_FUNCTIONS (contract, contracts) {
        Value declared = LLVMGetNamedFunction(program, name_of(contract));
        if (LLVMIsDeclaration(contract) || LLVMGetLinkage(contract) != LLVMExternalLinkage || !declared ||
            !LLVMIsDeclaration(declared) ||
            LLVMGlobalGetValueType(declared) == LLVMGlobalGetValueType(contract))
            continue;
        Location place = location_of_function(contract);
        failure_place = formatted("%s:%u", place.file, place.line);
        fail("the contract of '%s' has the type '%s', but the program declares '%s'; give both one prototype",
             name_of(contract), LLVMPrintTypeToString(LLVMGlobalGetValueType(contract)),
             LLVMPrintTypeToString(LLVMGlobalGetValueType(declared)));
    }
}

LLVMModuleRef load_program(Arena *arena, SourceList sources, SourceList contracts) {
    LLVMContextRef context = LLVMContextCreate();
    Linker program = {.arena = arena, .context = context};
    Linker promises = {.arena = arena, .context = context};
    FOR_EACH (source, sources) {
        progress_of_compiling((size_t)(source - sources.items), sources.count);
        add_source(&program, source);
    }
    FOR_EACH (source, contracts) add_source(&promises, source);
    if (promises.whole) {
        require_matching_types(program.whole, promises.whole);
        mark_contracts(promises.whole);
        program.path = promises.path;
        link_in(&program, promises.whole);
    }
    LLVMContextSetDiagnosticHandler(context, NULL, NULL);
    return program.whole;
}
