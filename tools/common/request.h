/* tools/common/request.h: what a command line asks of the compiler. */
#ifndef MSAFE_REQUEST_H
#define MSAFE_REQUEST_H

#include "tools/common/words.h"

typedef enum { LINK_NOTHING, LINK_EXECUTABLE, LINK_SHARED_LIBRARY } LinkKind;
typedef enum { LTO_NONE, LTO_THIN, LTO_FULL } LtoKind;

typedef struct {
    /* The user's words, in order and less our flags and ASan's. The tail starts at `--`, or at a last flag
     * that lacks its value: there a flag of ours would be misread. */
    Words head, tail;
    Words pass_options; /* our own flags, as the pass spells them */
    Words sanitizers;   /* those that are on at the end */
    Words ignore_lists, files;
    unsigned properties;     /* of all the flags together; see clang_flags.h */
    const char *language;    /* from the latest -x, or NULL */
    const char *target;      /* from the latest --target, or NULL */
    const char *word_size;   /* the latest of -m32, -m64 and their like, or NULL */
    const char *linker;      /* from the latest -fuse-ld, or NULL */
    const char *linker_path; /* from the latest --ld-path, or NULL */
    const char *last_file;   /* NULL if none is named */
    LtoKind lto;
    bool has_debug_info;
} Request;

/* `words` has its response files expanded. */
Request request_parse(Words words);

/* The first sanitizer that is on and among `choices`, written as for is_one_of; NULL if none is. */
const char *request_sanitizer_among(const Request *request, const char *choices);

bool request_links(const Request *request);

/* What needs a runtime. A relocatable link does not: the final one adds it. */
LinkKind request_link_kind(const Request *request);

#endif
