"""Leak checks: how they end the process, their options, and LeakSanitizer's interface."""
import shutil
import unittest

import support

ON = "detect_leaks=1"
PROGRAM = r"""
    #include <pthread.h>
    #include <sanitizer/lsan_interface.h>
    #include <stdio.h>
    #include <stdlib.h>
    #include <string.h>
    #include <unistd.h>

    static int turned_off;
    int __lsan_is_turned_off(void) { return turned_off; }

    static void *volatile sink;
    static void *child(void) { return malloc(5); }
    static void *parent(void) {
        void **block = malloc(40); // FAULT
        *block = child();
        return block;
    }
    static void lose(void) { sink = parent(), sink = NULL; }
    static void ignore(void) { __lsan_ignore_object((char *)parent() + 9); }
    static void disable(void) { __lsan_disable(), lose(), sink = malloc(1 << 20), sink = 0, __lsan_enable(); }
    static void format(void) { asprintf((char **)&sink, "%d", 7), sink = NULL; }
    static void *idle(void *unused) { for (;;) pause(); return unused; }
    static void thread(void) { pthread_create(&(pthread_t){0}, NULL, idle, malloc(1)); }
    static void *outlive(void *first) { return pthread_join((pthread_t)first, NULL), lose(), NULL; }
    static void retire(void) {
        pthread_create(&(pthread_t){0}, NULL, outlive, (void *)pthread_self());
        pthread_exit(NULL);
    }
    static size_t region;
    static void root(void) { region = ~(size_t)parent(), __lsan_register_root_region((void *)~region, 40); }
    static void unroot(void) { __lsan_unregister_root_region((void *)~region, 40); }
    static void off(void) { turned_off = 1; }
    static void ask(void) { printf("%d ", __lsan_do_recoverable_leak_check()); }
    static void check(void) { __lsan_do_leak_check(); }
    #define TEN(x) x x x x x x x x x x
    static void many(void) { TEN(TEN(sink = malloc(2);) sink = malloc(1);) sink = NULL; }

    int main(int count, char **steps) {
    #define STEP(name) if (!strcmp(*steps, #name)) name();
        while (++steps, --count) {
            STEP(lose) STEP(ignore) STEP(disable) STEP(format) STEP(thread) STEP(retire) STEP(root)
            STEP(unroot) STEP(off) STEP(ask) STEP(check) STEP(many)
        }
        printf("end");
    }
"""


class LeakTest(support.ToolTest):
    def setUp(self):
        super().setUp()
        self.program = self.build(PROGRAM, "-g", "-D_GNU_SOURCE", "-pthread")

    def steps(self, steps, options=""):
        return self.execute(self.program, *steps.split(), options=f"{ON}:{options}" if options else ON)

    def test_options(self):
        self.assert_clean(self.execute(self.program, "lose", "ask", "check"), "0 end")
        for options in "", "halt_on_error=0":
            result = self.steps("thread lose", options)
            self.assert_report(result, "memory-leak", "program.c")
            self.assertEqual(result.stdout, "end")
        result = self.steps("lose", "exitcode=23:log_path=log")
        self.assertEqual((result.returncode, result.stderr), (23, ""))
        self.assertIn("45 bytes in 2 blocks", next(self.scratch.glob("log.*")).read_text())

    def test_suppressions(self):
        self.write("rules", "memory-leak:fun:lose\nfun:many\ndouble-free:fun:format\n")
        self.assert_clean(self.steps("lose many", "suppressions=rules"))
        self.assertRegex(self.steps("lose format", "suppressions=rules").stderr,
                         r"(?s)2 bytes in 1 block that.*SUMMARY.*program.c:\S+ in format")
        self.write("rules", "fun:child\n")
        self.assertIn("40 bytes in 1 block that", self.steps("lose", "suppressions=rules").stderr)
        self.assertIn("Not shown: 10 bytes in 10 blocks.", self.steps("many").stderr)

    def test_interface(self):
        self.assert_clean(self.steps("thread ignore disable root ask"), "0 end")
        self.assert_clean(self.steps("lose off ask"), "0 end")
        self.assert_clean(self.steps("check lose"), "end")
        result = self.steps("thread root unroot ask ask off")
        self.assertEqual((result.returncode, result.stdout), (0, "1 1 end"))
        self.assertEqual(result.stderr.count("SUMMARY: msafe: memory-leak"), 2)
        self.assert_report(self.steps("disable lose check off"), "memory-leak", "program.c")

    def test_after_the_first_thread_has_ended(self):
        self.assert_report(self.steps("retire"), "memory-leak", "program.c")

    @unittest.skipUnless(shutil.which("gdb"), "needs gdb")
    def test_under_a_debugger(self):
        result = self.execute("gdb", "-nx", "-batch", "-ex", "run", "--args", self.program, "thread", "lose",
                              options=f"{ON}:exitcode=7")
        self.assertIn("memory-leak: 45 bytes in 2 blocks", result.stderr)
        self.assertIn("exited with code 07", result.stdout)


if __name__ == "__main__":
    unittest.main()
