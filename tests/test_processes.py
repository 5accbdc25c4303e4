"""A checked program and what surrounds it: limits, stack overflow, the loader, gdb, core dumps."""
import re
import unittest

from support import CLANG, ToolTest

OVERFLOW = """
    #include <pthread.h>
    #include <stdlib.h>
    #include <string.h>
    #include <threads.h>
    int plain_create(pthread_t *, void *(*)(void *));
    char *volatile escaped;
    int recurse(void *unused) {
        char local[100];
        escaped = local;
        return recurse(unused) + local[0];
    }
    void *routine(void *unused) { return (void *)(long)recurse(unused); }
    int main(int argc, char **argv) {
        pthread_t thread;
        if (!strcmp(argv[1], "main")) return recurse(0);
        if (!strcmp(argv[1], "posix")) pthread_create(&thread, 0, routine, 0);
        if (!strcmp(argv[1], "c11")) thrd_create(&thread, recurse, 0);
        if (!strcmp(argv[1], "plain")) plain_create(&thread, routine);
        return pthread_join(thread, 0);
    }"""

# Its argument names what it does after it has limited its own address space.
LIMITED = """
    #include <stdio.h>
    #include <stdlib.h>
    #include <string.h>
    #include <sys/resource.h>
    char *volatile escaped;
    int recurse(int depth) {
        char local[1000] = {1};
        escaped = local;
        return (depth ? recurse(depth - 1) : 0) + local[0];
    }
    int main(int argc, char **argv) {
        puts("started");
        recurse(0);
        if (argc > 1) setrlimit(RLIMIT_AS, &(struct rlimit){1 << 30, 1 << 30});
        if (argc > 1 && !strcmp(argv[1], "heap")) return malloc(1 << 25) || malloc(1 << 25);
        return recurse(50) != 51;
    }"""
NAMES_THE_LIMIT = r"\Amsafe: [^\n]*`ulimit -v unlimited`\n\Z"


class Processes(ToolTest):
    def under(self, limit, *command):
        return self.execute("sh", "-c", f'ulimit {limit} && exec "$@"', "sh", *command)

    def test_stack_overflow_is_reported_on_any_thread(self):
        self.write("plain.c", """
            #include <pthread.h>
            int plain_create(pthread_t *t, void *(*f)(void *)) { return pthread_create(t, 0, f, 0); }""")
        self.succeed(CLANG, "-c", "plain.c")
        program = self.build(OVERFLOW, "-w", "plain.o")
        for thread in "main", "posix", "c11", "plain":
            with self.subTest(thread):
                result = self.under("-s 512", program, thread)
                self.assert_report(result, "wild-access")
                self.assertIn("stack overflow", result.stderr.splitlines()[0])

    def test_limits(self):
        program = self.build(LIMITED)
        self.assert_clean(self.under('-s "$(ulimit -H -s)"', program), "started\n")
        refused = self.under("-v 4000000", program)
        self.assertEqual((refused.returncode, refused.stdout), (1, ""))
        self.assertRegex(refused.stderr, NAMES_THE_LIMIT)
        for part in "heap", "pool":
            with self.subTest(part):
                result = self.execute(program, part)
                self.assert_clean(result, "started\n")
                self.assertRegex(result.stderr, NAMES_THE_LIMIT)

    def test_resolver_in_a_library(self):
        self.write("library.c", """
            static int answer(void) { return 42; }
            static void read_features(int *features) { features[1] = 1; }
            static void *resolve(void) {
                int features[2];
                read_features(features);
                return features[1] ? answer : 0;
            }
            int exported(void) __attribute__((ifunc("resolve")));
            int (*pointer)(void) = exported;""")
        self.cc("-shared", "-fPIC", "library.c", "-o", "library.so")
        program = self.build("extern int (*pointer)(void); int main(void) { return pointer() != 42; }",
                             "./library.so")
        self.succeed(program)
        self.succeed(CLANG, "program.c", "./library.so", "-o", "plain")
        self.succeed("./plain")

    def test_gdb_shows_frames_and_escaping_locals(self):
        program = self.build("""
            void inner(int *numbers, int count) {
                numbers[count] = 0;
            }
            int main(int argc, char **argv) {
                int numbers[3] = {11, 22, 33};
                inner(numbers, argc + 2);
            }""", "-g")
        commands = ["break inner", "run", "backtrace", "up", "print numbers", "continue", "backtrace"]
        output = self.execute("gdb", "-nx", "-batch", "-iex", "set debuginfod enabled off",
                              *(f"-ex={command}" for command in commands), program).stdout
        stopped, aborted = output.split("signal SIGABRT")
        self.assertIn("$1 = {11, 22, 33}", stopped)
        for backtrace in stopped, aborted:
            self.assertRegex(backtrace, r"inner \(.*count=3\) at program.c:2\n#\d+ .* main .* at program.c:6")

    def test_a_core_dump_would_leave_out_the_shadow(self):
        """Where a core goes is the machine's choice, so this reads the flags that the kernel goes by."""
        program = self.build("""
            #include <stdio.h>
            #include <stdlib.h>
            int main(void) {
                for (int i = 0; i < 3; i++) free(malloc(100 << 20));
                FILE *file = fopen("/proc/self/smaps", "r");
                for (int letter; (letter = getc(file)) != EOF;) putchar(letter);
            }""")
        mappings = re.findall(r"(?ms)^Size: +(\d+) kB.*?^VmFlags:(.*?)$", self.succeed(program).stdout)
        dumped_kb = sum(int(size) for size, flags in mappings if "dd" not in flags.split())
        self.assertTrue(0 < dumped_kb < 1 << 20, dumped_kb)


if __name__ == "__main__":
    unittest.main()
