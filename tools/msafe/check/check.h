/* tools/msafe/check/check.h: `msafe check`. */
#ifndef MSAFE_CHECK_H
#define MSAFE_CHECK_H

/* The arguments end in NULL. Returns the exit status. */
int check_command(char *const *arguments);

#endif
