"""Small programs with sizes from input, which need no check at -fmsafe-prune=smt, and their faulty twins.

Each shape is built in several wordings. COUNT is the type of its sizes, NEW makes a block, and HELPER says
whether its functions may be inlined. `msafe check` must prove the first wording too, and not its twin.
"""
import re
import textwrap
import unittest

import shapes
import support

PRELUDE = shapes.PRELUDE + """
#include <stdio.h>
#define READ(n) COUNT n; if (scanf(FORMAT, &n) != 1 || n < 1 || n > LIMIT) return 1
#define MALLOC(type, p, n) type *p = malloc((n) * sizeof(type)); if (!p) return 1
#define CALLOC(type, p, n) type *p = calloc(n, sizeof(type)); if (!p) return 1
#define ARRAY(type, p, n) type p[n]
#define UNTESTED(type, p, n) type *p = malloc((n) * sizeof(type))
"""
FORMATS = {"int": "%d", "unsigned": "%u", "long": "%ld", "size_t": "%zu"}
OVERFLOW = f"{shapes.HEAP}|{shapes.STACK}"


def wording(count, new, helper="static", limit="10000", level="-O2"):
    return (level, f"-DCOUNT={count}", f'-DFORMAT="{FORMATS[count]}"', f"-DNEW={new}", f"-DHELPER={helper}",
            f"-DLIMIT={limit}")


INLINED = wording("int", "MALLOC")
APART = wording("size_t", "CALLOC", "static APART")
ON_STACK = wording("long", "ARRAY", "static APART")
UNSIGNED = wording("unsigned", "MALLOC")
UNOPTIMIZED = wording("int", "CALLOC", level="-O0")
CARELESS = wording("size_t", "UNTESTED", limit="-1UL")


class SmtTest(shapes.ShapeTest):
    def source(self, body, outside):
        main = f"int main(void) {{\n{textwrap.dedent(body)}\n}}\n"
        return self.write("shape.c", f"{PRELUDE}{textwrap.dedent(outside)}\n{main}")

    def build(self, source, *flags):
        """Returns how many accesses are hoisted, and how many checked."""
        result = self.cc(source, "-w", "-fmsafe-prune=smt", "-fmsafe-stats", *flags, "-o", "program")
        return tuple(map(int, re.search(r"(\d+) hoisted, (\d+) checked", result.stderr).groups()))

    def run_with(self, text):
        return self.execute("./program", stdin=text)

    def check(self, wordings, body, outside="", kind=OVERFLOW):
        source = self.source(body, outside)
        self.succeed(support.MSAFE, "check", source, *wordings[0], "-DOVER=0")
        twin = self.execute(support.MSAFE, "check", "--methods=compiler", source, *wordings[0], "-DOVER=1")
        self.assertEqual(twin.returncode, 2, twin.stdout + twin.stderr)
        for flags in wordings:
            with self.subTest(" ".join(flags)):
                hoisted, checked = self.build(source, *flags, "-DOVER=0")
                self.assertEqual(checked, 0)
                self.assertTrue(flags is CARELESS or not hoisted)
                self.assert_clean(self.run_with("21 11"))
                self.build(source, *flags, "-DOVER=1")
                self.assert_report(self.run_with("21 11"), kind)


