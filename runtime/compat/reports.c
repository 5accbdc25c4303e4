/* runtime/compat/reports.c: the calls by which a program asks a sanitizer to print, or says where. */
#include "runtime/base/replaceable.h"
#include "runtime/report/options.h"
#include "runtime/report/report.h"
#include "runtime/report/text.h"

#include <limits.h>

REPLACEABLE void __sanitizer_print_stack_trace(void) {
    report_stack(CALLER());
}

REPLACEABLE void __asan_describe_address(void *address) {
    report_object((uintptr_t)address, CALLER());
}

REPLACEABLE void __asan_set_error_report_callback(void (*callback)(const char *text)) {
    report_set_listener(callback);
}

REPLACEABLE void __sanitizer_set_report_path(const char *path) {
    static char copy[PATH_MAX];
    Text text = text_in(copy, sizeof copy);
    text_add_raw(&text, path && *path ? path : "stderr");
    options.log_path = copy;
}
