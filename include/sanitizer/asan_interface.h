/* sanitizer/asan_interface.h: clang's header, with the macros that it turns on only for ASan. */
#ifndef MSAFE_ASAN_INTERFACE_H
#define MSAFE_ASAN_INTERFACE_H

#include_next <sanitizer/asan_interface.h>

#undef ASAN_POISON_MEMORY_REGION
#undef ASAN_UNPOISON_MEMORY_REGION
#define ASAN_POISON_MEMORY_REGION(address, size) __asan_poison_memory_region((address), (size))
#define ASAN_UNPOISON_MEMORY_REGION(address, size) __asan_unpoison_memory_region((address), (size))

#endif
