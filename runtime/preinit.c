/* runtime/preinit.c: starts an executable's runtime before any constructor. The runtime is linked first, so
 * this also precedes the program's own entries in .preinit_array; and its fork handlers are the innermost,
 * so those of any library may allocate. A shared library cannot have this section. */
#include "runtime/report/signals.h"
#include "runtime/start.h"

static void start_executable(void) {
    runtime_start();
    signals_take_from_ubsan();
}

__attribute__((section(".preinit_array"), used)) static void (*const entry)(void) = start_executable;
