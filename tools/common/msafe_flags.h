/* tools/common/msafe_flags.h: the driver's view of instrument/shared/flags.def. */
#ifndef MSAFE_MSAFE_FLAGS_H
#define MSAFE_MSAFE_FLAGS_H

/* The pass's spelling of a -fmsafe- or -fno-msafe- flag: NAME, NAME=VALUE or no-NAME. NULL for any other
 * word. Fails on a name or a value that the table does not have. */
const char *msafe_flag_option(const char *word);
const char *msafe_flag_of(const char *option); /* the way back */

void msafe_flags_print_help(void);

#endif
