/* tools/common/supported.h: refuses the builds that clang would accept and the runtime could not serve. */
#ifndef MSAFE_SUPPORTED_H
#define MSAFE_SUPPORTED_H

#include "tools/common/request.h"

/* Fails with the flag to remove. A mere query, which has no input, always passes. */
void require_supported(const Request *request);

#endif
