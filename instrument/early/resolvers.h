/* instrument/early/resolvers.h: makes ifunc resolvers safe to run while the loader is still relocating. */
#ifndef MSAFE_RESOLVERS_H
#define MSAFE_RESOLVERS_H

#include "instrument/emit/emit.h"

void prepare_ifunc_resolvers(Emitter *emitter);

#endif
