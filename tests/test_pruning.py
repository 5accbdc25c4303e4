"""A quick run of tests/long/pruning: every prune level must give `none`'s verdict."""
import sys
import unittest

import support

sys.path.append(str(support.ROOT))

from tests.generator.unit import Unit, build_mains, standalone  # noqa: E402


class Pruning(support.ToolTest):
    def unit(self, seeds):
        build_mains(self.scratch)
        return Unit(seeds, self.scratch, self.scratch)

    def assert_agreement(self, seeds, optimization):
        unit = self.unit(seeds)
        failures = unit.judge(optimization)
        if failures:
            self.fail("\n".join(f"seed {seed}: {failure}" for seed, failure in failures.items()))
        self.assertGreater(unit.tally["reported"], len(seeds) // 4)

    def test_optimized(self):
        """Only the twins with a bug: they have clean runs too, and only they can show a missing check."""
        self.assert_agreement(range(201, 521, 2), "-O2")

    def test_the_solver_keeps_no_facts_between_questions(self):
        """In this unit, facts left over from one question would prove faulty accesses in later ones."""
        self.assert_agreement(range(6400, 6424), "-O2")

    def test_unoptimized(self):
        self.assert_agreement(range(100, 160), "-O0")

    def test_a_program_stands_alone(self):
        unit = self.unit(range(100, 120))
        program, case = next((program, case) for program, cases in zip(unit.programs, unit.cases)
                             for case in cases if case.truth.kind != "clean")
        faulty = self.build(standalone(program, [case]), "-w", "-O0")
        result = self.execute(faulty, *map(str, case.inputs))
        place = f"program.c:{case.truth.line}"
        self.assertEqual(support.report_complaint(result, case.truth.kind, place), "")


if __name__ == "__main__":
    unittest.main()
