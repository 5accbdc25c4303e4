/* runtime/heap/leak/interface.c: LeakSanitizer's functions, as <sanitizer/lsan_interface.h> declares them.
 * Without detect_leaks they do nothing. A program that has stand-ins of its own keeps them. */
#include "runtime/base/replaceable.h"
#include "runtime/heap/leak/check.h"
#include "runtime/heap/leak/origin.h"

REPLACEABLE void __lsan_disable(void) {
    leak_exemptions++;
}

REPLACEABLE void __lsan_enable(void) {
    if (leak_exemptions > 0) leak_exemptions--;
}

REPLACEABLE void __lsan_ignore_object(const void *pointer) {
    leak_ignore((uintptr_t)pointer);
}

REPLACEABLE void __lsan_register_root_region(const void *begin, size_t size) {
    leak_add_root((Range){(uintptr_t)begin, (uintptr_t)begin + size});
}

REPLACEABLE void __lsan_unregister_root_region(const void *begin, size_t size) {
    leak_remove_root((Range){(uintptr_t)begin, (uintptr_t)begin + size});
}

REPLACEABLE void __lsan_do_leak_check(void) {
    leak_check(CHECK_FINAL, (uintptr_t)__lsan_do_leak_check);
}

REPLACEABLE int __lsan_do_recoverable_leak_check(void) {
    return leak_check(CHECK_RECOVERABLE, (uintptr_t)__lsan_do_recoverable_leak_check);
}
