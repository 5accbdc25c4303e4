"""What the symbolic prover must prove. Sizes come from input, so that no numeric range would do."""
import re
import unittest

from shapes import HEAP, PRELUDE, STACK, ShapeTest

FREED = "heap-use-after-free"
BLOCK = """
    int n = input(37);
    if (n < 1) return 1;
    int *a = calloc(n, sizeof *a);
    if (!a) return 1;
    KEEP(a);
"""


class SymbolicTest(ShapeTest):
    prune = "symbolic"
    levels = ("-O2",)

    def leaves(self, checks, kind, body, outside=""):
        """Like `shape`, where accesses may rely on `checks` checks, or on tests before their loops."""
        source = self.write("shape.c", f"{PRELUDE}{outside}\nint main(void) {{\n{body}\n}}\n")
        flags = ["-O2", "-w", "-fmsafe-stats", "-o", "program"]
        stats = self.cc(source, "-DOVER=0", "-fmsafe-audit", *flags).stderr
        self.assertEqual(int(re.search(r"(\d+) checked", stats).group(1)), checks)
        self.assert_clean(self.execute("./program"))
        self.cc(source, "-DOVER=1", *flags)
        self.assert_report(self.execute("./program"), kind)


class Loops(SymbolicTest):
    def test_vectorized_with_a_remainder(self):
        self.shape(HEAP, BLOCK + "for (int i = 0; i < n + OVER; i++) a[i] += i;")

    def test_unrolled_with_a_remainder(self):
        self.shape(HEAP, BLOCK + "for (int i = 0; i < n + OVER; i++) sink = a[i];")

    def test_guarded_stack(self):
        self.shape(HEAP, BLOCK + """
            int top = 0;
            for (int left = 200; left; left--) {
                int c = rand();
                if (c >= 0 && top < n + OVER) a[top++] = c;
                else if (c < 0 && top > 0) sink = a[--top];
            }
        """)

    def test_triangle_with_a_stride(self):
        self.shape(HEAP, BLOCK + """
            for (int i = 0; i < n; i++)
                for (int j = i; j < n - 2 + OVER; j += 3) a[j + 2] = a[i] + rand();
        """)

    def test_counting_down(self):
        self.shape(HEAP, BLOCK + "for (int i = n - 1; i >= -OVER; i--) sink = a[i] + rand();")

    def test_two_indices_meet(self):
        self.shape(HEAP, BLOCK + "for (int i = 0, j = n - 1 + OVER; i < j; i++, j--) a[i] = a[j] + rand();")

    def test_cursor_and_end_pointer(self):
        self.shape(HEAP, BLOCK + """
            for (int *p = a; p != a + n; p++) *p = rand();
            for (int *p = a; p < a + n + OVER; p++) *p += rand();
        """)

    def test_binary_search(self):
        self.shape(HEAP, "int key = input(5);" + BLOCK + """
            for (size_t low = 0, high = n + OVER; low < high;) {
                size_t middle = low + (high - low) / 2;
                if (a[middle] < key) low = middle + 1; else high = middle;
                sink = low;
            }
        """)

    def test_ring_index(self):
        self.shape(HEAP, "long left = input(99);" + BLOCK + """
            for (int at = 0; left; left--) {
                a[at] = rand();
                if (++at == n + OVER) at = 0;
            }
        """)

    def test_output_is_at_most_twice_the_input(self):
        self.shape(HEAP, """
            size_t n = (unsigned)input(9), used = 0;
            char *out = malloc(2 * n - OVER);
            if (!out) return 1;
            KEEP(out);
            for (size_t i = 0; i < n; i++) {
                int c = rand();
                if (c >= 0) out[used++] = rand();
                out[used++] = c;
            }
        """)

    def test_flat_grid(self):
        self.shape(HEAP, """
            size_t rows = input(5), columns = input(7);
            char *grid = calloc(rows, columns);
            if (!grid) return 1;
            KEEP(grid);
            for (size_t r = 0; r < rows; r++)
                for (size_t c = 0; c < columns + OVER; c++) grid[r * columns + c] = rand();
        """)


