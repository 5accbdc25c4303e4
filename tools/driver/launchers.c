/* tools/driver/launchers.c: tells ccache and distcc, through line markers in the preprocessed text, what they
 * cannot know of a compiler that is a front for others.
 *
 * ccache knows a compiler by the size and time of its command, which an upgrade of the plugin or of clang
 * leaves as they were. But it hashes each file that a marker names, and if one differs, the text itself.
 *
 * ccache shares objects between folders unless it sees -g, so our own line tables must then name none.
 *
 * distcc compiles the text in a folder of the server's, where the sources' relative names mean nothing. So
 * the client's folder goes along, in the marker that gcc writes for it. */
#include "tools/driver/launchers.h"

#include "runtime/base/hash.h"
#include "tools/common/clang_flags.h"
#include "tools/common/fail.h"
#include "tools/common/installation.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FOLDER_MARK "//"

/* Each sets a variable so that the compiler does not run it again. */
static bool is_under_ccache(void) {
    return getenv("CCACHE_DISABLE") != NULL;
}

static bool is_under_distcc(void) {
    return getenv("_DISTCC_SAFEGUARD") != NULL;
}

/* What decides the object, beside the text and the flags. */
static Words compiler_files(const Request *request) {
    Words files = {0};
    WORDS_ADD(&files, installation_file(PLUGIN), installation_command());
    const char *clang = installation_clang();
    const char *path = getenv("PATH");
    Words folders = words_split(path && !strchr(clang, '/') ? path : ".", ":");
    for (size_t i = 0; i < folders.count; i++) {
        const char *candidate = path_from(folders.at[i], clang);
        if (access(candidate, X_OK) != 0) continue;
        words_add(&files, candidate);
        break;
    }
    words_add_all(&files, request->ignore_lists.at, request->ignore_lists.count);
    return files;
}

static uint64_t hash_contents(uint64_t hash, const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) return hash;
    for (uint64_t piece = 0; fread_unlocked(&piece, 1, sizeof piece, file); piece = 0)
        hash = hash_add(hash, piece);
    fclose(file);
    return hash;
}

/* A name in angle brackets is no file to ccache. */
static void mark_compiler(Words *markers, const Request *request) {
    Words files = compiler_files(request);
    uint64_t hash = 0;
    for (size_t i = 0; i < files.count; i++) hash = hash_contents(hash, files.at[i]);
    words_add(markers, formatted("<msafe %016" PRIx64 ">", hash));
    words_add_all(markers, files.at, files.count);
}

/* In its depend mode ccache runs no preprocessor, and reads the dependency file instead. */
static void depend_on_compiler(Words *flags, const Request *request) {
    Words files = compiler_files(request);
    for (size_t i = 0; i < files.count; i++)
        WORDS_ADD(flags, "-Xclang", formatted("-fdepfile-entry=%s", files.at[i]));
}

static const char *string_literal(const char *text) {
    const char *literal = "";
    for (; *text; text++) literal = formatted("%s\\%03o", literal, (unsigned char)*text);
    return formatted("\"%s\"", literal);
}

static void add_markers(Words *flags, Words markers) {
    for (size_t i = 0; i < markers.count; i++)
        words_add(flags, formatted("-D__MSAFE_MARKER_%zu__=%s", i, string_literal(markers.at[i])));
    if (markers.count)
        WORDS_ADD(flags, "-Xclang", "-include", "-Xclang", installation_file("include/msafe_line_markers.h"));
}

/* Undoes, in place, the escapes with which clang writes a marker's name. */
static void unescape(char *name) {
    enum { OCTAL_DIGITS = 3 };
    const char *in = name;
    while (*in) {
        char letter = *in++;
        if (letter == '\\' && strspn(in, "01234567") >= OCTAL_DIGITS) {
            letter = (char)((in[0] - '0') << 6 | (in[1] - '0') << 3 | (in[2] - '0'));
            in += OCTAL_DIGITS;
        } else if (letter == '\\' && *in) {
            letter = (char)(*in == 't' ? '\t' : *in == 'n' ? '\n' : *in);
            in++;
        }
        *name++ = letter;
    }
    *name = '\0';
}

/* The folder that preprocessed text was made in; NULL if it does not say. */
static const char *marked_folder(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) return NULL;
    char *line = NULL, *folder = NULL;
    for (size_t capacity = 0; !folder && getline(&line, &capacity, file) > 0;) {
        const char *name = after_prefix(line, "# 1 \"");
        const char *end = name ? strstr(name, FOLDER_MARK "\"\n") : NULL;
        if (end) folder = formatted("%.*s", (int)(end - name), name);
    }
    free(line);
    fclose(file);
    if (folder) unescape(folder);
    return folder;
}

static void restore_folder(Words *flags, const char *input) {
    const char *extension = strrchr(input, '.');
    const char *folder = extension && is_one_of(extension, ".i|.ii") ? marked_folder(input) : NULL;
    if (folder) words_add(flags, formatted("-fdebug-compilation-dir=%s", folder));
}

void add_launcher_flags(Words *flags, const Request *request) {
    bool is_shared = is_under_ccache() && !request->has_debug_info;
    if (request->properties & PREPROCESSES_ONLY) {
        Words markers = {0};
        const char *folder = is_shared ? "." : get_current_dir_name();
        if (is_under_distcc() && folder) words_add(&markers, formatted("%s" FOLDER_MARK, folder));
        if (is_under_ccache()) mark_compiler(&markers, request);
        add_markers(flags, markers);
    } else if (is_shared) {
        words_add(flags, "-fdebug-compilation-dir=.");
    } else if (is_under_distcc()) {
        restore_folder(flags, request->last_file);
    }
    if (is_under_ccache()) depend_on_compiler(flags, request);
}
