"""Shapes whose every access a prover must prove, each with a twin that must still be caught.

A shape is built with OVER as 0, and again with OVER as 1, which makes it faulty by the least amount.
"""
import re
import textwrap

import support

PRELUDE = """
#define _GNU_SOURCE
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#define APART __attribute__((noinline))
#define KEEP(pointer) (kept = (pointer))
const void *volatile kept;
volatile long sink, channel;
static inline __attribute__((always_inline)) long input(long value) { channel = value; return channel; }
"""
GLOBAL = "global-buffer-overflow"
STACK = "stack-buffer-overflow"
HEAP = "heap-buffer-overflow"


class ShapeTest(support.ToolTest):
    prune = "peano"
    levels = ("-O0", "-O2")

    def counts(self, source, *flags):
        """Builds `program`, and returns how many accesses it has and how many of them were proved."""
        result = self.cc(source, "-w", f"-fmsafe-prune={self.prune}", "-fmsafe-stats", *flags,
                         "-o", "program")
        return tuple(map(int, re.search(r"(\d+) accesses, (\d+) proved", result.stderr).groups()))

    def shape(self, kind, body, outside="", levels=None):
        text = f"{PRELUDE}{textwrap.dedent(outside)}\nint main(void) {{\n{textwrap.dedent(body)}\n}}\n"
        source = self.write("shape.c", text)
        for level in levels or self.levels:
            with self.subTest(level):
                accesses, proved = self.counts(source, level, "-DOVER=0")
                self.assertEqual(proved, accesses)
                self.assert_clean(self.execute("./program"))
                self.counts(source, level, "-DOVER=1")
                self.assert_report(self.execute("./program"), kind)
