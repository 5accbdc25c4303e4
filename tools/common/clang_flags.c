/* tools/common/clang_flags.c: the table of clang's flags. A whole-word match goes before a joined one, and no
 * joined spelling starts another, so the order of the rows does not matter. */
#include "tools/common/clang_flags.h"

#include "tools/common/words.h"

#include <string.h>

typedef struct {
    unsigned properties;
    const char *spellings;
} Row;

static const Row rows[] = {
    {STOPS_BEFORE_LINK, "-c|-S|-M|-MM|-fsyntax-only|-emit-ast|--analyze|--precompile|--emit-static-lib"},
    {STOPS_BEFORE_LINK, "--compile|--assemble|--dependencies|--user-dependencies"},
    {STOPS_BEFORE_LINK | PREPROCESSES_ONLY, "-E|--preprocess"},
    {LINKS_SHARED, "-shared|--shared"},
    {LINKS_RELOCATABLE, "-r"},
    {LINKS_STATIC, "-static|--static|-static-pie"},
    {OMITS_LIBC, "-nostdlib|--no-standard-libraries|-nodefaultlibs|-nolibc"},
    {ASKS_HELP, "--help|-help|--help-hidden"},
    {SILENCES_WARNINGS, "-w|--no-warnings"},
    {LINK_MAY_SKIP_LTO, "-ffat-lto-objects|-funified-lto"},

    {LINKER_INPUT | VALUE_NEXT | VALUE_JOINED, "-l"},
    {LINKER_INPUT | VALUE_NEXT, "-z|-e|-rpath"},
    {LINKER_INPUT | LINKER_FLAGS | VALUE_NEXT, "-Xlinker|--for-linker"},
    {LINKER_INPUT | LINKER_FLAGS | VALUE_JOINED, "-Wl,|--for-linker="},

    {DEBUG_INFO_ON, "-g|-g1|-g2|-g3|-ggdb|-ggdb1|-ggdb2|-ggdb3|-glldb|-gsce|-gdbx|-gfull|-gused|-gmodules"},
    {DEBUG_INFO_ON, "-gdwarf|-gdwarf-2|-gdwarf-3|-gdwarf-4|-gdwarf-5|-gline-tables-only|-gmlt|--debug"},
    {DEBUG_INFO_ON | VALUE_JOINED, "--debug="},
    {DEBUG_INFO_OFF, "-g0|-ggdb0|-gline-directives-only"},

    {SETS_LANGUAGE | VALUE_NEXT | VALUE_JOINED, "-x"},
    {SETS_LANGUAGE | VALUE_NEXT, "--language"},
    {SETS_LANGUAGE | VALUE_JOINED, "--language="},
    {SETS_TARGET | VALUE_NEXT, "-target"},
    {SETS_TARGET | VALUE_JOINED, "--target="},
    {SETS_WORD_SIZE, "-m16|-m32|-mx32|-m64"},
    {SANITIZERS_ON | VALUE_JOINED, "-fsanitize="},
    {SANITIZERS_OFF | VALUE_JOINED, "-fno-sanitize="},
    {LTO_ON, "-flto"},
    {LTO_ON | VALUE_JOINED, "-flto="},
    {LTO_OFF, "-fno-lto"},
    {SETS_LINKER | VALUE_JOINED, "-fuse-ld="},
    {SETS_LINKER_PATH | VALUE_JOINED, "--ld-path="},

    {ONLY_FOR_ASAN | VALUE_JOINED, "-fsanitize-address-|-fno-sanitize-address-|--param=asan-"},
    {ONLY_FOR_ASAN, "-lasan|-static-libasan|-shared-libasan|-fsanitize-stable-abi|-fno-sanitize-stable-abi"},
    {ONLY_FOR_ASAN, "-static-libubsan|-static-liblsan"}, /* gcc's, which go with -static-libasan */
    {ADDS_IGNORE_LIST | VALUE_JOINED, "-fsanitize-ignorelist=|-fsanitize-blacklist="},
    {DROPS_IGNORE_LISTS, "-fno-sanitize-ignorelist|-fno-sanitize-blacklist"},

    {SHAPES_OUTPUT | VALUE_NEXT | VALUE_JOINED, "-o|-MF|-MJ|-MQ|-MT"},
    {SHAPES_OUTPUT | VALUE_NEXT, "--output|-dependency-file|-dependency-dot|-fdebug-compilation-dir"},
    {SHAPES_OUTPUT | VALUE_NEXT, "-serialize-diagnostics|--serialize-diagnostics"},
    {SHAPES_OUTPUT, "-MD|-MMD|-MP|-MG|--write-dependencies|--write-user-dependencies|-coverage|--coverage"},
    {SHAPES_OUTPUT, "-ftest-coverage|-fcoverage-mapping|-fcoverage-mcdc|-fstack-usage|-p|-pg"},
    {SHAPES_OUTPUT | VALUE_JOINED, "--output=|-Wp,-MD,|-Wp,-MMD,|-save-temps|--save-temps|-ftime-trace"},
    {SHAPES_OUTPUT | VALUE_JOINED, "-fprofile-|-fcs-profile-|-finstrument-function|-fsanitize-coverage"},
    {SHAPES_OUTPUT | VALUE_JOINED, "-fdebug-prefix-map=|-ffile-prefix-map=|-fsave-optimization-record"},
    {SHAPES_OUTPUT | VALUE_JOINED, "-fdebug-compilation-dir=|-ffile-compilation-dir="},

    /* These matter only because the next word is neither a file nor a flag. */
    {VALUE_NEXT, "-A|-B|-D|-F|-G|-I|-L|-T|-U|-u|-arch|-mllvm|-mthread-model|-meabi"},
    {VALUE_NEXT, "-include|-include-pch|-imacros|-idirafter|-iprefix|-iquote|-isysroot|-isystem|-imultilib"},
    {VALUE_NEXT, "-isystem-after|-iwithprefix|-iwithprefixbefore|-iwithsysroot|-iframework|-ivfsoverlay"},
    {VALUE_NEXT, "-Xanalyzer|-Xassembler|-Xclang|-Xpreprocessor|-cxx-isystem|-resource-dir|-dumpdir"},
    {VALUE_NEXT, "-working-directory|-ftrapv-handler|-specs|--specs|--config"},
    {VALUE_NEXT, "--param|--sysroot|--std|--stdlib|--rtlib|--prefix|--include|--imacros|--assert"},
    {VALUE_NEXT, "--define-macro|--undefine-macro|--include-directory|--library-directory|--force-link"},
    {VALUE_NEXT, "--print-file-name|--print-prog-name|--system-header-prefix|--no-system-header-prefix"},
};

