"""-fmsafe-stats, -fmsafe-explain, -fmsafe-count and -fmsafe-audit."""
import re
import unittest

from support import CLANG, ToolTest

SOURCE = """
    #include <stdlib.h>
    struct pair { long first, second; };
    int table[8];
    __attribute__((noinline)) long both(struct pair *p) {
        long first = p->first;
        return first - p->second;
    }
    __attribute__((noinline)) void fill(volatile int *v, int n) {
        _Pragma("nounroll") for (int i = 0; i < n; i++) v[i] = i; // FAULT
    }
    int main(int argc, char **argv) {
        table[argc & 7] = 1;
        fill(calloc(100, sizeof(int)), 99 + argc);
        return both(calloc(1, sizeof(struct pair)));
    }
"""
COUNTS = r"(\d+) accesses, (\d+) proved, (\d+) merged, (\d+) hoisted, (\d+) checked"


class Accounting(ToolTest):
    def compile(self, *flags):
        return self.cc(self.write("program.c", SOURCE).name, "-O2", *flags, "-o", "program").stderr

    def counts(self, text):
        return tuple(map(int, re.search(COUNTS, text).groups()))

    def test_each_access_has_one_remark_that_agrees_with_the_statistics(self):
        messages = self.compile("-fmsafe-explain", "-fmsafe-stats", "-Werror")
        remark = r"(?m)^program\.c:(\d+):\d+: remark: (.*) in \w+: (\w+)\b.* \[-fmsafe-explain\]$"
        remarks = re.findall(remark, messages)
        self.assertEqual(remarks, [("5", "8-byte read", "checked"), ("6", "8-byte read", "merged"),
                                   ("9", "4-byte write", "hoisted"), ("12", "4-byte write", "proved")])
        self.assertIn("checked: ", messages)
        self.assertIn("proved by peano", messages)
        self.assertEqual(self.counts(messages), (4, 1, 1, 1, 1))

    def test_nothing_is_pruned_at_none(self):
        self.assertEqual(self.counts(self.compile("-fmsafe-prune=none", "-fmsafe-stats")), (4, 0, 0, 0, 4))

    def test_executed_accesses_are_counted(self):
        self.compile("-fmsafe-count")
        self.assertEqual(self.counts(self.execute("./program").stderr), (103, 1, 1, 100, 1))

    def test_audit_changes_no_verdict(self):
        self.compile("-fmsafe-audit")
        self.assert_clean(self.execute("./program"))
        self.assert_report(self.execute("./program", "one more"), "heap-buffer-overflow", "program.c")

    def test_audit_names_the_prover_that_was_misled(self):
        """The provers take a plain function with tolower's name and type for libc's, which frees nothing."""
        self.write("plain.c", """
            void free(void *);
            void *victim;
            int tolower(int letter) { free(victim); return letter; }
        """)
        self.succeed(CLANG, "-fno-builtin", "-c", "plain.c")
        self.build("""
            void *malloc(unsigned long);
            int tolower(int);
            extern void *victim;
            int main(void) {
                volatile char *block = victim = malloc(8);
                tolower('A');
                block[3] = 1; // FAULT
            }
        """, "-O2", "-fno-builtin", "-fmsafe-audit", "plain.o")
        result = self.execute("./program")
        self.assert_report(result, "unsound-proof", "program.c")
        self.assertIn("whose check peano had removed", result.stderr)


if __name__ == "__main__":
    unittest.main()
