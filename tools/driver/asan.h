/* tools/driver/asan.h: takes a request for AddressSanitizer or LeakSanitizer to mean msafe. */
#ifndef MSAFE_ASAN_H
#define MSAFE_ASAN_H

#include "tools/common/request.h"

/* Adds the flags that must follow the user's; none if neither is asked for. */
void add_asan_flags(Words *flags, const Request *request);

#endif
