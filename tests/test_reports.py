"""What a report says, and that it is made wherever and however the error happens."""
import os
import pty
import re
import shutil
import signal
import subprocess
import unittest

from support import CLANG, HANG_SECONDS, ToolTest

HEADERS = "#define _GNU_SOURCE\n" + "".join(f"#include <{name}.h>\n" for name in (
    "fcntl", "pthread", "signal", "stdio", "stdlib", "string", "sys/mman", "sys/resource", "sys/wait",
    "ucontext", "unistd"))

FAIL = """
char *volatile block;
__attribute__((noinline)) void fail(void) {
    block = malloc(40);
    free(block);
    free(block); // FAULT
    block = 0;
}
"""
CALL_FAIL = "int main(void) { fail(); return 0; }\n"


class ReportTest(ToolTest):
    def program(self, text, *flags):
        return self.build(HEADERS + text, "-w", *flags)

    def report(self, kind, text, *flags, **settings):
        """Returns the report of a program that must fail at its marked line."""
        result = self.execute(self.program(text, *flags), **settings)
        self.assert_report(result, kind, "program.c")
        return result.stderr


class Wording(ReportTest):
    def test_heap_overflow(self):
        self.write("src/table.c", """
            #include <stdlib.h>
            __attribute__((noinline)) void insert(int *table, int at) {
                table[at] = 1; // FAULT
            }
            int main(int argc, char **argv) {
                int *volatile table = malloc(40);
                insert(table, 9 + argc);
            }""")
        self.cc("-O2", "src/table.c", "-o", "table")
        result = self.execute("./table")
        self.assert_report(result, "heap-buffer-overflow", "src/table.c")
        self.assertEqual(re.sub(r"==\d+==|0x[0-9a-f]+", "@", result.stderr).splitlines(), [
            "@ERROR: msafe: heap-buffer-overflow: 4-byte write at offset 40 of a 40-byte block",
            "",
            "In thread T0:",
            "    #0 src/table.c:3:15 in insert",
            "    #1 src/table.c:7:5 in main",
            "         3 |     table[at] = 1; // FAULT",
            "           |               ^",
            "",
            "The object is a 40-byte heap block at @.",
            "The access runs 4 bytes past its end.",
            "",
            "Allocated by thread T0:",
            "    #0 src/table.c:6:27 in main",
            "         6 |     int *volatile table = malloc(40);",
            "           |                           ^",
            "",
            "SUMMARY: msafe: heap-buffer-overflow src/table.c:3:15 in insert"])

    def test_local_is_named_and_offset_is_negative(self):
        report = self.report("stack-buffer-overflow", """
            int main(int argc, char **argv) {
                volatile short digits[5] = {0};
                return digits[-argc]; // FAULT
            }""")
        self.assertIn("2-byte read at offset -2 of a 10-byte local variable\n", report)
        self.assertRegex(report, r"variable 'digits' of main at 0x\w+, declared at program.c:\d+")
        self.assertIn("starts 2 bytes before it", report)

    def test_libc_function_is_named_and_fortify_header_is_not_blamed(self):
        report = self.report("global-buffer-overflow", """
            char name[8];
            int main(int argc, char **argv) {
                strcpy(name, argv[0]); // FAULT
                return name[0];
            }""", "-O2", "-D_FORTIFY_SOURCE=2")
        self.assertRegex(report, r"write at offset 0 of a 8-byte global variable, in \w*strcpy")
        self.assertIn("'name'", report)

    def test_threads_that_allocated_and_freed(self):
        report = self.report("double-free", """
            void *make(void *unused) { return malloc(24); }
            void *drop(void *block) { free(block); return 0; }
            int main(void) {
                pthread_t thread;
                void *block;
                pthread_create(&thread, 0, make, 0), pthread_join(thread, &block);
                pthread_create(&thread, 0, drop, block), pthread_join(thread, 0);
                free(block); // FAULT
            }""")
        self.assertIn("free of a 24-byte block that was freed", report)
        self.assertRegex(report, r"(?s)In thread T0:.*Freed by thread T2:\n[^\n]* in drop\n"
                                 r".*Allocated by thread T1:\n[^\n]* in make\n")

    def test_color_on_a_terminal_only(self):
        program = self.program(FAIL + CALL_FAIL)
        self.assertNotIn("\033", self.execute(program).stderr)
        for variables, colored in (({}, True), ({"NO_COLOR": "1"}, False), ({"TERM": "dumb"}, False),
                                   ({"MSAFE_OPTIONS": "color=never"}, False)):
            with self.subTest(variables):
                screen, terminal = pty.openpty()
                self.addCleanup(os.close, screen)
                self.addCleanup(os.close, terminal)
                subprocess.run([program], stderr=terminal, env=variables, cwd=self.scratch,
                               timeout=HANG_SECONDS)
                self.assertEqual(os.read(screen, 1) == b"\033", colored)


