/* tools/msafe/explain/html.h: prints users' text so that it stays text, in an element or a quoted attribute.
 */
#ifndef MSAFE_EXPLAIN_HTML_H
#define MSAFE_EXPLAIN_HTML_H

/* A byte that is not UTF-8 is read as Latin-1, and a control other than a tab is shown by its number. */
void html_print(const char *text);

/* `end` is a character's start or a line's end, in terminated text. */
void html_print_span(const char *start, const char *end);

#endif
