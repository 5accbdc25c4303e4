/* tools/driver/version_syntax.c: the linker sees only our copy of a script, so its complaints would name no
 * file that the user knows. Invariant: whatever bfd, gold or lld takes is taken here too.
 *
 *     script = { [NAME] block { NAME } ";" }
 *     block  = "{" { "global" ":" | "local" ":" | "extern" STRING block | PATTERN ";" | ";" } "}" */
#include "tools/driver/version_syntax.h"

#include "runtime/report/decode.h"
#include "tools/common/fail.h"

#include <ctype.h>
#include <string.h>

enum { MAX_NESTING = 100 };

typedef struct {
    const char *script, *path;
    const char *token; /* at the terminator, once there are no more */
    size_t length;
    Words stars;
} Parser;

static __attribute__((noreturn)) void reject(const Parser *parser, const char *at, const char *cause) {
    fail("%s:%u: %s", parser->path, line_number_at(parser->script, at), cause);
}

/* ---- Tokens ---- */

static bool is_in_name(const char *at) {
    return *at && (isalnum((unsigned char)*at) || !isascii(*at) || strchr("_.$/\\~=+[]*?-!^:", *at)) &&
           !after_prefix(at, "/*");
}

/* A name may hold colons, but for the one that ends a label. */
static size_t name_length(const char *name) {
    const char *end = name;
    while (is_in_name(end)) end++;
    const char *label_end = after_prefix(name, *name == 'g' ? "global" : "local");
    if (label_end && label_end[0] == ':' && label_end[1] != ':') return (size_t)(label_end - name);
    return name[0] == ':' && name[1] != ':' ? 1 : (size_t)(end - name);
}

static const char *after_closing(const Parser *parser, const char *opening, const char *mark,
                                 const char *cause) {
    const char *closing = strstr(opening + strlen(mark), mark);
    if (!closing) reject(parser, opening, cause);
    return closing + strlen(mark);
}

/* A character that can start no token is passed over, as bfd does. */
static void advance(Parser *parser) {
    const char *at = parser->token + parser->length;
    while (!strchr("{};\"", *at) && !is_in_name(at)) {
        if (after_prefix(at, "/*"))
            at = after_closing(parser, at, "*/", "this comment is never closed");
        else
            at += *at == '#' ? strcspn(at, "\n") : 1;
    }
    parser->token = at;
    if (*at == '"')
        parser->length = (size_t)(after_closing(parser, at, "\"", "this quote is never closed") - at);
    else
        parser->length = is_in_name(at) ? name_length(at) : *at != '\0';
}

static bool is_at(const Parser *parser, const char *token) {
    return after_prefix(parser->token, token) == parser->token + parser->length;
}

static bool accept(Parser *parser, const char *token) {
    bool is_there = is_at(parser, token);
    if (is_there) advance(parser);
    return is_there;
}

static bool accept_name(Parser *parser) {
    bool is_name = !strchr("{};", *parser->token);
    if (is_name) advance(parser);
    return is_name;
}

/* ---- Grammar ---- */

static void read_block(Parser *parser, bool is_local, unsigned depth);

/* Within `extern`, the last pattern needs no semicolon. */
static void read_item(Parser *parser, bool *is_local, unsigned depth) {
    Parser first = *parser;
    if (!accept_name(parser)) reject(parser, first.token, "expected a symbol or '}', but found '{'");
    if ((is_at(&first, "local") || is_at(&first, "global")) && accept(parser, ":")) {
        *is_local = is_at(&first, "local");
    } else if (is_at(&first, "extern") && *parser->token == '"') {
        advance(parser);
        read_block(parser, *is_local, depth + 1);
    } else if (accept(parser, ";") || (depth && is_at(parser, "}"))) {
        if (*is_local && is_at(&first, "*")) words_add(&parser->stars, first.token);
    } else {
        reject(parser, first.token, "expected ';' after the symbol");
    }
}

static void read_block(Parser *parser, bool is_local, unsigned depth) {
    const char *opening = parser->token;
    if (!accept(parser, "{")) reject(parser, opening, "expected '{'");
    if (depth > MAX_NESTING)
        reject(parser, opening, formatted("more than %d blocks are nested", MAX_NESTING));
    while (!is_at(parser, "}")) {
        if (!*parser->token) reject(parser, opening, "this '{' is never closed");
        if (!accept(parser, ";")) read_item(parser, &is_local, depth);
    }
    const char *closing = parser->token;
    advance(parser);
    if (depth) return;
    while (accept_name(parser)) continue;
    if (!accept(parser, ";")) reject(parser, closing, "expected ';' after '}'");
}

Words version_script_local_stars(const char *script, const char *path) {
    Parser parser = {.script = script, .path = path, .token = script};
    for (advance(&parser); *parser.token;) {
        accept_name(&parser);
        read_block(&parser, false, 0);
    }
    return parser.stars;
}