class SourceLines(ReportTest):
    def excerpt(self, source):
        """The source line and the caret's offset in it, for a file whose one call of free is bad."""
        (self.scratch / "odd.c").write_bytes(source)
        self.cc("-w", "-include", "stdlib.h", "odd.c", "-o", "odd")
        result = self.execute("./odd")
        self.assert_report(result, "bad-free")
        self.assertNotRegex(result.stderr, "[\0-\t\x0b-\x1f\x7f-\x9f\u202e\ufeff\ufffd]")
        line, caret = re.findall(r"(?m)^ *\d* \| (.*)$", result.stderr)
        return line, caret.index("^")

    def test_caret_is_under_the_call(self):
        for name, before, shown, extra_cells in (
                ("tabs", b"\t/*\t*/", " " * 8 + "/*      */", 0),
                ("utf-8", "/*é→*/".encode(), "/*é→*/", 0),
                ("latin-1", b"/*\xe9*/", "/*é*/", 0),
                ("wide", "/*漢字*/".encode(), "/*漢字*/", 2),
                ("combining", "/*e\u0301*/".encode(), "/*e\u0301*/", -1),
                ("controls", "/*\033[2J\0\u202e*/".encode(), r"/*\x1b[2J\x00\u202e*/", 0)):
            with self.subTest(name):
                line, caret = self.excerpt(b"int main(int n, char **v) {\n" + before + b"free(v);\n}\n")
                self.assertEqual((line, caret), (shown + "free(v);", len(shown) + extra_cells))

    def test_line_endings(self):
        for ending in (b"\r\n", b"\r"):
            with self.subTest(ending):
                source = ending.join((b"", b"int main(int n, char **v) {", b"", b"  free(v);", b"}"))
                self.assertEqual(self.excerpt(source), ("  free(v);", 2))

    def test_byte_order_mark(self):
        text = "int main(int n, char **v) { free(v); }"
        self.assertEqual(self.excerpt(text.encode("utf-8-sig")), (text, text.index("free")))

    def test_long_line_is_cut_around_the_caret(self):
        line, caret = self.excerpt(b"int main(int n, char **v) {" + b"n++;" * 2000 + b"free(v);" +
                                   b"n++;" * 2000 + b"}")
        self.assertLess(len(line), 130)
        self.assertRegex(line, r"^\.\.\..*\.\.\.$")
        self.assertTrue(line[caret:].startswith("free(v)"))

    def test_source_that_is_gone_or_no_file(self):
        program = self.program(FAIL + CALL_FAIL)
        (self.scratch / "program.c").unlink()
        os.mkfifo(self.scratch / "program.c")
        result = self.execute(program)
        self.assert_report(result, "double-free")
        self.assertNotIn(" | ", result.stderr)

    def test_controls_in_a_file_name(self):
        result = self.execute(self.program('#line 1 "a\\033[2Jb.c"' + FAIL + CALL_FAIL))
        self.assertIn(r"SUMMARY: msafe: double-free a\x1b[2Jb.c:5:5 in fail", result.stderr)

    def test_line_zero(self):
        result = self.execute(self.program(FAIL.replace("    free(block); //", "#line 0\nfree(block); //") +
                                           CALL_FAIL))
        self.assertIn("SUMMARY: msafe: double-free program.c in fail\n", result.stderr)