class Shapes(SmtTest):
    def test_two_indices_meet_in_the_middle(self):
        self.check([INLINED, UNOPTIMIZED], """
            READ(n);
            NEW(int, a, n);
            for (COUNT i = 0; i < n; i++) a[i] = i;
            reverse(a, n);
            printf("%d\\n", a[n / 2]);
        """, """
            HELPER void reverse(int *a, COUNT n) {
                for (COUNT i = 0, j = n - 1 + OVER; i < j; i++, j--) {
                    int first = a[i];
                    a[i] = a[j], a[j] = first;
                }
            }
        """)

    def test_flat_grid(self):
        self.check([INLINED, APART], """
            READ(rows);
            READ(columns);
            NEW(int, grid, rows * columns);
            for (COUNT r = 0; r < rows; r++)
                for (COUNT c = 0; c < columns + OVER; c++) grid[r * columns + c] = r + c;
            printf("%d\\n", grid[rows * columns - 1]);
        """)

    def test_binary_search(self):
        self.check([UNSIGNED, CARELESS], """
            READ(n);
            NEW(int, a, n);
            for (COUNT i = 0; i < n; i++) a[i] = 2 * i;
            printf("%ld\\n", find(a, n, input(999)));
        """, """
            HELPER long find(const int *a, COUNT n, int key) {
                for (COUNT low = 0, high = n + OVER; low < high;) {
                    COUNT middle = low + (high - low) / 2;
                    if (a[middle] == key) return middle;
                    if (a[middle] < key) low = middle + 1;
                    else high = middle;
                }
                return -1;
            }
        """)

    def test_guarded_stack(self):
        self.check([INLINED, ON_STACK], """
            READ(n);
            NEW(int, items, n);
            Stack stack = {items, 0, n};
            for (int left = input(60); left > 0; left--)
                if (left % 7) push(&stack, left);
                else sink = pop(&stack);
            while (stack.top) sink = pop(&stack);
        """, """
            typedef struct { int *items; COUNT top, capacity; } Stack;
            HELPER void push(Stack *s, int x) { if (s->top != s->capacity + OVER) s->items[s->top++] = x; }
            HELPER int pop(Stack *s) { return s->top ? s->items[--s->top] : -1; }
        """)

    def test_cursor_and_end_pointer(self):
        self.check([UNSIGNED, APART], """
            READ(n);
            NEW(int, a, n);
            for (int *p = a; p < a + n; p++) *p = input(3);
            sink = total(a, a + n + OVER);
        """, """
            HELPER long total(const int *p, const int *end) {
                long sum = 0;
                while (p != end) sum += *p++;
                return sum;
            }
        """)

    def test_ring(self):
        self.check([INLINED, CARELESS], """
            READ(n);
            NEW(int, ring, n);
            COUNT head = 0, tail = 0;
            for (int left = input(60); left > 0; left--) {
                ring[head] = left;
                head = (head + 1) % n;
                if (left & 1) continue;
                sink = ring[tail];
                if (++tail == n + OVER) tail = 0;
            }
        """)

    def test_output_at_most_twice_the_input(self):
        self.check([INLINED, CARELESS], """
            READ(n);
            NEW(char, from, n);
            NEW(char, to, 2 * n + 1 - OVER);
            memset(from, input('"'), n);
            COUNT used = 0;
            for (COUNT i = 0; i < n; i++) {
                if (from[i] == '"') to[used++] = '\\\\';
                to[used++] = from[i];
            }
            to[used] = 0;
            KEEP(to);
        """)

    def test_output_at_most_twice_a_string(self):
        self.check([APART], """
            READ(n);
            NEW(char, from, n + 1);
            memset(from, input('"'), n);
            from[n] = 0;
            NEW(char, to, 2 * strlen(from) + 1 - OVER);
            quote(to, from);
            puts(to);
        """, """
            HELPER void quote(char *to, const char *from) {
                for (; *from; *to++ = *from++)
                    if (*from == '"') *to++ = '"';
                *to = 0;
            }
        """)

    def test_helper_with_different_blocks(self):
        self.check([APART, ON_STACK], """
            READ(n);
            READ(m);
            NEW(int, a, n);
            NEW(int, b, m);
            int c[10];
            fill(a, n), fill(b + m / 2, m - m / 2 + OVER), fill(c, 10);
            sink = a[0] + b[m - 1] + c[9];
        """, "HELPER void fill(int *a, COUNT n) { for (COUNT i = 0; i < n; i++) a[i] = i; }")

    def test_block_and_length_in_a_struct(self):
        self.check([APART, UNOPTIMIZED], """
            READ(n);
            Vector *vector = make(n);
            if (!vector) return 1;
            printf("made\\n");
            fill(vector);
            sink = vector->items[vector->length - 1];
        """, """
            typedef struct { COUNT length; int *items; } Vector;
            HELPER Vector *make(COUNT n) {
                Vector *v = malloc(sizeof *v);
                if (!v) return NULL;
                *v = (Vector){n, malloc(n * sizeof(int))};
                if (v->items) return v;
                free(v);
                return NULL;
            }
            HELPER void fill(Vector *v) { for (COUNT i = 0; i < v->length + OVER; i++) v->items[i] = i; }
        """)


