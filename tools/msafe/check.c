/* tools/msafe/check.c: the steps of a check, from the command line to the exit status. */
#include "tools/msafe/check.h"

#include "instrument/verifiable.h"
#include "tools/common/fail.h"
#include "tools/msafe/database.h"
#include "tools/msafe/load.h"
#include "tools/msafe/options.h"
#include "tools/msafe/output.h"
#include "tools/msafe/progress.h"
#include "tools/msafe/witness.h"

#include <errno.h>
#include <llvm-c/ErrorHandling.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void fail_in_llvm(const char *reason) {
    fail("LLVM gave up: %s", reason);
}

/* Clang would read a device such as /dev/zero until memory ran out. */
static void require_readable(const char *path, const char *role) {
    struct stat status, empty;
    if (access(path, R_OK) != 0 || stat(path, &status) != 0)
        fail("cannot read %s'%s': %s", role, path, strerror(errno));
    bool is_device = S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode);
    if (is_device && !(stat("/dev/null", &empty) == 0 && status.st_rdev == empty.st_rdev))
        fail("cannot read %s'%s': it is a device; name a file or a pipe", role, path);
}

/* What is not C is code without source, as a library is. */
static SourceList c_sources(Arena *arena, SourceList sources, Shortfalls *shortfalls) {
    SourceList kept = {0};
    FOR_EACH (source, sources) {
        const char *path = path_from(source->folder, source->path);
        if (!same_string(path, "-") && (source->language || !source->folder)) require_readable(path, "");
        if (source->language)
            APPEND(arena, kept, *source);
        else
            APPEND(arena, *shortfalls, formatted("'%s' is not C source, and was not checked", path));
    }
    if (!kept.count) fail("no C source to check; see 'msafe check --help'");
    return kept;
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
    LLVMModuleRef module = load_program(arena, c_sources(arena, sources, &shortfalls),
                                        contract_sources(arena, options, given.flags));
    Request request = {.entry = find_entry(module, options->entry),
                       .methods = options->methods,
                       .unwind = (unsigned)options->unwind,
                       .steps = options->steps,
                       .memory = options->megabytes << 20,
                       .allocation_failure = options->allocation_failure,
                       .audit = options->audit,
                       .progress = is_capable_terminal(STDERR_FILENO) ? progress_of_method : NULL};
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
    failure_status = STATUS_CANNOT_RUN;
    LLVMInstallFatalErrorHandler(fail_in_llvm);
    signal(SIGCHLD, SIG_DFL); /* if it were ignored, no child's status could be had */
    Options options = options_parse(arguments);
    Arena arena = {0};
    if (options.witness_folder) witness_folder_prepare(options.witness_folder);
    Outcome outcome = check(&arena, &options);
    if (options.witness_folder) witnesses_write(&outcome, options.witness_folder);
    printers[options.format](&outcome);
    if (fflush(stdout) != 0 || ferror(stdout)) fail("cannot write the results: %s", strerror(errno));
    return outcome_status(&outcome);
}