class Symbols(ReportTest):
    def test_every_kind_of_executable(self):
        for flags in (["-O2"], ["-no-pie"], ["-static"], ["-static-pie"], ["-fuse-ld=lld", "-g"]):
            with self.subTest(flags):
                report = self.report("double-free", FAIL + CALL_FAIL, *flags)
                self.assertEqual(len(re.findall(r"#1 program.c:[\d:]+ in main\n", report)), 3)

    def test_inlined_frames(self):
        report = self.report("double-free", FAIL.replace("noinline", "always_inline") + CALL_FAIL, "-O2")
        self.assertRegex(report, r"#0 \S+ in fail \(inlined\)\n +#1 \S+ in main\n")

    def test_library_opened_by_an_odd_relative_path(self):
        folder = "a b \"c\" $(d) 'é'"
        self.write(f"{folder}/part.c", HEADERS + FAIL)
        self.cc("-shared", "-fPIC", f"{folder}/part.c", "-o", f"{folder}/part.so")
        program = self.program("""
            #include <dlfcn.h>
            int main(int argc, char **argv) {
                void (*fail)(void) = dlsym(dlopen(argv[1], RTLD_NOW), "fail");
                chdir("/");
                fail();
            }""")
        self.assert_report(self.execute(program, f"{folder}/part.so"), "double-free", f"{folder}/part.c")

    def test_stack_passes_through_code_without_frame_pointers(self):
        report = self.report("double-free", FAIL + """
            int compare(const void *left, const void *right) { fail(); return 0; }
            int main(void) { int pair[2] = {0}; qsort(pair, 2, sizeof *pair, compare); }""")
        self.assertRegex(report.split("The object")[0], r"(?s)in compare\n.*qsort.* in main\n")

    def test_frame_pointers_stand_in_for_unwind_tables(self):
        report = self.report("double-free", FAIL + CALL_FAIL, "-fno-asynchronous-unwind-tables")
        self.assertRegex(report.split("The object")[0], r"#1 \S+ in main\n")

    def test_addr2line(self):
        report = self.report("double-free", FAIL + CALL_FAIL, "-gdwarf-4", options="symbolizer=addr2line")
        self.assertRegex(report, r"#1 program.c:\d+ in main\n")

    def test_addresses_without_a_symbolizer(self):
        program = self.program(FAIL + CALL_FAIL)
        for options in ("symbolize=0", "symbolizer=./absent", f"symbolizer={shutil.which('false')}"):
            with self.subTest(options):
                result = self.execute(program, options=options)
                self.assert_report(result, "double-free")
                self.assertEqual("No symbolizer" in result.stderr, options != "symbolize=0")
                module, offset = re.search(r"SUMMARY: \S+ \S+ (.*)\+(0x\w+)", result.stderr).groups()
                self.assertEqual(self.succeed("addr2line", "-fe", module, offset).stdout.split()[0], "fail")

    def test_allocation_stacks_survive_a_million_distinct_ones(self):
        report = self.report("double-free", FAIL + """
            void branch(int depth) {
                if (!depth) return free(block = malloc(1));
                branch(depth - 1);
                branch(depth - 1);
                branch(depth - 1);
                branch(depth - 1);
            }
            int main(void) { branch(10); fail(); }""")
        self.assertRegex(report, r"Allocated by thread T0:\n +#0 \S+ in fail\n +#1 \S+ in main\n")


