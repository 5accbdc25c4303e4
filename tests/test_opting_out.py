"""The ways to tell msafe to look away: attributes in the source, and a file of suppressions."""
import re
import signal
import unittest

from support import ToolTest

# Each function overflows a block. The argument names the one to call.
ATTRIBUTES = """
    #include <stdlib.h>
    #include <string.h>
    #if __MSAFE__ != 1
    #error
    #endif
    #define EXEMPT __attribute__((no_sanitize("address")))
    #define DISABLED __attribute__((disable_sanitizer_instrumentation))
    #define INLINED __attribute__((always_inline)) static inline
    volatile size_t nine = 9, sink;
    char *volatile escaped;
    #define OVERFLOW(block) { \\
        char local[8], copy[16]; \\
        sink = block[nine] + ((volatile char *)local)[nine]; \\
        memcpy(escaped = copy, block, nine); \\
        sink = strnlen(block, nine) + (size_t)strncpy(block, "overflowing", nine); \\
    }
    EXEMPT void defined(char *block) OVERFLOW(block)
    EXEMPT void declared(char *block);
    void declared(char *block) OVERFLOW(block)
    __attribute__((no_sanitize_address)) static void old_name(char *block) OVERFLOW(block)
    __attribute__((no_sanitize("undefined", "address"))) void listed(char *block) OVERFLOW(block)
    DISABLED static void disabled(char *block) OVERFLOW(block)
    EXEMPT INLINED void inlined(char *block) OVERFLOW(block)
    DISABLED INLINED void disabled_inlined(char *block) OVERFLOW(block)
    __attribute__((no_sanitize("thread"))) void other_tool(char *block) OVERFLOW(block)
    static void checked(char *block) OVERFLOW(block)
    EXEMPT void calls_checked(char *block) { checked(block); }

    EXEMPT char exempt_global[8] = "x";
    DISABLED char disabled_global[8] = "x";
    char checked_global[8] = "x";
    #define READ_PAST(array) { escaped = array; sink = array[nine] + escaped[nine]; }
    void globals(char *block) {
        EXEMPT static char exempt_static[8] = "x";
        READ_PAST(exempt_global) READ_PAST(disabled_global) READ_PAST(exempt_static)
    }
    void global(char *block) READ_PAST(checked_global)

    int main(int argc, char **argv) {
        char *block = memset(malloc(8), 1, 8);
    #define CASE(name) if (!strcmp(argv[1], #name)) return name(block), 0;
        CASE(defined) CASE(declared) CASE(old_name) CASE(listed) CASE(disabled) CASE(inlined)
        CASE(disabled_inlined) CASE(globals) CASE(other_tool) CASE(calls_checked) CASE(global)
        return 1;
    }"""


class Attributes(ToolTest):
    def test_exempt_code_alone_goes_unchecked(self):
        for level in "-O0", "-O2":
            program = self.build(ATTRIBUTES, level, "-w")
            for case in ("defined", "declared", "old_name", "listed", "disabled", "inlined",
                         "disabled_inlined", "globals"):
                with self.subTest(level=level, case=case):
                    self.succeed(program, case)
            for case, storage in ("other_tool", "heap"), ("calls_checked", "heap"), ("global", "global"):
                with self.subTest(level=level, case=case):
                    result = self.execute(program, case, options="symbolize=0")
                    self.assert_report(result, f"{storage}-buffer-overflow")


VENDOR = "vendor é/old code.c"
CALLERS = """
    #include <stdio.h>
    #include <stdlib.h>
    #define APART __attribute__((noinline))
    int peek(const char *block);
    char *block;
    volatile int sink;
    __attribute__((always_inline)) static inline void inlined(void) { sink = peek(block); }
    APART void first(void) { inlined(); }
    APART void second(void) { sink = peek(block); }
    APART int compare(const void *a, const void *b) { return sink = peek(block); }
    APART void sorter(void) { qsort(block, 2, 1, compare); sink = 0; }
    int main(int argc, char **argv) {
        block = calloc(8, 1);
        for (char *step = argv[1]; *step; step++) {
            if (*step == '1') for (int i = 0; i < 10000; i++) first();
            if (*step == '2') second();
            if (*step == 's') sorter();
            if (*step == 'f') free(block);
        }
        puts("end");
    }"""


