"""msafe.h and ASan's poisoning: each bug is caught in each kind of memory and at each alignment."""
import itertools
import unittest

import support

OVERFLOW, STALE = "heap-buffer-overflow", "heap-use-after-free"

# `a`, `b` and `c` are objects of `size` bytes, `step` bytes apart. `a` starts at `block`.
OBJECT_BUGS = {
    "poke(b, size)": (OVERFLOW, "1-byte write at offset [0-9]+ of a [0-9]+-byte pool object"),
    "poke(b, step + 1)": (OVERFLOW, ""),
    "poke(b + 1, -step)": (OVERFLOW, "before it"),
    "*(volatile long *)(b + 16) = 1": (OVERFLOW, ""),
    "fill(b, size + 1)": (OVERFLOW, ""),
    "memset(a, 0, size + 1)": (OVERFLOW, ""),
    'strcpy(b, hide("a string that is longer than the object"))': (OVERFLOW, "pool object"),
    "memset(b, 'x', size); puts(b)": (OVERFLOW, "in puts"),
    "msafe_retire(b); poke(b, 0)": (STALE, "Retired by"),
    "msafe_retire(a); puts(a)": (STALE, ""),
    "msafe_retire_all(block, BLOCK); *(volatile int *)c = 1": (STALE, ""),
    "char *inner = msafe_declare(b + 2, 4); poke(inner, 4)": (OVERFLOW, "4-byte pool object"),
    "char *inner = msafe_declare(b + 2, 4); msafe_retire(b); poke(inner, 0)": (STALE, ""),
    "msafe_retire(b); msafe_retire(b)": ("double-free", "msafe_retire of a [0-9]+-byte pool object that was"),
    "msafe_retire(b + 1)": ("bad-free", "msafe_retire of offset 1"),
    "msafe_retire(block + 500)": ("bad-free", "where no object is declared"),
    "msafe_declare(b + 4, size)": ("param-overlap", "msafe_declare of .* that has not been retired"),
}

# Only msafe_declare rules these out: with msafe_declare_in they may be the allocator's own accesses.
EXACT_BUGS = {
    "poke(a, size)": (OVERFLOW, ""),
    "poke(a, step + 1)": (OVERFLOW, ""),
    "msafe_retire(b); *(volatile long *)b = 1": (STALE, ""),
}

POISON_BUGS = {
    "poke(block, 100)": (STALE, "region that was poisoned"),
    "poke(block + 64, 0)": (STALE, "Poisoned by"),
    "ASAN_UNPOISON_MEMORY_REGION(block + 64, 21); fill(block + 64, 22)": (OVERFLOW, "Unpoisoned by"),
    "ASAN_UNPOISON_MEMORY_REGION(block + 8, 5); strcpy(hide(block + 8), hide(\"12345\"))": (OVERFLOW, ""),
    "ASAN_UNPOISON_MEMORY_REGION(block + 64, 64); ASAN_POISON_MEMORY_REGION(block + 96, 32);"
    "*(volatile char *)(hide(block + 64) + 40) = 1": (OVERFLOW, ""),
}

PROGRAM = """
#include <msafe.h>
#include <sanitizer/asan_interface.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
enum { BLOCK = 1024 };
static char global[BLOCK];
__attribute__((noinline)) static char *hide(char *p) { __asm__("" : "+r"(p)); return p; }
__attribute__((noinline)) static void poke(volatile char *p, long i) { p[i] = 1; }
__attribute__((noinline)) static void fill(char *p, long n) { for (long i = 0; i < n; i++) p[i] = i; }

int main(int argc, char **argv) {
    char local[BLOCK];
    char *blocks[] = {malloc(BLOCK), global, local, mmap(0, BLOCK, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)};
    char *block = blocks[atoi(argv[2])], *objects[3] = {0};
    long size = 20, step = atoi(argv[3]);
    for (int i = 0; i < 3 && *argv[4] != 'p'; i++) {
        char *place = block + i * step;
        objects[i] = *argv[4] == 'e' ? msafe_declare(place, size) : msafe_declare_in(block, place, size);
        fill(objects[i], size);
    }
    if (*argv[4] == 'p') ASAN_POISON_MEMORY_REGION(block, BLOCK);
    char *a = objects[0], *b = objects[1], *c = objects[2];
    fputs("ready\\n", stderr);
    switch (atoi(argv[1])) {
CASES
    }
}
"""