class Circumstances(ReportTest):
    def test_abort_cannot_be_blocked_ignored_or_handled(self):
        for obstacle in ("sigset_t all; sigfillset(&all); sigprocmask(SIG_BLOCK, &all, 0)",
                         "signal(SIGABRT, SIG_IGN)", "signal(SIGABRT, _exit)"):
            with self.subTest(obstacle):
                self.report("double-free", FAIL + "int main(void) { %s; fail(); }" % obstacle)

    def test_small_stacks(self):
        for name, body in (
                ("thread", """pthread_attr_t small; pthread_t thread;
                    pthread_attr_init(&small), pthread_attr_setstacksize(&small, 16384);
                    pthread_create(&thread, &small, (void *)start, 0), pthread_join(thread, 0);"""),
                ("coroutine", """static ucontext_t context; getcontext(&context);
                    context.uc_stack = (stack_t){malloc(8192), 0, 8192};
                    makecontext(&context, start, 0), setcontext(&context);"""),
                ("signal", """sigaltstack(&(stack_t){malloc(16384), 0, 16384}, 0);
                    struct sigaction action = {.sa_handler = (void *)start, .sa_flags = SA_ONSTACK};
                    sigaction(SIGUSR1, &action, 0), raise(SIGUSR1);""")):
            with self.subTest(name):
                report = self.report("double-free", FAIL + "void start(void) { fail(); }\n"
                                     "int main(void) { %s }" % body)
                self.assertEqual(len(re.findall(r"#1 \S+ in start\n", report)), 3)

    def test_threads_that_fail_together_make_one_report(self):
        report = self.report("null-dereference", """
            pthread_barrier_t ready;
            void *work(void *nothing) {
                pthread_barrier_wait(&ready);
                return *(void *volatile *)nothing; // FAULT
            }
            int main(void) {
                pthread_t thread;
                pthread_barrier_init(&ready, 0, 8);
                for (int i = 0; i < 8; i++) pthread_create(&thread, 0, work, 0);
                pthread_join(thread, 0);
            }""")
        self.assertEqual(report.count("ERROR"), 1)

    def test_exit_waits_for_a_report_in_progress(self):
        self.write("slow", "#!/bin/sh\necho > started\n/bin/sleep 1\n").chmod(0o755)
        program = self.program(FAIL + """
            int main(void) {
                pthread_t thread;
                pthread_create(&thread, 0, (void *)fail, 0);
                while (access("started", F_OK)) usleep(1000);
            }""")
        self.assert_report(self.execute(program, options="symbolizer=./slow"), "double-free")

    def test_parent_can_report_after_its_vfork_child(self):
        report = self.report("double-free", FAIL + """
            int main(void) {
                int status;
                if (!vfork()) fail(), _exit(0);
                if (wait(&status) > 0 && WTERMSIG(status) == SIGABRT) fail();
            }""")
        self.assertEqual(len(set(re.findall(r"==(\d+)==ERROR", report))), 2)

    def test_no_descriptor_to_spare(self):
        report = self.report("double-free", FAIL + """
            int main(void) {
                setrlimit(RLIMIT_NOFILE, &(struct rlimit){32, 32});
                while (dup(2) >= 0) continue;
                fail();
            }""")
        self.assertIn("free(block); // FAULT", report)

    def test_program_that_goes_on_sees_no_trace_of_the_report(self):
        program = self.program(FAIL + """
            #include <errno.h>
            volatile int disturbed;
            void disturb(void) { disturbed = 1; }
            int main(void) {
                close(0), close(1);
                signal(SIGCHLD, (void *)disturb);
                pthread_atfork(disturb, disturb, disturb);
                errno = 77;
                fail();
                int error = errno;
                fprintf(stderr, "%d %d %d %d\\n", error, disturbed, waitpid(-1, 0, __WALL), dup(2));
            }""")
        self.assertRegex(self.execute(program, options="halt_on_error=0").stderr, r" in fail\n77 0 -1 0\n$")