class Sizes(SymbolicTest):
    def test_remainder_minimum_and_last_element(self):
        self.shape(HEAP, BLOCK + """
            a[n - 1] = 1;
            a[(unsigned)rand() % n] = 2;
            unsigned wanted = rand();
            a[wanted < n - 1 + OVER ? wanted : n - 1 + OVER] = 3;
        """)

    def test_variable_length_array(self):
        self.shape(STACK, """
            int n = input(9);
            if (n < 1) return 1;
            int a[n];
            KEEP(a);
            for (int i = 0; i < n + OVER; i++) a[i] = rand();
        """)

    def test_copy_of_a_string(self):
        self.leaves(1, HEAP, 'KEEP(copy((char *)input((long)"hazel")));', """
            APART char *copy(const char *text) {
                size_t n = strlen(text);
                char *to = malloc(n + 1 - OVER);
                return to ? memcpy(to, text, n + 1) : NULL;
            }
        """)

    def test_block_that_may_be_null_and_size_that_may_wrap(self):
        self.leaves(0, HEAP, """
            size_t n = input(OVER ? (1L << 62) + 3 : 3);
            int *a = malloc(n * sizeof *a);
            KEEP(a);
            for (size_t i = 0; i < n; i++)
                if (rand() >= 0) a[i] = 1;
        """)

    def test_wrapped_product_passes_the_programs_own_test(self):
        """Figure 10 of Nazaré et al., "Validation of memory accesses through symbolic analyses"."""
        source = self.write("matrix.c", PRELUDE + """
            APART static void read_matrix(signed char w, signed char h) {
                signed char size = w * h;
                if (size >= 120) return;
                int buffer[120];
                KEEP(buffer);
                for (int row = 0; row < h; row++)
                    for (int column = 0; column < w; column++) buffer[row * w + column] = rand();
            }
            int main(void) { read_matrix(input(6), input(22)); }
        """)
        self.counts(source, "-O2")
        self.assert_report(self.execute("./program"), STACK)


class Calls(SymbolicTest):
    def test_helper_with_different_blocks(self):
        self.shape(HEAP, BLOCK + "int few[3]; fill(a, n + OVER); fill(few, 3); KEEP(few);", """
            APART static void fill(int *to, int count) { for (int i = 0; i < count; i++) to[i] = rand(); }
        """)

    def test_index_below_length_through_recursion(self):
        self.shape(HEAP, BLOCK + "visit(a, 0, n);", """
            APART static void visit(int *tree, int at, int count) {
                tree[at] = rand();
                if (at + 1 < count + OVER) visit(tree, at + 1, count);
                sink = rand();
            }
        """)

    def test_size_of_a_result(self):
        self.shape(HEAP, "size_t n = input(9); char *p = make(n); if (n) p[n - 1 + OVER] = 1; KEEP(p);", """
            APART static char *make(size_t size) {
                char *block = malloc(size);
                if (!block) abort();
                return block;
            }
        """)

    NODE = """
        struct node { long a, b, c; };
        #define NODE(size) ((struct node *)input((long)calloc(1, size)))
    """

    def test_callers_have_checked(self):
        self.leaves(1, HEAP, "struct node *p = NODE(24); p->a = p->c = 1; bump(p); bump(p);", self.NODE + """
            APART static void bump(struct node *p) { ((long *)p)[1 + 2 * OVER]++; }
        """)

    def test_one_caller_has_freed(self):
        self.leaves(1, FREED, "struct node *p = NODE(24); p->a = 1; bump(p); if (OVER) free(p); bump(p);",
                    self.NODE + "APART static void bump(struct node *p) { p->a++; }")

    def test_callee_has_checked(self):
        self.leaves(1, FREED, "struct node *p = NODE(24); start(p); sink = p->b;", self.NODE + """
            APART void start(struct node *p) { sched_yield(); p->a = p->c = 1; if (OVER) free(p); }
        """)

    def test_callee_that_frees_on_one_path(self):
        self.leaves(2, FREED, "struct node *p = NODE(24); p->a = 1; drop(p, rand() < 0 != OVER); p->a++;",
                    self.NODE + "APART void drop(struct node *p, bool really) { if (really) free(p); }")

    def test_callee_checked_the_neighbour_that_a_stray_landed_in(self):
        self.leaves(2, HEAP, """
            struct node *p = NODE(24), *other = NODE(24), *stray = (void *)((char *)p + input(
                OVER * ((char *)other - (char *)p)));
            start(stray);
            sink = stray->a;
        """, self.NODE + "APART void start(struct node *p) { p->a = 1; }")


class EarlierAccesses(SymbolicTest):
    def test_both_ends_cover_the_middle(self):
        self.leaves(2, HEAP, "mark((int *)input((long)calloc(9, 4)), input(9), input(4 + 5 * OVER));", """
            APART void mark(int *a, int n, int i) {
                a[0] = 1;
                a[n - 1L] = 2;
                if (i >= 0 && i < n + OVER) a[i] = 3;
            }
        """)

    def test_block_operation_covers_a_loop(self):
        self.leaves(1, HEAP, "fill((char *)input((long)malloc(9)), input(9));", """
            APART void fill(char *a, size_t n) {
                memset(a, 0, n);
                for (size_t i = 0; i < n + OVER; i++)
                    if (rand() >= 0) a[i] = 1;
            }
        """)

    def test_one_check_shows_life_again_after_a_call(self):
        self.leaves(2, FREED, "touch((long *)input((long)calloc(3, 8)));", """
            APART void touch(long *p) {
                p[0] = p[2] = 1;
                if (OVER) free(p); else sched_yield();
                sink = p[1];
                if (rand() >= 0) sink = p[2];
            }
        """)


if __name__ == "__main__":
    unittest.main()
