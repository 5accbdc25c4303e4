/* tools/msafe/progress.h: one line that says how far the work is. It is shown only if stderr is a terminal.
 */
#ifndef MSAFE_CHECK_PROGRESS_H
#define MSAFE_CHECK_PROGRESS_H

#include "static/verify/claim.h"

void progress_of_compiling(size_t done, size_t files);
void progress_of_method(const char *method, uint64_t steps_taken, uint64_t steps, const Claims *claims);
void progress_clear(void);

/* Whether a stream goes to a terminal that obeys escape sequences. */
bool is_capable_terminal(int descriptor);

#endif
