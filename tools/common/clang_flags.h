/* tools/common/clang_flags.h: what the commands have to know of clang's flags. A flag that is not in the
 * table is one word and does not change what msafe adds. */
#ifndef MSAFE_CLANG_FLAGS_H
#define MSAFE_CLANG_FLAGS_H

#include <stdbool.h>

enum {
    /* Where its value is. With both, in the next word if this one has none. */
    VALUE_NEXT = 1 << 0,
    VALUE_JOINED = 1 << 1,

    /* What it asks for. */
    STOPS_BEFORE_LINK = 1 << 2,
    LINKER_INPUT = 1 << 3, /* makes clang link, even with no file named */
    LINKER_FLAGS = 1 << 4, /* its value is flags for the linker */
    LINKS_SHARED = 1 << 5,
    LINKS_RELOCATABLE = 1 << 6,
    LINKS_STATIC = 1 << 7,
    OMITS_LIBC = 1 << 8,
    ASKS_HELP = 1 << 9,
    LINK_MAY_SKIP_LTO = 1 << 10, /* the link may use an object without merging its bitcode */
    SILENCES_WARNINGS = 1 << 11,

    /* Settings, of which the last one counts. */
    DEBUG_INFO_ON = 1 << 12,
    DEBUG_INFO_OFF = 1 << 13,
    SETS_LANGUAGE = 1 << 14,
    SETS_TARGET = 1 << 15,
    SETS_WORD_SIZE = 1 << 16,
    SANITIZERS_ON = 1 << 17,
    SANITIZERS_OFF = 1 << 18,
    LTO_ON = 1 << 19,
    LTO_OFF = 1 << 20,
    SETS_LINKER = 1 << 21,
    SETS_LINKER_PATH = 1 << 22, /* goes before SETS_LINKER, in either order */

    /* It bears on the files that clang writes, and not on what the program means. */
    SHAPES_OUTPUT = 1 << 23,

    PREPROCESSES_ONLY = 1 << 24,
    ONLY_FOR_ASAN = 1 << 25, /* never reaches clang, which would warn of it or link ASan's library */
    ADDS_IGNORE_LIST = 1 << 26,
    DROPS_IGNORE_LISTS = 1 << 27,
};

typedef struct {
    unsigned properties;
    const char *joined_value; /* NULL if the word holds no value */
} ClangFlag;

ClangFlag clang_flag(const char *word);

static inline bool clang_flag_takes_next(ClangFlag flag) {
    return (flag.properties & VALUE_NEXT) && !flag.joined_value;
}

/* The properties of a flag that is addressed to the linker itself. */
unsigned linker_flag_properties(const char *word);

#endif
