"""Legal idioms stay off the slow path, by its own count, and history costs no lasting memory."""
import unittest

from scenarios import ScenarioTest

ROUNDS = 200000
# The set-up, and a statement that is repeated with `i`.
IDIOMS = {
    "a one-based vector": ("char *v = moved(block(96), -1);", "peek(v, 1 + i % 96);"),
    "a one-based local in an inner scope": ("char a[96] = {0}, *v = moved(a, -8);", "peek(v, 8 + i % 96);"),
    "several window bases": ("char *a = block(4096), *bases[5];"
                             "for (int k = 0; k < 5; k++) bases[k] = moved(a, -100000 * (k + 1));",
                             "peek(bases[i % 5], 100000 * (i % 5 + 1));"),
    "a top below its base": ("char *a = block(64);",
                             "kept = moved(a, -8); kept = moved(kept, 8); peek(kept, 0);"),
    "the inside of a large block": ("char *a = block(1 << 20);", "peek(moved(a, i * 4), 3);"),
    "a libc call far from poison": ("ASAN_POISON_MEMORY_REGION(block(1 << 20) + 8, 8); kept = block(64);",
                                    "sink = strlen(kept);"),
}


class SlowPath(ScenarioTest):
    def test_idioms_leave_it(self):
        for name, (set_up, step) in IDIOMS.items():
            with self.subTest(name):
                calls, _ = self.statistics(f"""int main(int argc, char **argv) {{
                    for (int once = 0; once < argc; once++) {{
                        {set_up}
                        for (int i = 0; i < {ROUNDS}; i++) {{ {step} }}
                    }}
                }}""")
                self.assertLess(calls, ROUNDS / 100)

    def test_an_honest_pointer_is_counted_only_while_it_equals_a_suspect(self):
        program = """int main(void) {{
            char *a = block(48), *b = block(48);
            kept = moved(a, distance(a, b));
            {}
            for (int i = 0; i < 10000; i++) peek(b, 0);
        }}"""
        self.assertGreaterEqual(self.statistics(program.format(""))[0], 10000)
        self.assertLess(self.statistics(program.format("free(a);"))[0], 100)


class Memory(ScenarioTest):
    def test_threads_that_each_free_little(self):
        _, sweeps = self.statistics("""
            _Thread_local char scratch[100];
            void *serve(void *request) {
                char *reply = block(20000);
                memset(reply, peek(scratch, 5) + 1, 20000);
                kept = reply;
                free(reply);
                return NULL;
            }
            int main(void) {
                for (int i = 0; i < 4000; i++) {
                    pthread_t thread;
                    pthread_create(&thread, NULL, serve, NULL);
                    pthread_join(thread, NULL);
                }
                return peak_megabytes() > 40;
            }""")
        self.assertGreater(sweeps, 0)

    def test_a_huge_block_costs_what_is_used(self):
        self.is_clean("""
            int main(void) {
                char *huge = block(1L << 30);
                for (long at = 0; at < 1L << 30; at += 1 << 24) peek(moved(huge, at), 0);
                free(huge);
                return peak_megabytes() > 40;
            }""")


if __name__ == "__main__":
    unittest.main()
