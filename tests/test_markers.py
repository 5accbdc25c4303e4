"""What has to be carried through the optimizer: member bounds, and accesses that it would delete."""
import re
import unittest

import support

FAULTS = support.ROOT / "tests" / "inputs" / "markers"


def cases_of(source):
    """Each case's name, with the kind and line of the report. A helper's line comes before its case."""
    text = source.read_text()
    verdicts = [(found[1], number) for number, line in enumerate(text.splitlines(), 1)
                if (found := re.search(r"; // ([a-z|-]+)$", line))]
    return zip(re.findall(r"(?m)^CASE\((\w+)\)", text), verdicts, strict=True)


class VerdictTest(support.ToolTest):
    def check(self, name):
        for flags in (["-O0"], ["-O2"], ["-O3", "-flto"]):
            self.cc(FAULTS / name, "-w", *flags, "-o", "program")
            for case, (kinds, line) in cases_of(FAULTS / name):
                with self.subTest(case=case, flags=flags):
                    result = self.execute("./program", case)
                    self.assertEqual(support.report_complaint(result, kinds, f"{name}:{line}"), "")

    def test_members(self):
        self.check("members.c")

    def test_deleted_accesses(self):
        self.check("deleted.c")

    def test_a_unit_waives_only_its_own_members_under_lto(self):
        self.write("lax.c", "struct S { char a[4], b[4]; }; void lax(struct S *s, int i) { s->a[i] = 1; }")
        self.write("main.c", """
            struct S { char a[4], b[4]; } s;
            void lax(struct S *s, int i);
            int main(int count, char **words) {
                lax(&s, count + 3);
                return s.a[count + 3]; // FAULT
            }""")
        self.cc("-O2", "-flto", "-fno-msafe-subobject", "-c", "lax.c")
        self.cc("-O2", "-flto", "main.c", "lax.o", "-o", "program")
        self.assert_report(self.execute("./program"), "sub-object-overflow", "main.c")


class WarningTest(support.ToolTest):
    SOURCE = """
        #include <time.h>
        struct { int items[2], after; } record;
        int table[4];
        int wrong(int flag) {
            int last = 4, index = 2;
            if (flag) record.items[index] = 1;
            return table[last];
        }
        int right(int count) {
            int sum = 0, far = 9;
            for (int i = 0; i < 8 && i < count; i++) sum += table[i];
            time(0);
            return sum + __builtin_constant_p(table[far]);
        }"""

    def warnings(self, *flags):
        return self.cc(self.write("unit.c", self.SOURCE).name, "-c", "-Werror", *flags).stderr

    def test_an_access_that_must_fail_draws_one_warning(self):
        for flags in (["-O0"], ["-O2"], ["-O2", "-flto"]):
            with self.subTest(flags=flags):
                self.assertRegex(self.warnings(*flags),
                                 r"\Aunit.c:6:\d+: warning: 4-byte write at offset 8 .* array member.*\n"
                                 r" +6 \| .*\n +\| +\^\n"
                                 r"unit.c:7:\d+: warning: 4-byte read at offset 16 of a 16-byte object.*\n"
                                 r" +7 \| .*\n +\| +\^\n\Z")

    def test_warnings_can_be_turned_off(self):
        self.assertEqual(self.warnings("-w"), "")
        self.assertEqual(self.warnings("-fno-msafe-warnings"), "")


class CostTest(support.ToolTest):
    def code(self, text):
        return self.cc(self.write("unit.c", text), "-O2", "-S", "-emit-llvm", "-o", "-").stdout

    def test_loops_over_members_and_variables_are_vectorized(self):
        for array in ("record->items", "table"):
            with self.subTest(array=array):
                self.assertIn("<4 x i32>", self.code(f"""
                    struct Record {{ int items[256], after; }};
                    int table[256];
                    void scale(struct Record *record, int count) {{
                        for (int i = 0; i < count; i++) {array}[i] *= 3;
                    }}"""))

    def test_safe_accesses_leave_nothing_behind(self):
        code = self.code("""
            struct Vector { int parts[4], unused; };
            static int part(struct Vector *vector, int index) { return vector->parts[index]; }
            int sum(int seed) {
                struct Vector vector;
                for (int i = 0; i < 4; i++) vector.parts[i] = seed + i;
                return part(&vector, 1) + part(&vector, 3);
            }""")
        self.assertNotRegex(code, r"alloca|__msafe_ask")


if __name__ == "__main__":
    unittest.main()
