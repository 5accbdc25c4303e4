/* tools/msafe/explain/html.c: the one way by which text that is not ours gets into the page. */
#include "tools/msafe/explain/html.h"

#include "runtime/report/text.h"

#include <stdio.h>
#include <string.h>

static void print_character(uint32_t character) {
    char bytes[sizeof "\\u0000"];
    Text shown = text_in(bytes, sizeof bytes);
    switch (character) {
    case '&': fputs("&amp;", stdout); break;
    case '<': fputs("&lt;", stdout); break;
    case '>': fputs("&gt;", stdout); break;
    case '"': fputs("&quot;", stdout); break;
    case '\t': putchar('\t'); break;
    default: text_add_character(&shown, character); fputs(bytes, stdout);
    }
}

void html_print_span(const char *start, const char *end) {
    while (start < end) print_character(next_character(&start));
}

void html_print(const char *text) {
    html_print_span(text, text + strlen(text));
}
