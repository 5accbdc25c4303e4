"""Which functions enter a frame, and where. The programs in programs/frames show that no bug is lost."""
import re
import unittest

import support

SOURCE = """
    #define APART __attribute__((noinline))
    struct pair { long first, second; };
    void unknown(long *);
    long *kept;

    APART void set(long *out, long value) { *out = value; }
    APART void set_both(struct pair *pair, long value) { set(&pair->first, 1); set(&pair->second, value); }
    APART void set_at(long *all, long index) { all[index] = 1; }
    APART void keep(long *place) { kept = place; }
    APART void count(long *total, struct pair *tree) {
        if (tree) count(total, (struct pair *)tree->first), count(total, (struct pair *)tree->second);
        ++*total;
    }
    __attribute__((weak)) void replaceable(long *out) { *out = 1; }

    long lends(long value) { struct pair pair; set_both(&pair, value); return pair.first + pair.second; }
    long lends_to_recursion(struct pair *tree) { long total = 0; count(&total, tree); return total; }
    long lends_for_index(long index) { long all[2] = {0}; set_at(all, index); return all[1]; }
    long lends_too_little(long value) { long one; set_both((struct pair *)&one, value); return one; }
    long lends_to_weak(void) { long one; replaceable(&one); return one; }
    long gives(void) { long one = 0; keep(&one); return one; }
    long gives_rarely(long value) { if (value == 7) { long one = value; unknown(&one); } return value; }
"""


class Frames(support.ToolTest):
    def functions(self, *flags):
        assembly = self.cc(self.write("unit.c", SOURCE).name, "-O2", "-w", "-S", "-o", "-", *flags).stdout
        return dict(re.findall(r"(?ms)^(\w+):(.*?)\.cfi_endproc", assembly))

    def with_frames(self, *flags):
        return {name for name, code in self.functions(*flags).items() if "__msafe_frame_enter" in code}

    def test_only_a_local_that_may_be_misused_has_a_frame(self):
        self.assertEqual(self.with_frames(),
                         {"lends_for_index", "lends_too_little", "lends_to_weak", "gives", "gives_rarely"})

    def test_without_pruning_a_lent_local_has_one_too(self):
        self.assertIn("lends", self.with_frames("-fmsafe-prune=none"))

    def test_a_rare_path_enters_its_own_frame(self):
        self.assertRegex(self.functions()["gives_rarely"], r"(?s)cmpq\s+\$7.*__msafe_frame_enter")


if __name__ == "__main__":
    unittest.main()
