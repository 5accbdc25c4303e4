/* A version script, and after a null a symbol. Our copy keeps the script's lines and has no local star left;
 * and by fnmatch, what stands for a star takes the symbol unless it is the runtime's. */
// sources: tools/driver/version_script.c tools/driver/version_syntax.c tools/common/text_file.c
#include "runtime/report/decode.h"
#include "tests/fuzz/harness.h"
#include "tools/common/text_file.h"
#include "tools/driver/version_script.h"
#include "tools/driver/version_syntax.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define EXPORTS "{\n__msafe_*;\nfree;\nmallinfo;\nmallinfo2;\nmalloc;\n};\n"

static void replace(void *path) {
    Words arguments = {0};
    WORDS_ADD(&arguments, "--version-script", *(const char **)path);
    *(const char **)path = version_scripts_sparing(arguments, save_text("exports", EXPORTS)).at[1];
}

/* What the linker gets to read; null if the script is refused. */
static char *copy_of(const char *script) {
    const char *saved = save_text("script", script), *path = saved;
    const char *refusal = refusal_of(replace, &path);
    if (refusal) {
        assert(line_named(refusal, saved));
        return NULL;
    }
    char *copy = text_file_read(path, "copy", 1);
    const char *descriptor = after_prefix(path, "/proc/self/fd/");
    if (descriptor) close((int)next_number(&descriptor, 10));
    return copy;
}

static bool is_hidden(const char *symbol) {
    static Words patterns;
    if (!patterns.count) patterns = words_split(copy_of("{local:*;};") + strlen("{local:"), " ;}");
    bool matches = false;
    for (size_t i = 0; i < patterns.count; i++) matches |= fnmatch(patterns.at[i], symbol, 0) == 0;
    return matches;
}

static unsigned count_lines(const char *text) {
    return line_number_at(text, text + strlen(text));
}

void fuzz(Input input) {
    const char *script = take_string(&input), *symbol = take_string(&input);
    char *copy = copy_of(script);
    if (copy && !strchr("\xef\xfe\xff", *script)) { /* a byte-order mark would change the text */
        assert(count_lines(copy) == count_lines(script));
        assert(!version_script_local_stars(copy, "copy").count);
    }
    free(copy);
    bool is_spared = after_prefix(symbol, "__msafe_") || is_one_of(symbol, "free|mallinfo|mallinfo2|malloc");
    if (*symbol && is_printable(symbol)) assert(is_hidden(symbol) != is_spared);
}
