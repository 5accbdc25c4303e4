"""A function with very many accesses gets its checks in another form, which must give the same verdicts."""
import unittest

from support import ToolTest

SOURCE = """
    #include <stdio.h>
    #include <stdlib.h>
    #define TEN(x) x x x x x x x x x x
    static long huge(int *small, int *large, int *one_based, int at, int far, int *freed) {
        long sum = 0;
        TEN(TEN(TEN(sum += small[0] + small[0] + small[0] + small[0] + small[0] + small[0] + small[0] +
                           small[0] + small[0];)))
        return sum + one_based[at] + small[at] + large[far] + (freed ? freed[at] : 0); // FAULT
    }
    int main(int argc, char **argv) {
        int *small = calloc(5, sizeof(int)), *large = calloc(50000, sizeof(int)), *freed = malloc(40);
        small[0] = 1;
        free(freed);
        int at = atoi(argv[1]), far = atoi(argv[2]);
        printf("%ld\\n", huge(small, large, small - 1, at, far, argc > 3 ? freed : 0));
    }
"""


class HugeFunction(ToolTest):
    def test_verdicts(self):
        program = self.build(SOURCE, "-O0", "-save-temps")
        self.assertIn(".Lmsafe", (self.scratch / "program.s").read_text())
        self.assert_clean(self.execute(program, "4", "49999"), "9000\n")
        for arguments in ("5", "0"), ("1", "50000"), ("1", "-1"):
            self.assert_report(self.execute(program, *arguments), "heap-buffer-overflow", "program.c")
        self.assert_report(self.execute(program, "1", "0", "freed"), "heap-use-after-free", "program.c")


if __name__ == "__main__":
    unittest.main()
