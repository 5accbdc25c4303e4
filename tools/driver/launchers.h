/* tools/driver/launchers.h: what msafe-cc adds when ccache or distcc runs it. */
#ifndef MSAFE_LAUNCHERS_H
#define MSAFE_LAUNCHERS_H

#include "tools/common/request.h"

/* Adds nothing otherwise. */
void add_launcher_flags(Words *flags, const Request *request);

#endif
