"""Every cell of tests/matrix is reported with its kind and line, and its twins run clean."""
import shutil
import sys
import unittest

import support

sys.path.append(str(support.ROOT))

from tests.matrix.cells import CELLS, Mode  # noqa: E402
from tests.matrix.program import Program  # noqa: E402

# Each report starts a symbolizer, and this one takes a quarter of llvm-symbolizer's time.
QUICK_REPORTS = f"symbolizer='{shutil.which('addr2line')}'"


class Matrix(support.ToolTest):
    def complaints(self, program, cell):
        result = self.execute(program.executable, Mode.FAULTY, cell.name, options=QUICK_REPORTS)
        yield Mode.FAULTY, support.report_complaint(result, cell.kind, program.places[cell])
        for twin in cell.twins:
            yield twin, support.clean_complaint(self.execute(program.executable, twin, cell.name))

    def assert_verdicts(self, level):
        program = Program(CELLS, self.scratch)
        for command in program.build_commands(support.MSAFE_CC, level):
            self.succeed(*command)
        failures = [f"{mode} {cell.name}: {complaint}"
                    for cell in CELLS for mode, complaint in self.complaints(program, cell) if complaint]
        if failures:
            self.fail("\n".join([f"{len(failures)} runs have the wrong verdict:", *failures]))

    def test_unoptimized(self):
        self.assert_verdicts("-O0")

    def test_optimized(self):
        self.assert_verdicts("-O2")


if __name__ == "__main__":
    unittest.main()
