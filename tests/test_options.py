"""MSAFE_OPTIONS: its syntax and errors, and what each option does."""
import re
import signal
import unittest

from support import ROOT, ToolTest

PROGRAM = """
    #include <stdio.h>
    #include <stdlib.h>
    #include <string.h>
    #include <sys/wait.h>
    #include <unistd.h>
    char *volatile block;
    __attribute__((always_inline)) static inline void free_again(void) {
        free(block); // FAULT
    }
    void at_exit(void) { printf("handler "); }
    __attribute__((destructor)) void at_unload(void) { printf("destructor"); }
    int main(int argc, char **argv) {
        free(block = malloc(8));
        atexit(at_exit);
        for (char **step = argv + 1; *step; step++) {
            int status;
            if (!strcmp(*step, "fail")) free_again();
            if (!strcmp(*step, "repeat")) for (int i = 0; i < 100000; i++) free_again();
            if (!strcmp(*step, "other")) free(argv);
            if (!strcmp(*step, "crash")) return *(volatile char *)argv[argc];
            if (!strcmp(*step, "chdir")) chdir("/");
            if (!strcmp(*step, "_exit")) _exit(0);
            if (!strcmp(*step, "fork")) {
                if (!fork()) _exit(0);
                wait(&status);
                printf("child %d ", status);
            }
        }
        printf("end ");
        return 0;
    }"""
WHOLE_OUTPUT = "end handler destructor"


class Options(ToolTest):
    def setUp(self):
        super().setUp()
        self.program = self.build(PROGRAM, "-w")

    def steps(self, options, *steps):
        return self.execute(self.program, *steps, options=options)

    def test_help_and_manual_list_every_option(self):
        result = self.steps("help")
        self.assert_clean(result, WHOLE_OUTPUT)
        names = re.findall(r"(?m)^OPTION\((\w+)", (ROOT / "runtime/report/options.def").read_text())
        self.assertIn("halt_on_error", names)
        self.assertEqual(re.findall(r"(?m)^  (\w+)=", result.stderr), names)
        for name in names:
            self.assertIn(f"| `{name}` |", (ROOT / "docs/reports.md").read_text())

    def test_mistakes_are_named_in_one_line(self):
        for options, words in (("halt_on_eror=0", "unknown option 'halt_on_eror'"),
                               ("help=0:=1", "unknown option ''"),
                               ("a\nb=1", r"unknown option 'a\x0ab'"),
                               ("x" * 5000, "unknown option 'xxx"),
                               ("exitcode=256", "'256' for exitcode"),
                               ("exitcode=18446744073709551617", "for exitcode"),
                               ("exitcode=-1", "'-1' for exitcode"),
                               ("exitcode=1x", "'1x' for exitcode"),
                               ("exitcode", "'' for exitcode"),
                               ("halt_on_error=2", "'2' for halt_on_error"),
                               ("color=red", "'red' for color"),
                               ("log_path=:help", "'' for log_path"),
                               ("log_path='open", "for log_path")):
            with self.subTest(options[:40]):
                result = self.steps(options)
                self.assertEqual((result.returncode, result.stdout), (1, ""))
                self.assertRegex(result.stderr, rf"\Amsafe: MSAFE_OPTIONS: .*{re.escape(words)}.*\n\Z")

    def test_exitcode(self):
        self.assertEqual(self.steps(":exitcode=3::exitcode=42:", "fail").returncode, 42)
        self.assertEqual(self.steps("exitcode=42", "crash").returncode, 42)
        self.assertEqual(self.steps("exitcode=42:halt_on_error=false", "fail").returncode, 42)
        self.assert_clean(self.steps("exitcode=42"))

    def test_going_on_reports_each_place_once_and_fails_last(self):
        for flags in ([], ["-O2", "-static"]):
            with self.subTest(flags):
                self.build(PROGRAM, "-w", *flags)
                result = self.steps("halt_on_error=0", "fail", "repeat", "other", "other")
                self.assertEqual(re.findall(r"ERROR: msafe: ([a-z-]+)", result.stderr),
                                 ["double-free", "bad-free"])
                self.assertEqual((result.returncode, result.stdout), (-signal.SIGABRT, WHOLE_OUTPUT))

    def test_going_on_fails_only_the_process_that_had_an_error(self):
        self.assert_clean(self.steps("halt_on_error=0"), WHOLE_OUTPUT)
        self.assertEqual(self.steps("halt_on_error=0", "fail", "fork").stdout, "child 0 " + WHOLE_OUTPUT)
        self.assert_report(self.steps("halt_on_error=0", "fail", "_exit"), "double-free", "program.c")

    def test_a_fault_ends_a_program_that_would_go_on(self):
        result = self.steps("halt_on_error=0", "crash")
        self.assert_report(result, "null-dereference")
        self.assertEqual(result.stdout, "")

    def test_log_path(self):
        result = self.steps("log_path='my log:1':halt_on_error=0", "chdir", "fail", "other")
        self.assertEqual((result.returncode, result.stderr), (-signal.SIGABRT, ""))
        [log] = self.scratch.glob("my log:1.*")
        self.assertEqual(log.read_text().count(f"=={log.suffix[1:]}==ERROR"), 2)

    def test_clean_run_leaves_no_log(self):
        self.assert_clean(self.steps("log_path=log"))
        self.assertEqual(list(self.scratch.glob("log*")), [])

    def test_log_to_stdout(self):
        self.assertIn("SUMMARY: msafe: double-free", self.steps("log_path=stdout", "fail").stdout)

    def test_unwritable_log_falls_back_to_stderr(self):
        result = self.steps("log_path=absent/log", "fail")
        self.assertRegex(result.stderr, r"\Amsafe: cannot write to log_path '.*absent/log\.\d+': No such")
        self.assert_report(result, "double-free", "program.c")

    def test_color_changes_no_word(self):
        plain, colored = (re.sub(r"==\d+==|0x\w+", "", self.steps(options, "fail").stderr)
                          for options in ("", "color=always"))
        self.assertNotEqual(colored, plain)
        self.assertEqual(re.sub("\033\\[[0-9;]*m", "", colored), plain)

    def test_options_hold_before_libc_has_started(self):
        program = self.build("""
            #include <stdlib.h>
            void *volatile block;
            void early(void) { free(block = malloc(1)), free(block); }
            __attribute__((used, section(".preinit_array"))) void (*const entry)(void) = early;
            int main(void) { return 0; }""", name="early")
        self.assertEqual(self.execute(program, options="exitcode=42").returncode, 42)


if __name__ == "__main__":
    unittest.main()
