"""What the peano prover must prove."""
import unittest

from shapes import GLOBAL, HEAP, STACK, ShapeTest


class Numbers(ShapeTest):
    def test_mask_shift_and_remainder(self):
        self.shape(GLOBAL, """
            unsigned x = input(10);
            a[x & 15] = a[x >> 28] + b[x % (10 + OVER)];
        """, "int a[16], b[10];")

    def test_signed_index_needs_both_guards(self):
        self.shape(GLOBAL, """
            int i = input(-1);
            if (i >= -OVER && i < 10) sink = a[i];
        """, "int a[10];")

    def test_guard_on_a_sum_computed_earlier(self):
        self.shape(GLOBAL, """
            int i = input(15);
            long at = i - 5L;
            sink = at;
            if (i - 5U >= 10 + OVER) return 0;
            sink = a[at];
        """, "int a[10];")

    def test_guard_kept_in_a_flag(self):
        self.shape(GLOBAL, """
            int i = input(10), j = input(3);
            bool inside = i >= 0 && i < 10 + OVER && j > 0 && j < 4;
            if (__builtin_expect(!inside, 0)) return 0;
            sink = a[i][j];
        """, "int a[10][4];")

    def test_clamp(self):
        self.shape(GLOBAL, """
            int i = input(99);
            sink = a[i < 0 ? 0 : i > 9 + OVER ? 9 + OVER : i];
        """, "int a[10];")

    def test_bit_counts(self):
        self.shape(GLOBAL, """
            unsigned x = input(-1);
            if (x) sink = a[__builtin_ctz(x)] + a[__builtin_clz(x)] + b[__builtin_popcount(x)];
        """, "int a[32], b[33 - OVER];")

    def test_switch(self):
        self.shape(GLOBAL, """
            int i = input(7);
            switch (i) {
            case 1: case 4: case 6 + OVER: sink = a[i]; break;
            case 20: case 23: channel = a[i - 20]; break;
            }
        """, "int a[7];")

    def test_index_from_a_constant_table(self):
        self.shape(GLOBAL, "sink = a[steps[input(2) & 3].slot];", """
            static const struct { long weight; short slot; } steps[] = {{90, 3}, {80, 0}, {70, 5}, {60, 1}};
            int a[6 - OVER];
        """)


class Loops(ShapeTest):
    def test_constant_bound(self):
        self.shape(GLOBAL, "for (int i = 0; i < 1000 + OVER; i++) a[i] = i;", "int a[1000];")

    def test_guarded_bound(self):
        self.shape(GLOBAL, """
            int n = input(100 + OVER);
            if (n > 100 + OVER) return 0;
            for (int i = 0; i < n; i++) sink = a[i] + rand();
        """, "int a[100];")

    def test_exit_on_inequality_with_a_stride(self):
        self.shape(GLOBAL, """
            unsigned long n = input(64) & (63 + OVER * 64) & ~7UL;
            for (unsigned long i = 0; i != n; i += 8) sink = a[i + 7] + rand();
        """, "int a[56];")

    def test_counting_down(self):
        self.shape(GLOBAL, "for (long i = (input(63) & 63) + OVER; i != -1; i--) sink = a[i] + rand();",
                   "int a[64];")

    def test_step_of_three(self):
        self.shape(GLOBAL, "for (int i = 0; i < 298 + OVER * 3; i += 3) sink = a[i + 2];", "char a[300];")

    def test_triangle(self):
        self.shape(GLOBAL, """
            for (int i = 0; i < 50; i++)
                for (int j = 0; j <= i + OVER; j++) sink = a[i * 50 + j] + rand();
        """, "int a[2500];")

    def test_output_advances_at_most_once_a_trip(self):
        self.shape(GLOBAL, """
            long used = 0;
            for (int i = 0; i < 100 + OVER; i++)
                if (input(1)) a[used++] = rand();
        """, "int a[100];", levels=["-O2"])

    def test_ring_index(self):
        self.shape(GLOBAL, """
            unsigned at = 0;
            for (long left = input(30); left; left--) {
                sink = a[at] + rand();
                if (++at == 10 + OVER) at = 0;
            }
        """, "int a[10];")

    def test_cursor_and_end_pointer(self):
        self.shape(STACK, """
            struct { int x, y, z; } points[200], *end = points + 200 + OVER;
            KEEP(points);
            for (__typeof__(end) p = points; p != end; p++) p->z = rand();
            for (__typeof__(end) p = points; p < end; p++) p->y = rand();
            for (__typeof__(end) p = end - 1; p >= points; p--) p->x = rand();
        """)


