/* tools/msafe/check/check.c: the steps of a check, from the command line to the exit status. */
#include "tools/msafe/check/check.h"

#include "instrument/verifiable.h"
#include "tools/common/fail.h"
#include "tools/msafe/check/load.h"
#include "tools/msafe/check/options.h"
#include "tools/msafe/check/output.h"
#include "tools/msafe/check/witness.h"
#include "tools/msafe/shared/database.h"
#include "tools/msafe/shared/terminal.h"

#include <llvm-c/ErrorHandling.h>

static void fail_in_llvm(const char *reason) {
    fail("LLVM gave up: %s", reason);
}

static void show_progress(const char *method, uint64_t steps_taken, uint64_t steps, const Claims *claims) {
    size_t settled = 0;
    FOR_EACH (claim, claims->all) settled += claim->standing != STANDING_UNPROVED;
    progress_show("%s: %zu/%zu settled, %zu%% of its steps", method, settled, claims->all.count,
                  steps_taken < steps ? steps_taken * 100 / steps : 100);
}

static SourceList contract_sources(Arena *arena, const Options *options, Words flags) {
    SourceList contracts = {0};
    for (size_t i = 0; i < options->contracts.count; i++) {
        const char *path = options->contracts.at[i];
        require_readable(path, "the contracts ");
        Source source = source_named(path, NULL, "c");
        source.flags = flags;
        APPEND(arena, contracts, source);
    }
    return contracts;
}

static Value find_entry(LLVMModuleRef module, const char *name) {
    Value entry = LLVMGetNamedFunction(module, name);
    if (entry && !LLVMIsDeclaration(entry)) return entry;
    if (same_string(name, "main"))
        fail("the program has no 'main'; name a function to start from with --entry");
    fail("the entry '%s' is not defined, or is static and never used", name);
}

static void write_ir(LLVMModuleRef module, const char *path) {
    char *problem = NULL;
    if (LLVMPrintModuleToFile(module, path, &problem)) fail("cannot write '%s': %s", path, problem);
}

static size_t count_claims(LLVMModuleRef module) {
    Program program;
    program_read(&program, module);
    size_t count = claims_find(&program.arena, &program).all.count;
    program_release(&program);
    return count;
}

static Outcome check(Arena *arena, const Options *options) {
    Shortfalls shortfalls = {0};
    Compilation given = compilation_parse(arena, options->for_clang, NULL);
    SourceList sources =
        options->database ? database_sources(arena, options->database, &given) : given.sources;
    Words others = {0};
    sources = c_sources(arena, sources, &others);
    if (!sources.count) fail("no C source to check; see 'msafe check --help'");
    for (size_t i = 0; i < others.count; i++) /* code without source, as a library is */
        APPEND(arena, shortfalls, formatted("'%s' is not C source, and was not checked", others.at[i]));
    LLVMModuleRef module = load_program(arena, sources, contract_sources(arena, options, given.flags));
    Request request = {.entry = find_entry(module, options->entry),
                       .methods = options->methods,
                       .unwind = (unsigned)options->unwind,
                       .steps = options->steps,
                       .memory = options->megabytes << 20,
                       .allocation_failure = options->allocation_failure,
                       .audit = options->audit,
                       .progress = progress_is_shown() ? show_progress : NULL};
    make_verifiable(module, request.entry, given.subobject);
    size_t with_unused = count_claims(module);
    remove_unused(module);
    if (options->ir_file) write_ir(module, options->ir_file);

    Program *program = NEW(arena, Program);
    program_read(program, module);
    Claims claims = claims_find(arena, program);
    Shortfalls of_methods = verify(arena, &request, program, &claims);
    FOR_EACH (shortfall, of_methods) APPEND(arena, shortfalls, *shortfall);
    progress_clear();
    Outcome outcome = outcome_of(arena, &claims, shortfalls);
    outcome.counts[STANDING_UNREACHABLE] += with_unused - claims.all.count;
    return outcome;
}

int check_command(char *const *arguments) {
    static void (*const printers[])(const Outcome *) = {
        [FORMAT_TEXT] = print_text, [FORMAT_JSON] = print_json, [FORMAT_SARIF] = print_sarif};
    LLVMInstallFatalErrorHandler(fail_in_llvm);
    Options options = options_parse(arguments);
    Arena arena = {0};
    if (options.witness_folder) witness_folder_prepare(options.witness_folder);
    Outcome outcome = check(&arena, &options);
    if (options.witness_folder) witnesses_write(&outcome, options.witness_folder);
    printers[options.format](&outcome);
    return outcome_status(&outcome);
}
