/* tools/driver/help.h: msafe-cc's own part of --help. */
#ifndef MSAFE_DRIVER_HELP_H
#define MSAFE_DRIVER_HELP_H

/* Clang's part is to follow. */
void print_help(void);

#endif
