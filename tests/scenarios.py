"""Short programs for the runtime's tests: a prelude that they share, and a way to judge one at each level."""
import re
from collections.abc import Iterator

from support import Result, ToolTest

PRELUDE = r"""
#include <alloca.h>
#include <pthread.h>
#include <sanitizer/asan_interface.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <ucontext.h>
#define APART __attribute__((noinline))
volatile long sink;
char *volatile kept;
APART char *moved(char *pointer, long by) { sink = 0; return pointer + by; }
APART char peek(const char *pointer, long at) { sink = 0; return pointer[at]; }
APART char *block(size_t size) { char *volatile fresh = calloc(size, 1); return fresh; }
APART long distance(const void *from, const void *to) { return sink = (uintptr_t)to - (uintptr_t)from; }
APART long peak_megabytes(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss / 1024;
}
"""


class ScenarioTest(ToolTest):
    def runs(self, text: str, flags: tuple[str, ...], options: str) -> Iterator[Result]:
        for level in ("-O0", "-O2"):
            yield self.execute(self.build(PRELUDE + text, level, *flags), options=options)

    def is_reported(self, kinds: str, text: str, *flags: str, options: str = "") -> None:
        """The report must be at the line that ends in `// FAULT`."""
        for result in self.runs(text, flags, options):
            self.assert_report(result, kinds, "program.c")

    def is_clean(self, text: str, *flags: str, options: str = "") -> None:
        for result in self.runs(text, flags, options):
            self.assert_clean(result)

    def statistics(self, text: str) -> tuple[int, int]:
        """The slow-path calls and the sweeps of a clean, optimized run."""
        result = self.execute(self.build(PRELUDE + text, "-O2"), options="print_stats=1")
        self.assertEqual(result.returncode, 0, result.stderr)
        found = re.fullmatch(r"msafe: statistics: (\d+) slow-path calls, (\d+) sweeps\n", result.stderr)
        assert found, result.stderr
        return int(found[1]), int(found[2])
