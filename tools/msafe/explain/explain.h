/* tools/msafe/explain/explain.h: `msafe explain`. */
#ifndef MSAFE_EXPLAIN_H
#define MSAFE_EXPLAIN_H

/* The arguments end in NULL. Returns the exit status. */
int explain_command(char *const *arguments);

#endif
