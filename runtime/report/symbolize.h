/* runtime/report/symbolize.h: turns frames into functions and source lines. */
#ifndef MSAFE_SYMBOLIZE_H
#define MSAFE_SYMBOLIZE_H

#include "runtime/report/finding.h"

/* For isolated work only. Gives places to the frames that have modules, and ends each stack at main.
 * The report is whole at every step, so the work may be cut short. */
void symbolize(Report *report);

#endif
