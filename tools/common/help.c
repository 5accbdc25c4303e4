/* tools/common/help.c: prints the parts of a help text. */
#include "tools/common/help.h"

#include "tools/common/words.h"

#include <stdio.h>
#include <string.h>

enum { WIDTH = 100 };

/* Breaks lines between words. A line break in the text stays one. */
static void print_wrapped(const char *indent, const char *text) {
    while (*text) {
        size_t length = strcspn(text, "\n"), room = WIDTH - strlen(indent);
        const char *space = length > room ? memrchr(text, ' ', room + 1) : NULL;
        if (space) length = (size_t)(space - text);
        printf("%s%.*s\n", indent, (int)length, text);
        text += length + (text[length] != '\0');
    }
}

void help_usage(const char *command, const char *forms) {
    Words lines = words_split(forms, "\n");
    for (size_t i = 0; i < lines.count; i++) printf("%6s %s %s\n", i ? "" : "usage:", command, lines.at[i]);
}

void help_paragraph(const char *text) {
    putchar('\n');
    print_wrapped("", text);
}

void help_heading(const char *title) {
    printf("\n%s:\n", title);
}

void help_entry(const char *term, const char *meaning, const char *preset) {
    printf("  %s\n", term);
    print_wrapped("      ", preset ? formatted("%s (default: %s)", meaning, preset) : meaning);
}