class Objects(ShapeTest):
    def test_either_of_two_objects(self):
        self.shape(STACK, """
            int small[4], large[40];
            KEEP(small), KEEP(large);
            volatile int *p = input(1) ? small + 1 : large + 30;
            sched_yield();
            p[-1] = 1;
            p[2 + OVER] = 2;
        """)

    def test_buffers_swapped_each_trip(self):
        self.shape(GLOBAL, """
            int *from = a, *to = b;
            for (long left = input(4); left; left--) {
                to[7] = from[0] + rand();
                int *old = from;
                from = to, to = old;
            }
        """, "int a[8 - OVER], b[12];")

    def test_table_of_pointers(self):
        self.shape(GLOBAL, "sink = names[input(1) & 3][3 + OVER];",
                   'static const char *const names[] = {"alder", "elm", "hazel", "rowan"};')

    def test_block_with_a_least_size(self):
        self.shape(HEAP, """
            size_t n = input(16);
            volatile char *block = malloc(n);
            if (n < 16) return 1;
            block[15 + OVER] = 1;
        """)

    def test_large_block_must_be_tested_for_null(self):
        self.shape("null-dereference|wild-access", """
            volatile char *block = malloc(input(OVER ? -1 : 0) | 1 << 20);
            if (!OVER && !block) return 1;
            block[10000] = 1;
        """)

    def test_pointer_and_count_in_a_local_struct(self):
        self.shape(GLOBAL, """
            struct { int *items; int count; char scratch[8]; } list = {a, 10 + OVER};
            list.scratch[input(7) & 7] = 1;
            for (int i = 0; i < list.count; i++) list.items[i] = list.scratch[i & 7];
        """, "int a[10];")

    def test_libc_with_known_sizes(self):
        self.shape(STACK, """
            char line[16];
            KEEP(line);
            memset(line, 0, input(16) & 16);
            sched_yield();
            sink = strnlen(line, input(15) & 15);
            KEEP(memrchr(line, 'x', 16 + OVER));
            sink = strlen(input(1) ? "yes" : "no");
        """)

    def test_constant_string_needs_its_terminator(self):
        self.shape(GLOBAL, "sink = strlen(word + (input(1) & 3));", 'const char word[5 - OVER] = "fern";',
                   levels=["-O0"])


class Calls(ShapeTest):
    def test_arguments_of_every_caller(self):
        self.shape(STACK, """
            int small[5], large[50];
            put(large, 4), put(small, input(4) & 4), put(small + OVER, 4), put(large + 40, 0);
        """, "APART static void put(volatile int *to, int at) { to[at] = 1; }")

    def test_result(self):
        self.shape(GLOBAL, "sink = a[bucket(input(13))];", """
            int a[13];
            APART static unsigned bucket(unsigned key) { return key % (13 + OVER); }
        """)

    def test_recursion(self):
        self.shape(GLOBAL, "descend(0);", """
            int a[20];
            APART static void descend(int depth) {
                if (depth < 19 + OVER) descend(depth + 1);
                sink = a[depth];
            }
        """)

    def test_block_from_a_wrapper(self):
        self.shape(HEAP, "make(input(0) & 7 | 8)[7 + OVER] = 1, make(100)[0] = 1;", """
            APART static volatile char *make(size_t size) {
                char *block = malloc(size);
                if (!block) abort();
                return block;
            }
        """)

    def test_heap_argument_until_it_is_freed(self):
        self.shape("heap-use-after-free", "use(malloc(8)), use(malloc(16));", """
            APART static void use(char *block) {
                if (OVER) free(block);
                *(volatile char *)block = 1;
                if (!OVER) free(block);
            }
        """)


class Limits(ShapeTest):
    def test_a_long_chain_of_dependent_values(self):
        steps = "x = (x + (x >> 1) + 1) & 63; if (input(0)) x++;\n" * 20000
        self.shape(GLOBAL, f"unsigned x = 0;\n{steps}sink = a[x + OVER * 65];", "int a[65];", levels=["-O0"])

    def test_none_proves_nothing(self):
        source = self.write("plain.c", "int a[4]; int main(void) { return a[3]; }")
        self.assertGreater(self.counts(source)[1], 0)
        self.assertEqual(self.counts(source, "-fmsafe-prune=none")[1], 0)


if __name__ == "__main__":
    unittest.main()