static const Row linker_rows[] = {
    {LINKS_SHARED, "-shared|--shared|-Bshareable"},
    {LINKS_RELOCATABLE, "-r|-i|-Ur|-relocatable|--relocatable"},
};

#define END_OF(table) ((table) + sizeof(table) / sizeof *(table))

/* What follows the first of `spellings` that starts `word`; NULL if none does. */
static const char *after_spelling(const char *word, const char *spellings) {
    while (*spellings) {
        size_t length = strcspn(spellings, "|");
        if (strncmp(word, spellings, length) == 0) return word + length;
        spellings += length + (spellings[length] == '|');
    }
    return NULL;
}

ClangFlag clang_flag(const char *word) {
    ClangFlag found = {0};
    for (const Row *row = rows; row < END_OF(rows); row++) {
        if (is_one_of(word, row->spellings)) return (ClangFlag){row->properties, NULL};
        const char *value = row->properties & VALUE_JOINED ? after_spelling(word, row->spellings) : NULL;
        if (value) found = (ClangFlag){row->properties, value};
    }
    return found;
}

unsigned linker_flag_properties(const char *word) {
    for (const Row *row = linker_rows; row < END_OF(linker_rows); row++)
        if (is_one_of(word, row->spellings)) return row->properties;
    return 0;
}
