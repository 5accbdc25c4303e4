/* tools/common/help.h: the one layout of every --help. packaging/manual reads it back, to write the man pages
 * and the shells' completion. */
#ifndef MSAFE_HELP_H
#define MSAFE_HELP_H

/* `forms` holds what may follow the command, one form a line. */
void help_usage(const char *command, const char *forms);

void help_paragraph(const char *text);

/* A heading is followed by entries. `preset` may be null. */
void help_heading(const char *title);
void help_entry(const char *term, const char *meaning, const char *preset);

#endif
