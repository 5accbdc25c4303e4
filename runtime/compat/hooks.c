/* runtime/compat/hooks.c: the callbacks that a program or a fuzzer installs in a sanitizer.
 * UBSan's library, which clang links with libFuzzer too, defines two of these functions and knows nothing of
 * our reports or heap. So msafe-cc has the linker wrap those, and both runtimes hear of each call. */
#include "runtime/base/replaceable.h"
#include "runtime/heap/heap.h"
#include "runtime/report/ending.h"

void __real___sanitizer_set_death_callback(void (*callback)(void)) __attribute__((weak));

REPLACEABLE void __sanitizer_set_death_callback(void (*callback)(void)) {
    ending_set_last_words(callback);
}

REPLACEABLE void __asan_set_death_callback(void (*callback)(void)) {
    ending_set_last_words(callback);
}

MSAFE_EXPORT void __wrap___sanitizer_set_death_callback(void (*callback)(void)) {
    ending_set_last_words(callback);
    if (__real___sanitizer_set_death_callback) __real___sanitizer_set_death_callback(callback);
}

REPLACEABLE int __sanitizer_install_malloc_and_free_hooks(AllocationHook *allocated, FreeHook *freeing) {
    return heap_add_hooks(allocated, freeing);
}

MSAFE_EXPORT int __wrap___sanitizer_install_malloc_and_free_hooks(AllocationHook *allocated,
                                                                  FreeHook *freeing) {
    return heap_add_hooks(allocated, freeing);
}
