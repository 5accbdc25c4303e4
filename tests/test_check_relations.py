"""What `msafe check` proves by its analysis of relations alone, and that it proves no faulty twin."""
import re
import unittest
from pathlib import Path

import support

PROGRAMS = Path(__file__).resolve().parent / "inputs" / "relations"
PROVED, UNPROVED = 0, 2


class Relations(support.ToolTest):
    def check(self, name, *flags):
        return self.execute(support.MSAFE, "check", "--methods=relations", *flags, PROGRAMS / name)

    def proves(self, name, *flags):
        result = self.check(name, *flags)
        self.assertEqual(result.returncode, PROVED, result.stdout + result.stderr)

    def doubts_just_the_faults(self, name, *flags):
        result = self.check(name, *flags)
        output = result.stdout + result.stderr
        lines = (PROGRAMS / name).read_text().splitlines()
        faults = {number for number, line in enumerate(lines, 1) if "// FAULT" in line}
        doubted = {int(number) for number in re.findall(rf"{name}:(\d+):\d+: warning", output)}
        self.assertEqual((result.returncode, doubted), (UNPROVED, faults), output)
        return output

    def test_the_line_joiner_has_its_two_alarms(self):
        output = self.doubts_just_the_faults("joiner.c")
        self.assertIn("it may start 1 byte before its variable", output)
        self.assertIn("past its 8192-byte variable", output)

    def test_each_repair_of_the_line_joiner_is_proved(self):
        for repair in range(1, 5):
            with self.subTest(repair=repair):
                self.proves("joiner.c", f"-DREPAIR={repair}")

    def test_programs_are_proved_and_their_twins_are_not(self):
        for name in ("strings.c", "arrays.c", "lists.c", "outside.c", "corners.c"):
            with self.subTest(name):
                self.proves(name, "-DSLIP=0")
                self.doubts_just_the_faults(name, "-DSLIP=1")

    def test_code_that_runs_unseen_is_allowed_for(self):
        self.doubts_just_the_faults("unseen.c")

    def test_contracts_are_required_and_relied_on(self):
        contracts = ("--contracts", PROGRAMS / "contracts.c")
        self.proves("contracted.c", "-DSLIP=0", *contracts)
        self.doubts_just_the_faults("contracted.c", "-DSLIP=1", *contracts)

    def test_a_spent_budget_proves_no_fault(self):
        lines = (PROGRAMS / "arrays.c").read_text().splitlines()
        for steps in (1000, 30000):
            result = self.check("arrays.c", "-DSLIP=1", "--steps", str(steps))
            for number, line in enumerate(lines, 1):
                if "// FAULT" in line:
                    self.assertIn(f"arrays.c:{number}:", result.stdout + result.stderr)


if __name__ == "__main__":
    unittest.main()
