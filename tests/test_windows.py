"""The entries that the slow path fills are as exact, and die as surely, as those that marking writes."""
import unittest

from scenarios import PRELUDE, ScenarioTest


class LargeObjects(ScenarioTest):
    def test_an_overflow_from_deep_inside(self):
        for size in ("100000", "3L << 30"):
            self.is_reported("heap-buffer-overflow", f"""
                int main(void) {{
                    kept = block({size}) + ({size}) - 5000;
                    sink = peek(kept, 4999);
                    return kept[5000]; // FAULT
                }}""")

    def test_a_use_after_free_from_deep_inside(self):
        self.is_reported("heap-use-after-free", """
            int main(void) {
                char *large = block(1 << 20);
                sink = peek(kept = large + 600000, 0);
                free(large);
                return *kept; // FAULT
            }""")

    def test_a_use_after_return_from_deep_inside(self):
        self.is_reported("stack-use-after-return", """
            APART void leak(void) {
                char large[400000] = {0};
                sink = peek(kept = large + 300000, 0);
            }
            int main(void) {
                leak();
                return *kept; // FAULT
            }""")


class Poison(ScenarioTest):
    def test_from_a_pointer_that_was_used_before(self):
        self.is_reported("heap-use-after-free|heap-buffer-overflow", """
            int main(void) {
                char *pool = block(100000);
                sink = peek(kept = pool + 50000, 0);
                ASAN_POISON_MEMORY_REGION(pool + 96, 64);
                return kept[100 - 50000]; // FAULT
            }""")

    def test_a_header_that_is_read_with_its_neighbour(self):
        self.is_reported("heap-use-after-free|heap-buffer-overflow", """
            APART long sum(const long *words) { return words[0] + words[1]; } // FAULT
            int main(void) {
                char *record = block(24);
                ASAN_POISON_MEMORY_REGION(record, 8);
                sink = peek(record, 8);
                return sum((long *)record);
            }""")

    def test_libc_may_use_what_was_unpoisoned_since(self):
        self.is_clean("""
            int main(void) {
                kept = block(100000);
                ASAN_POISON_MEMORY_REGION(kept + 9000, 91000);
                sink = peek(kept, 8999);
                ASAN_UNPOISON_MEMORY_REGION(kept + 9000, 1000);
                char *(*volatile fill)(char *, const char *, size_t) = strncpy;
                fill(kept, "", 10000);
            }""")

    def test_it_ends_with_its_local(self):
        self.is_clean("""
            APART void call(int first) {
                char wide[64] = {0}, narrow[16] = {0};
                if (first) ASAN_POISON_MEMORY_REGION(wide + 32, 32);
                kept = moved(narrow, -90);
                sink = peek(wide, first ? 0 : 40);
            }
            int main(void) {
                for (int i = 0; i < 200; i++) call(i == 0);
            }""")

    def test_it_leaves_a_later_local_its_own_size(self):
        self.is_reported("stack-buffer-overflow", """
            APART void poisons(void) {
                char local[60] = {0};
                ASAN_POISON_MEMORY_REGION(local + 40, 20);
                sink = peek(local, 0);
                ASAN_UNPOISON_MEMORY_REGION(local, 60);
            }
            APART void overflows(void) {
                char local[40] = {0};
                kept = local;
                sink = kept[44]; // FAULT
            }
            int main(void) {
                for (int i = 0; i < 100; i++) poisons();
                overflows();
            }""")


class Segment(ScenarioTest):
    PROGRAM = """
        #include <asm/prctl.h>
        #include <sys/syscall.h>
        #include <unistd.h>
        int main(void) {
            static long state[8];
            syscall(SYS_arch_prctl, ARCH_SET_GS, state);
            return peek(block(8), 1);
        }"""

    def test_a_program_that_takes_gs_is_told_what_to_do(self):
        result = self.execute(self.build(PRELUDE + self.PROGRAM))
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, "has changed %gs.*compile it with -fPIC")
        self.is_clean(self.PROGRAM, "-fPIC")


if __name__ == "__main__":
    unittest.main()
