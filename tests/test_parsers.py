"""Each fuzzer of msafe's own parsers replays its seeds, then makes a short search that is always the same."""
import unittest

import fuzzers
from support import BUILD, CLANG, MSAFE_CC, ToolTest

RUNS = 2000


class Parsers(ToolTest):
    def fuzz(self, compiler, names):
        for command in fuzzers.compile_commands(compiler, BUILD, names):
            self.succeed(*command)
        for name in names:
            with self.subTest(name):
                self.succeed(*fuzzers.link_command(compiler, name))
                corpus = self.scratch / f"{name}.corpus"
                corpus.mkdir()
                result = self.execute(*fuzzers.run_command(name, corpus, 1, RUNS),
                                      env=fuzzers.run_environment(self.scratch))
                self.assert_clean(result)
                self.assertIn(f"Done {RUNS} runs", result.stderr)

    def test_every_parser(self):
        self.fuzz([CLANG, *fuzzers.SANITIZERS], fuzzers.NAMES)

    def test_msafe_checks_its_own_parser(self):
        self.fuzz([MSAFE_CC], ["response_file"])


if __name__ == "__main__":
    unittest.main()
