/* tools/msafe/report/report.h: `msafe report`. */
#ifndef MSAFE_REPORT_COMMAND_H
#define MSAFE_REPORT_COMMAND_H

/* The arguments end in NULL. Returns the exit status. */
int report_command(char *const *arguments);

#endif