class Traps(SmtTest):
    """Faults that a careless model of arithmetic or memory would prove away."""

    def test_free_of_this_block_or_of_another(self):
        self.check([APART], """
            READ(n);
            NEW(int, a, n);
            NEW(int, b, n);
            for (int left = input(2); left > 0; left--) {
                sink = last(a, n) + last(b, n);
                if (OVER) free(a);
            }
            free(a);
            sink = last(b, n);
        """, "HELPER int last(volatile int *a, COUNT n) { return a[n - 1]; }", "heap-use-after-free")

    def test_free_through_a_pointer_that_got_away(self):
        self.check([APART], """
            READ(n);
            NEW(int, a, n);
            if (OVER) KEEP(a);
            free((void *)kept);
            sink = last(a, n);
        """, "HELPER int last(volatile int *a, COUNT n) { return a[n - 1]; }", "heap-use-after-free")

    def caught(self, kind, body, outside=""):
        source = self.source(f"READ(n); NEW(int, a, n);\n{textwrap.dedent(body)}", outside)
        for flags in (APART, UNOPTIMIZED):
            with self.subTest(flags[0]):
                self.build(source, *flags)
                self.assert_report(self.run_with("21"), kind)

    def test_length_changed_through_an_alias(self):
        self.caught(shapes.HEAP, "KEEP(&n); ++*(COUNT *)kept; sink = a[n - 1];")

    def test_length_changed_in_a_later_round(self):
        self.caught(shapes.HEAP, """
            COUNT length = n;
            for (int left = input(3); left > 0; left--) {
                if (kept) ++*(COUNT *)kept;
                sink = a[length - 1];
                KEEP(&length);
            }
        """)

    def test_length_changed_through_a_distance(self):
        self.caught(shapes.HEAP, """
            long distance = input((long)&n - (long)&sink);
            ++*(COUNT *)((long)&sink + distance);
            sink = a[n - 1];
        """)

    def test_free_of_this_block_or_of_null(self):
        self.caught("heap-use-after-free", "free(input(1) ? a : NULL); sink = a[n - 1];")

    def test_recursive_call_with_a_longer_length(self):
        self.caught(shapes.HEAP, "descend(a, n, input(1));", """
            HELPER void descend(int *a, COUNT n, int depth) {
                if (depth) descend(a, n + 1, depth - 1);
                sink = a[n - 1];
            }
        """)

    def test_size_that_wraps(self):
        source = self.source("""
            READ(n);
            NEW(int, a, n);
            for (COUNT i = 0; i < n; i += 1 + rand() % 2) a[i] = i;
            KEEP(a);
        """, "")
        self.assertEqual(self.build(source, *CARELESS)[1], 0)
        self.assert_clean(self.run_with("21"))
        self.assert_report(self.run_with(str(2**62 + 2)), shapes.HEAP)

    def test_formats(self):
        self.check([INLINED], """
            char word[2 + 1 - OVER];
            return scanf("%2s", word) != 1;
        """)
        self.check([INLINED], """
            static const char word[5 - OVER] = "fern";
            printf("%d %s.\\n", 1, word);
        """, kind=shapes.GLOBAL)


if __name__ == "__main__":
    unittest.main()
