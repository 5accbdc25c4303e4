"""The search of paths in `msafe check`, by itself. Its programs are in inputs/paths/."""
import json
import re
import unittest
from pathlib import Path

import support

PROVED, ERROR, UNPROVED = range(3)
PROGRAMS = Path(__file__).resolve().parent / "inputs" / "paths"


def marked(source, mark):
    """The lines that end in `// MARK`, each with the word after that."""
    lines = enumerate(source.read_text().splitlines(), 1)
    return {(number, found[1]) for number, line in lines if (found := re.search(rf"// {mark} ?(\S*)$", line))}


class Paths(support.ToolTest):
    def search(self, status, source, *options):
        result = self.execute(support.MSAFE, "check", "--methods=paths", "--format=json", source, *options)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return json.loads(result.stdout)

    def finds_faults(self, name, *options):
        source = PROGRAMS / name
        answer = self.search(ERROR, source, "--witness", "witness", *options)
        errors = [each for each in answer["diagnostics"] if each["severity"] == "error"]
        self.assertEqual({(error["line"], error["kind"]) for error in errors}, marked(source, "FAULT"))
        return errors

    def replays(self, name, errors):
        self.cc("-g", "-w", PROGRAMS / name, "-o", "program")
        for error in errors:
            with self.subTest(line=error["line"], inputs=error["inputs"]):
                result = self.execute(self.scratch / error["witness"], "./program")
                place = f"{name}:{error['line']}"
                self.assertEqual(support.report_complaint(result, error["kind"], place), "")

    def test_faults_that_input_leads_to_have_witnesses(self):
        self.replays("input_faults.c", self.finds_faults("input_faults.c"))

    def test_long_lines_need_no_unrolling(self):
        self.replays("joiner.c", self.finds_faults("joiner.c", "--steps=600000"))

    def test_paths_that_cannot_happen_are_no_errors(self):
        self.search(PROVED, PROGRAMS / "input_safe.c")

    def test_known_values_are_those_of_the_machine(self):
        self.succeed(support.CLANG, "-w", PROGRAMS / "exact.c", "-lm", "-o", "exact")
        self.succeed("./exact")
        self.search(PROVED, PROGRAMS / "exact.c")
        self.finds_faults("exact.c", "-DAT_END")

    def test_lists_and_trees(self):
        self.search(PROVED, PROGRAMS / "structures.c")
        self.finds_faults("structures.c", "-DEARLY_FREE")

    def test_guesses_are_neither_errors_nor_proofs(self):
        source = PROGRAMS / "unknown.c"
        warned = {(each["line"], "") for each in self.search(UNPROVED, source)["diagnostics"]}
        self.assertLessEqual(marked(source, "DOUBT"), warned)

    def test_unknown_code_may_end_the_program(self):
        self.finds_faults("exits.c")
        source = PROGRAMS / "exits.c"
        found = self.search(ERROR, source)["diagnostics"]
        provisional = {(each["line"], "")
                       for each in found if re.search("only if .* returns", each["message"])}
        self.assertEqual(provisional, marked(source, "DOUBT"))

    def test_libc_allows_no_more_and_no_less_than_it_does(self):
        source = PROGRAMS / "libc_edges.c"
        found = self.search(ERROR, source, "--audit")["diagnostics"]
        errors = {(each["line"], each["kind"]) for each in found if each["severity"] == "error"}
        self.assertEqual(errors, marked(source, "FAULT"))
        self.assertLessEqual(marked(source, "DOUBT"), {(each["line"], "") for each in found})
        self.assertFalse(marked(source, "SAFE") & {(each["line"], "") for each in found})

    def test_what_a_guess_hides_is_not_proved(self):
        sources = {
            "handler.c": """
                #include <err.h>
                #include <stdlib.h>
                static char *block;
                static void clean(void) { *block = 0; } // DOUBT
                int main(int argc, char **argv) {
                    block = malloc(1);
                    atexit(clean);
                    if (argc > 1) free(block), errx(1, "no arguments");
                }""",
            "table.c": """
                #include <stdlib.h>
                static char *table[2048];
                int main(void) {
                    char *block = malloc(1);
                    for (int i = 0; i < 2048; i++) table[i] = block;
                    free(table[rand() & 2047]);
                    return *block; // DOUBT
                }""",
            "free.c": """
                #include <stdio.h>
                static char freed[4];
                void free(void *block) { freed[4] = 1; } // DOUBT
                int main(void) {
                    FILE *file = fopen("/dev/null", "r");
                    if (file) fclose(file);
                }""",
            "memset.c": """
                static char filled[4];
                void *memset(void *to, int byte, unsigned long size) { filled[size] = 1; return to; } // DOUBT
                int main(void) {
                    char large[4096] = {0};
                    return large[0];
                }"""}
        for name, text in sources.items():
            self.write(name, text)
            warned = {(each["line"], "") for each in self.search(UNPROVED, name)["diagnostics"]}
            self.assertLessEqual(marked(self.scratch / name, "DOUBT"), warned)

    def test_a_blocked_signal_waits(self):
        self.write("blocked.c", """
            #include <signal.h>
            static char *target, byte;
            static void handle(int number) { *target = number; }
            int main(void) {
                sigset_t all;
                sigfillset(&all);
                signal(SIGUSR1, handle);
                sigprocmask(SIG_BLOCK, &all, 0);
                target = 0;
                raise(SIGUSR1);
                target = &byte;
                sigprocmask(SIG_UNBLOCK, &all, 0);
            }
        """)
        self.search(UNPROVED, "blocked.c")

    def test_a_fault_that_every_guess_leads_to_is_an_error(self):
        self.write("both.c", "int f(void), a[2]; int main(void) { if (f()) f(); return a[2]; }")
        self.search(ERROR, "both.c")

    def test_there_are_as_many_arguments_as_linux_allows(self):
        self.write("count.c", "char seen[ROOM]; int main(int argc, char **argv) { return seen[argc]; }")
        self.search(ERROR, "count.c", "-DROOM=690000")
        self.search(PROVED, "count.c", "-DROOM=700000")

    def test_views_of_an_argument_agree(self):
        self.write("views.c", """
            struct pair { int data[2]; };
            void f(struct pair pair) {
                int i = 3, *q = 0;
                if (pair.data[1] == 1) q = &i;
                struct pair *p = &pair;
                if (p->data[1] == WANTED) p->data[0] = *q;
            }
        """)
        self.search(PROVED, "views.c", "--entry=f", "-DWANTED=1")
        self.search(ERROR, "views.c", "--entry=f", "-DWANTED=2")

    def test_a_pointer_argument_is_wrong_only_where_the_path_shows_it(self):
        self.write("entry.c", """
            #include <stdlib.h>
            int any(int *p) { return p[9]; }
            int null(int *p) { return p ? 0 : *p; }
            int freed(int *p) { if (!p) return 0; free(p); return *p; }
        """)
        for entry, status in ("any", UNPROVED), ("null", ERROR), ("freed", ERROR):
            self.search(status, "entry.c", "--entry", entry)

    def test_a_bound_that_runs_out_is_no_proof(self):
        self.write("rounds.c", """
            #include <stdio.h>
            char a[SIZE];
            int main(void) {
                for (int i = 0; i < 5000; i++) a[i % 20] = 0;
                for (int i = 0; i < 30 && getchar() != EOF; i++) a[i] = 1;
            }
        """)
        self.assertIn("--unwind", str(self.search(UNPROVED, "rounds.c", "-DSIZE=20", "--unwind=10")))
        self.assertIn("--steps", str(self.search(UNPROVED, "rounds.c", "-DSIZE=30", "--steps=100")))
        self.search(ERROR, "rounds.c", "-DSIZE=20", "--unwind=30")
        self.search(PROVED, "rounds.c", "-DSIZE=30", "--unwind=30")

    def test_allocations_fail_only_on_request(self):
        self.write("heap.c", "#include <stdlib.h>\nint main(void) { *(char *)malloc(1) = 0; }")
        self.search(PROVED, "heap.c")
        self.search(ERROR, "heap.c", "--allocation-failure")

    def test_one_order_of_threads_finds_errors_and_proves_nothing(self):
        self.write("thread.c", """
            #include <pthread.h>
            #include <stdlib.h>
            static void *work(void *block) { free(FREED); return 0; }
            int main(void) {
                pthread_t thread;
                char *block = calloc(1, 1);
                pthread_create(&thread, 0, work, block);
                pthread_join(thread, 0);
                return *block;
            }
        """)
        self.search(ERROR, "thread.c", "-DFREED=block")
        self.search(UNPROVED, "thread.c", "-DFREED=0")


if __name__ == "__main__":
    unittest.main()