class Faults(ReportTest):
    def test_what_the_processor_refuses(self):
        for kind, pointer, statement, words in (
                ("null-dereference", "0", "return p[2]", "read at address 0x8\n"),
                ("null-dereference", "0", "((void (*)(void))p)()", "call or jump through a bad pointer"),
                ("wild-access", "0x123456780", "*p = 1", "write at address 0x123456780, which is not mapped"),
                ("wild-access", "0x123456780", "((void (*)(void))p)()", "pointer, to address 0x123456780"),
                ("wild-access", "0x4141414141414141", "return *p", "at address 0x4141414141414141,"),
                ("wild-access", "0x900000000000", "return *p", "at address 0x900000000000,"),
                ("wild-access", "0x4141414141414141", "((void (*)(void))p)()", "non-canonical"),
                ("null-dereference", "-16L", "return *p", "at address 0xfffffffffffffff0\n"),
                ("wild-access", '"constant"', "*p = 1", "read-only memory"),
                ("wild-access", "mmap(0, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)", "return *p",
                 "protection forbids"),
                ("wild-access", 'mmap(0, 4096, PROT_READ, MAP_SHARED, memfd_create("empty", 0), 0)',
                 "return *p", "past the end of a file")):
            with self.subTest(pointer=pointer, statement=statement):
                report = self.report(kind, "int use(int *p) {\n%s; // FAULT\nreturn 0; }\n"
                                     "int main(void) { return use((int *)%s); }" % (statement, pointer))
                self.assertRegex(report, words)
                self.assertRegex(report, r"#1 \S+ in main\n")

    def test_fault_inside_libc_is_blamed_on_its_caller(self):
        self.report("wild-access", "int main(void) {\nreturn fclose((FILE *)0x123456780); // FAULT\n}")

    def test_stack_overflow(self):
        report = self.report("wild-access", """
            int descend(int depth) { return descend(depth + 1) + 1; } // FAULT
            int main(void) { setrlimit(RLIMIT_STACK, &(struct rlimit){1 << 20, 1 << 20}); descend(0); }""")
        self.assertIn("a stack overflow", report)

    def test_wrecked_stack(self):
        self.report("null-dereference", """
            int main(void) {
                __asm__ volatile("mov $0x123456780, %rbp; movl $0, 0"); // FAULT
            }""")

    def test_sent_signal_is_no_error(self):
        for call, number in (("raise(SIGSEGV)", signal.SIGSEGV), ("kill(getpid(), SIGBUS)", signal.SIGBUS)):
            with self.subTest(call):
                result = self.execute(self.program("int main(void) { %s; }" % call))
                self.assertEqual((result.returncode, result.stderr), (-number, ""))

    def test_own_handler_replaces_ours_until_it_is_put_back(self):
        program = self.program("""
            void handle(int signal) { _exit(0); }
            int main(int argc, char **argv) {
                void (*previous)(int) = signal(SIGSEGV, handle);
                if (argc > 1) signal(SIGSEGV, previous);
                return *(volatile int *)argv[argc]; // FAULT
            }""")
        self.assert_clean(self.execute(program))
        self.assert_report(self.execute(program, "restore"), "null-dereference", "program.c")

    def test_plain_host_keeps_its_handler_and_alternate_stack(self):
        self.write("part.c", "int table[4]; int get(int at) { return table[at]; }")
        self.cc("-shared", "-fPIC", "part.c", "-o", "part.so")
        self.write("host.c", HEADERS + """
            #include <dlfcn.h>
            char stack[1 << 16];
            void handle(int signal) { char here; _exit(&here < stack || &here > stack + sizeof stack); }
            int main(int argc, char **argv) {
                sigaltstack(&(stack_t){stack, 0, sizeof stack}, 0);
                sigaction(SIGSEGV, &(struct sigaction){.sa_handler = handle, .sa_flags = SA_ONSTACK}, 0);
                return dlopen("./part.so", RTLD_NOW) ? *(volatile int *)argv[argc] : 2;
            }""")
        self.succeed(CLANG, "host.c", "-o", "host")
        self.succeed("./host")


if __name__ == "__main__":
    unittest.main()
