"""A stray is judged by where it came from, for as long as it exists, and an honest pointer never is."""
import unittest

from scenarios import ScenarioTest

NEIGHBOURS = "char *a = block(48), *b = block(48); long gap = distance(a, b);"


class Verdicts(ScenarioTest):
    def test_after_millions_of_moves_without_unwind_tables(self):
        self.is_reported("heap-buffer-overflow", f"""
            char *volatile other;
            int main(void) {{
                {NEIGHBOURS}
                kept = moved(a, gap);
                for (int i = 0; i < 12000000; i++) other = a;
                *kept = 1; // FAULT
            }}""", "-fno-asynchronous-unwind-tables", "-fno-unwind-tables")

    def test_a_result_that_is_held_across_calls(self):
        self.is_reported("heap-buffer-overflow", f"""
            int main(void) {{
                {NEIGHBOURS}
                char *stray = moved(a, gap);
                sink = *moved(b, 0);
                *stray = 1; // FAULT
            }}""")

    def test_an_idiom_below_does_not_excuse_a_stray_above(self):
        self.is_reported("heap-buffer-overflow", f"""
            int main(void) {{
                {NEIGHBOURS}
                kept = moved(a, gap);
                sink = peek(moved(a, gap > 0 ? -8 : 56), gap > 0 ? 8 : -56);
                *kept = 1; // FAULT
            }}""")

    def test_a_length_from_two_other_pointers_is_no_rebasing(self):
        self.is_reported("heap-buffer-overflow", f"""
            int main(void) {{
                {NEIGHBOURS}
                char *volatile start = block(4096) + 2048, *volatile end = start + gap;
                kept = a + (end - start);
                *kept = 1; // FAULT
            }}""")

    def test_element_zero_of_a_one_based_vector(self):
        self.is_reported("heap-buffer-overflow", """
            APART void set_two(char *v) { v[0] = 1, v[1] = 2; } // FAULT
            int main(void) {
                kept = block(80);
                char *v = moved(block(80), -1);
                sink = peek(v, 1);
                set_two(v);
            }""")

    def test_a_one_based_vector_dies_with_its_block(self):
        self.is_reported("heap-use-after-free", """
            int main(void) {
                char *a = block(80);
                for (int i = 1; i < 6; i++) sink = peek(kept = moved(a, -40 * i), 40 * i);
                free(a);
                return kept[200]; // FAULT
            }""")

    def test_a_one_based_vector_dies_with_its_scope(self):
        self.is_reported("stack-use-after-scope", """
            int main(void) {
                {
                    char inner[80] = {0};
                    sink = peek(kept = moved(inner, -8), 8);
                }
                return kept[8]; // FAULT
            }""")

    def test_an_index_that_is_right_in_its_low_half(self):
        self.is_reported("heap-buffer-overflow", """
            int main(void) {
                kept = block(64);
                sink = 1L << 32;
                return kept[sink]; // FAULT
            }""")


class HonestPointers(ScenarioTest):
    def test_the_same_value_from_plain_code_an_integer_or_a_copied_argument(self):
        self.is_clean(f"""
            struct Triple {{ char *pointer; long rest[2]; }};
            char *(*volatile find)(const char *, int) = strchr;
            char *slot;
            APART void follow(char **at) {{ sink = **at; }}
            APART void follow_member(struct Triple triple) {{ sink = *triple.pointer; }}
            APART void litter(char *a, long gap) {{
                char *volatile copies[60];
                for (int i = 0; i < 60; i++) copies[i] = moved(a, gap);
            }}
            APART void pass(char *b) {{ follow_member((struct Triple){{b}}); }}
            int main(void) {{
                {NEIGHBOURS}
                kept = moved(a, gap);
                sink = *find(b, 0);
                slot = moved(a, gap);
                *(volatile uintptr_t *)&slot = (uintptr_t)b + sink;
                follow(&slot);
                litter(a, gap);
                pass(b);
            }}""")

    def test_neighbours_with_strays_into_each_other(self):
        self.is_clean(f"""
            int main(void) {{
                {NEIGHBOURS}
                kept = moved(a, gap + 36);
                return peek(kept = moved(b, 24 - gap), gap - 24);
            }}""")

    def test_a_stray_that_is_computed_ahead_of_its_scope(self):
        self.is_clean("""
            APART char *before(char *pointer) { return pointer - 8; }
            int main(int argc, char **argv) {
                for (int round = 0; round < 3 * argc; round++) {
                    char first[24] = {0}, second[24] = {0};
                    sink = peek(before(first), 8) + peek(before(second), 8);
                }
            }""")

    def test_threads_that_scatter_strays(self):
        self.is_clean("""
            void *scatter(void *seed) {
                unsigned state = (uintptr_t)seed;
                char *live[64] = {0};
                for (int i = 0; i < 20000; i++) {
                    int at = rand_r(&state) % 64, size = 8 + rand_r(&state) % (i % 50 ? 100 : 60000);
                    int by = rand_r(&state) % 400 - 200;
                    free(live[at]);
                    char *volatile stray = moved(live[at] = block(size), by);
                    peek(live[at], size - 1);
                    if (i % 2) peek(stray, -by);
                    peek(moved(live[at], size / 2), 0);
                }
                return NULL;
            }
            int main(void) {
                pthread_t threads[3];
                for (uintptr_t i = 0; i < 3; i++) pthread_create(&threads[i], NULL, scatter, (void *)i);
                for (int i = 0; i < 3; i++) pthread_join(threads[i], NULL);
            }""")


if __name__ == "__main__":
    unittest.main()
