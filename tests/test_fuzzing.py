"""msafe under compiler-rt's libFuzzer."""
import signal
import unittest

from support import ToolTest

TARGET = """
    #include <stdint.h>
    #include <stdlib.h>
    #include <string.h>
    void *volatile kept;
    int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
        char word[16] = {0};
        memcpy(word, data, size < sizeof word ? size : sizeof word - 1);
        if (size > 9 && memcmp(data, "Overflow:", 9) == 0)
            kept = (void *)(size_t)data[size + data[9]]; // FAULT
        if (KIND(word, "null")) *(volatile int *)kept = 1;
        if (KIND(word, "wild")) ((void (*)(void))0x10000000)();
        if (KIND(word, "leak")) kept = malloc(7), kept = NULL;
        if (KIND(word, "huge")) free(kept = malloc(3UL << 30));
        return 0;
    }
"""
SEARCH = ["-seed=1", "-runs=500000"]


class Fuzzing(ToolTest):
    def fuzzer(self, *flags, compare="0"):
        return self.build(TARGET, "-O2", f"-DKIND(word, name)={compare}", *flags)

    def replayer(self, *flags):
        return self.fuzzer(*flags, compare="!strcmp(word, name)")

    def saved(self, prefix):
        return [path.read_bytes() for path in self.scratch.glob(f"{prefix}-*")]

    def run_on(self, program, text, options=""):
        self.write("corpus/input", text)
        return self.execute(program, "-runs=0", "corpus", options=options)

    def test_finds_a_bug_behind_a_magic_string_and_saves_its_input(self):
        program = self.fuzzer("-fsanitize=fuzzer")
        result = self.execute(program, *SEARCH)
        self.assertEqual(result.returncode, -signal.SIGABRT, result.stderr)
        summary = r"(?m)^SUMMARY: msafe: heap-buffer-overflow program.c:9:\d+ in LLVMFuzzerTestOneInput$"
        self.assertRegex(result.stderr, summary)
        self.assertNotIn("deadly signal", result.stderr)
        self.assertEqual([data[:9] for data in self.saved("crash")], [b"Overflow:"])
        self.assertRegex(self.execute(program, *self.scratch.glob("crash-*")).stderr, summary)

    def test_string_comparisons_guide_the_search(self):
        program = self.build("""
            #include <stdlib.h>
            #include <string.h>
            int LLVMFuzzerTestOneInput(const char *data, size_t size) {
                char *text = strndup(data, size);
                if (strcmp(text, "open_sesame!") == 0) free(text);
                free(text);
                return 0;
            }
        """, "-O2", "-fsanitize=fuzzer")
        self.assertIn("msafe: double-free", self.execute(program, *SEARCH).stderr)

    def test_every_ending_saves_the_input(self):
        program = self.replayer("-fsanitize=address,fuzzer,undefined", "-fno-sanitize=null")
        for text, options, prefix, message in [
            ("null", "", "crash", "ERROR: msafe: null-dereference"),
            ("wild", "", "crash", "ERROR: msafe: wild-access"),
            ("Overflow:!", "exitcode=77", "crash", "ERROR: msafe: heap-buffer-overflow"),
            ("leak", "detect_leaks=1", "leak", "ERROR: msafe: memory-leak: 7 bytes"),
            ("huge", "", "oom", "out-of-memory (malloc(3221225472))"),
        ]:
            with self.subTest(text):
                result = self.run_on(program, text, options)
                self.assertNotEqual(result.returncode, 0)
                self.assertIn(message, result.stderr)
                self.assertEqual(result.stderr.count("ERROR"), 1, result.stderr)
                self.assertIn(text.encode(), self.saved(prefix))

    def test_a_library_built_apart_with_each_linker(self):
        self.write("target.c", TARGET)
        self.cc("-O2", "-fsanitize=fuzzer-no-link", "-DKIND(word, name)=0", "-flto", "-c", "target.c")
        for linker in ("bfd", "gold", "lld"):
            with self.subTest(linker):
                self.cc("-O2", "-fsanitize=fuzzer", "-flto", f"-fuse-ld={linker}", "target.o", "-o", "fuzzer")
                self.run_on("./fuzzer", f"Overflow:{linker}")
                self.assertIn(f"Overflow:{linker}".encode(), self.saved("crash"))

    def test_a_correct_target_runs_to_its_end(self):
        program = self.build("""
            #include <stdlib.h>
            #include <string.h>
            int LLVMFuzzerTestOneInput(const char *data, size_t size) {
                char *text = strndup(data, size);
                int rejected = strtod(text, NULL) == 4.25 && strstr(text, "cm");
                free(text);
                return -rejected;
            }
        """, "-O2", "-fsanitize=fuzzer")
        result = self.execute(program, "-seed=1", "-runs=20000", options="detect_leaks=1")
        self.assert_clean(result)
        self.assertIn("Done 20000 runs", result.stderr)
        self.assertNotIn("WARNING", result.stderr)

    def test_coverage_does_not_stand_in_the_way_of_pruning(self):
        self.write("sum.c", """
            int total(const int *numbers, int count) {
                int sum = 0;
                for (int i = 0; i < count; i++) sum = sum * 31 + numbers[i];
                return sum;
            }
        """)
        statistics = self.cc("-O2", "-fmsafe-stats", "-fsanitize=fuzzer-no-link", "-c", "sum.c").stderr
        self.assertIn("1 hoisted, 0 checked", statistics)


if __name__ == "__main__":
    unittest.main()
