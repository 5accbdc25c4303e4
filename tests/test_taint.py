"""-fmsafe-tainted-only keeps each check that input can influence, and gives up the rest."""
import re
import unittest

import support

FLAGS = ("-w", "-fmsafe-tainted-only", "-fmsafe-prune=none")
PRELUDE = """
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define APART __attribute__((noinline))
int input(void);
void unknown(void *);
"""

# A line that ends in KEPT has a write that keeps its check. On one that ends in WAIVED, all the writes
# lose theirs. Each function has a table of its own, and the loops keep indices from being constants.
FLOWS = PRELUDE + """
#define TABLE static volatile char table[64]
#define COUNT(i) for (int i = 0; i < 40; i += 1 + i / 8)
int exported;
volatile static int port;
static int hidden, relayed, calls;
static jmp_buf resume;

void by_data(int argument) {
    TABLE;
    COUNT(i) table[i] = input(); // WAIVED
    table[argument] = 1; // KEPT
    table[input()] = 1; // KEPT
    table[exported] = 1; // KEPT
    table[port] = 1; // KEPT
}
void by_control(void) {
    TABLE;
    int chosen = 3, rounds = 0;
    if (input()) {
        chosen = 70;
        COUNT(i) table[i] = 1; // KEPT
    }
    COUNT(i) table[i] = 2; // WAIVED
    table[chosen] = 1; // KEPT
    while (input()) rounds++;
    table[rounds] = 1; // KEPT
    COUNT(i) table[i] = 3; // WAIVED
}
void through_memory(void) {
    TABLE;
    int clean[64], dirty[64], copy[64], lent[64], scattered[64] = {0};
    char line[64];
    COUNT(i) clean[i] = i, dirty[i] = input();
    memcpy(copy, dirty, sizeof copy);
    unknown(lent);
    fread(line, 1, sizeof line, stdin);
    scattered[input()] = 70;
    COUNT(i) table[clean[i]] = 1; // WAIVED
    COUNT(i) table[copy[i]] = 1; // KEPT
    COUNT(i) table[lent[i]] = 1; // KEPT
    COUNT(i) table[line[i]] = 1; // KEPT
    COUNT(i) table[scattered[i]] = 1; // KEPT
}
void through_pointers(void) {
    TABLE;
    int inner = 0, *outer = &inner, disguised = 0;
    unknown(&outer);
    *(int *)((unsigned long)&disguised ^ input()) = 70;
    table[inner] = 1; // KEPT
    table[disguised] = 1; // KEPT
}
APART static int twice(int value) { return 2 * value; }
APART static int thrice(int value) { return 3 * value; }
APART static void relay(int *to) { *to = input(); }
APART static void sometimes(void) { hidden += 70; }
APART static void put(volatile char *to, int at) {
    to[at] = 1; // WAIVED
}
APART static void put_input(volatile char *to, int at) {
    to[at] = 1; // KEPT
}
void through_calls(void) {
    TABLE;
    relay(&relayed);
    if (input()) sometimes();
    COUNT(i) put(table, i), put_input(table, i);
    put_input(table, input());
    COUNT(i) table[twice(i)] = 1; // WAIVED
    table[thrice(input())] = 1; // KEPT
    table[relayed] = 1; // KEPT
    table[hidden] = 1; // KEPT
}
void called_again(void) {
    TABLE;
    table[calls++] = 1; // KEPT
}
void resumed(void) {
    TABLE;
    setjmp(resume);
    COUNT(i) table[i] = 1; // KEPT
}
void blocks(void) {
    volatile char *fixed = malloc(64), *sized = malloc(input()), *doomed = malloc(64), *lent = malloc(64);
    volatile char variable[input()];
    if (input()) free((void *)doomed);
    unknown((void *)lent);
    COUNT(i) fixed[i] = 1; // WAIVED
    COUNT(i) sized[i] = 1; // KEPT
    COUNT(i) variable[i] = 1; // KEPT
    COUNT(i) doomed[i] = 1; // KEPT
    COUNT(i) lent[i] = 1; // KEPT
    memset((void *)fixed, 0, input()); // KEPT
    port = *fixed;
    free((void *)fixed);
}
"""


class Taint(support.ToolTest):
    def test_what_input_reaches(self):
        source = self.write("flows.c", FLOWS)
        lines = enumerate(source.read_text().splitlines(), 1)
        marks = {number: line.split("// ")[1] for number, line in lines if "// " in line}
        for level in "-O0", "-O2":
            remarks = self.cc("flows.c", "-c", level, *FLAGS, "-fmsafe-explain").stderr
            for number, mark in marks.items():
                with self.subTest(level, line=number):
                    writes = re.findall(rf"(?m)^flows.c:{number}:\d+: remark: (?:\S+ )?write .*", remarks)
                    self.assertTrue(writes)
                    self.assertEqual(not all("by taint" in write for write in writes), mark == "KEPT", writes)

    def test_a_waived_access_vouches_for_no_other_and_is_not_audited(self):
        text = PRELUDE + """
            APART static void write_twice(volatile char *block, int wanted) {
                block[9] = 1;
                if (wanted) block[9] = 2; // FAULT
            }
            int main(int count, char **words) { write_twice(malloc(9), count > 1); }
        """
        for flags in ["-O0"], ["-O2"], ["-O2", "-fmsafe-audit"]:
            with self.subTest(flags):
                program = self.build(text, "-fmsafe-tainted-only", *flags)
                self.assert_clean(self.execute(program))
                self.assert_report(self.execute(program, "again"), "heap-buffer-overflow", "program.c")
        self.assert_report(self.execute(self.build(text, "-O2")), "heap-buffer-overflow")

    def test_a_pointer_that_leaves_its_block_is_still_recorded(self):
        program = self.build(PRELUDE + """
            static char *volatile view;
            int main(int count, char **words) {
                char *before = malloc(32), *block = malloc(32);
                view = block - 40;
                view[40 + count] = 1;
            }
        """, "-fmsafe-tainted-only", "-w")
        self.assert_clean(self.execute(program))


if __name__ == "__main__":
    unittest.main()