class Suppressions(ToolTest):
    def setUp(self):
        super().setUp()
        self.write(VENDOR, "int peek(const char *block) { return block[8]; }")
        self.program = self.build(CALLERS, "-O2", VENDOR)

    def steps(self, rules, steps, options=""):
        (self.scratch / "règles 1.txt").write_bytes(rules.encode() if isinstance(rules, str) else rules)
        return self.execute(self.program, steps, options=f"suppressions=règles 1.txt:{options}")

    def test_rules_match_any_frame(self):
        for rule in ("fun:peek", "fun:inlined", "fun:f?r*t", f"src:{VENDOR}", "src:./vendor ?/*",
                     "lib:program", "heap-buffer-overflow:src:program.c"):
            with self.subTest(rule):
                result = self.steps(rule, "1", "symbolize=0")
                self.assert_clean(result, "end\n")
                self.assertEqual(result.stderr, "")
        self.assert_clean(self.steps("fun:sorter", "ss"), "end\n")
        self.assert_clean(self.steps("double-free:fun:main", "ff"), "end\n")

    def test_rules_match_nothing_else(self):
        misses = "fun:pee\nfun:eek\nsrc:code.c\nsrc:peek\nlib:libc*\nbad-free:fun:*\n#fun:peek\nfun:peek#1"
        self.assert_report(self.steps(misses, "1"), "heap-buffer-overflow")
        self.assert_report(self.steps("heap-buffer-overflow:fun:peek", "1f1"), "heap-use-after-free")

    def test_one_caller_does_not_cover_for_another(self):
        for steps, options in ("12", ""), ("12121", "halt_on_error=0"):
            result = self.steps("fun:first", steps, options)
            self.assertEqual(re.findall(r"#1 .* in (\w+)", result.stderr)[:1], ["second"])
            self.assertEqual(result.stderr.count("ERROR"), 1)
            self.assertEqual(result.returncode, -signal.SIGABRT)

    def test_a_repeat_runs_no_symbolizer(self):
        symbolizer = self.write("symbolizer", f"""
            #!/bin/sh
            echo run >>'{self.scratch}/runs'
            exec /usr/bin/addr2line "$@"
            """)
        symbolizer.chmod(0o755)
        self.assert_clean(self.steps("fun:first", "1", f"symbolizer={symbolizer}"), "end\n")
        self.assertEqual((self.scratch / "runs").read_text(), "run\n")

    def test_files_as_editors_save_them(self):
        for rules in ("\ufeff# why\r\n\r\n\t fun : first\t# because\r\n", "# why\rfun:first\u00a0\r",
                      f"src:{VENDOR}".encode("cp1252")):
            with self.subTest(rules):
                self.assert_clean(self.steps(rules, "1"), "end\n")

    def test_a_bad_file_stops_the_program_before_it_runs(self):
        for rules, message in (("# why\r\n\r\npeek", r":3: expected fun:FUNCTION, .* found 'peek'"),
                               ("heap-overflow:fun:peek", r":1: expected .* found 'heap-overflow'"),
                               ("fun:a\nsrc: # what?", r":2: expected a pattern after 'src:'"),
                               ("wild-access:fun:a", r":1: wild-access cannot be suppressed.*"),
                               ("fun:a".encode("utf-32"), r":1: .* save it as UTF-8")):
            with self.subTest(rules):
                result = self.steps(rules, "")
                self.assertEqual((result.returncode, result.stdout), (1, ""))
                self.assertRegex(result.stderr, rf"\Amsafe: règles 1.txt{message}\n\Z")
        for path, cause in ("missing", "No such file or directory"), (".", "Is a directory"):
            result = self.execute(self.program, "", options=f"suppressions={path}")
            self.assertEqual((result.returncode, result.stderr),
                             (1, f"msafe: cannot read suppressions from '{path}': {cause}\n"))


if __name__ == "__main__":
    unittest.main()