HOSTS = ("heap", "global", "local", "mapped")


class AllocatorTest(support.ToolTest):
    def check_bugs(self, level):
        bugs = {**OBJECT_BUGS, **EXACT_BUGS, **POISON_BUGS}
        cases = "\n".join(f"case {number}: {{ {code}; }} break;" for number, code in enumerate(bugs))
        program = self.build(PROGRAM.replace("CASES", cases), level, "-w")
        for number, (code, (kind, words)) in enumerate(bugs.items()):
            modes = ["exact", "in"] if code in OBJECT_BUGS else ["exact" if code in EXACT_BUGS else "poison"]
            for host, step, mode in itertools.product(HOSTS, (20, 21, 24, 32), modes):
                with self.subTest(code=code, host=host, step=step, mode=mode):
                    result = self.execute(program, str(number), str(HOSTS.index(host)), str(step), mode,
                                          options="symbolize=0")
                    self.assertRegex(result.stderr, r"\Aready\n")
                    self.assert_report(result, kind)
                    self.assertRegex(result.stderr, words or "pool object|region")

    def test_bugs_unoptimized(self):
        self.check_bugs("-O0")

    def test_bugs_optimized(self):
        self.check_bugs("-O2")

    def test_object_must_lie_in_its_block_and_moves_with_it(self):
        program = self.build("""
            #include <msafe.h>
            #include <stdlib.h>
            int main(int argc, char **argv) {
                char *block = malloc(64);
                msafe_declare(block + 40, argc > 1 ? 25 : 8);
                char *volatile moved = (char *)realloc(block, 128) + 40;
                return moved[8]; // FAULT
            }""", "-O2")
        self.assert_report(self.execute(program), OVERFLOW, "program.c")
        self.assertIn("25-byte write at offset 40 of a 64-byte block, in msafe_declare",
                      self.execute(program, "too large").stderr)

    def test_header_is_portable(self):
        source = self.write("user.c", """
            #include <msafe.h>
            static long block[8];
            MSAFE_UNCHECKED static int peek(const long *retired) { return (int)retired[3]; }
            int main(void) {
                long *object = (long *)msafe_declare(block + 4, 4 * sizeof(long));
                msafe_retire(msafe_declare_in(block, block, sizeof(long)));
                msafe_retire_all(block, sizeof block);
                if (peek(object)) return 1;
                msafe_forget(block, sizeof block);
                return (int)object[0];
            }
            """)
        compilers = [[support.MSAFE_CC], ["gcc", "-I", support.LIB / "include"]]
        for compiler, language in itertools.product(compilers, (["-std=c89"], ["-xc++"])):
            with self.subTest(compiler=compiler[0], language=language):
                self.succeed(*compiler, *language, "-pedantic", "-Wall", "-Wextra", "-Werror", source)
                self.succeed("./a.out")

    def test_library_in_plain_program(self):
        self.cc("-shared", "-fPIC", "-fvisibility=hidden", "-o", "libpool.so", self.write("pool.c", """
            #include <msafe.h>
            #include <stdlib.h>
            __attribute__((visibility("default"))) void overflow(void) {
                ((char *)msafe_declare(malloc(64), 10))[10] = 1; // FAULT
            }"""))
        main = self.write("main.c", "void overflow(void); int main(void) { overflow(); }")
        self.succeed("gcc", main, "./libpool.so")
        self.assert_report(self.execute("./a.out"), OVERFLOW, "pool.c")


if __name__ == "__main__":
    unittest.main()
