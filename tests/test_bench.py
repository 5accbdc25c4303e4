"""The logic of bench/run, on tiny programs and made-up samples. No verdict depends on a run's time."""
import contextlib
import io
import json
import sys
import unittest
from dataclasses import replace
from unittest import mock

from support import ROOT, ToolTest

sys.path.insert(0, str(ROOT / "bench"))
from runner import accesses, cli, report, summary  # noqa: E402
from runner.build import Binary, Builder  # noqa: E402
from runner.errors import BenchError  # noqa: E402
from runner.measure import Samples, measure  # noqa: E402
from runner.meter import Cost, Meter  # noqa: E402
from runner.programs import Program  # noqa: E402
from runner.variants import CLANG, select_variants, variant_table  # noqa: E402


def script(text):
    return Binary(("sh", "-c", text), 0, 0)


class MeasureTest(ToolTest):
    def setUp(self):
        super().setUp()
        self.meter = Meter(self.scratch)

    def measure(self, plain, other, rounds=1):
        binaries = {"other": script(other), "plain": script(plain)}
        return measure(self.meter, binaries, rounds, lambda step: None)

    def test_variants_take_turns_and_the_baseline_starts(self):
        log = self.scratch / "order"
        samples = self.measure(f"printf p >> '{log}'", f"printf o >> '{log}'", rounds=3)
        self.assertEqual(log.read_text(), "po" "op" "po")
        self.assertEqual([len(each.costs) for each in samples.values()], [3, 3])

    def test_any_disagreement_fails(self):
        for plain, other, complaint in [
            ("echo a; echo b", "echo a; echo c", "line 2: other printed 'c"),
            ("echo a; echo b", "echo a", "line 2: other printed ''"),
            ("echo a", "printf a", "line 1"),
            ("echo a", "echo a; echo why >&2; exit 3", "other exited with status 3\nwhy"),
            ("echo a", "echo a; kill -TERM $$", "other died of signal 15"),
            ("exit 1", "exit 1", "plain exited with status 1"),
        ]:
            with self.subTest(other), self.assertRaisesRegex(BenchError, complaint):
                self.measure(plain, other)

    def test_a_later_round_is_compared_too(self):
        mark = self.scratch / "ran"
        with self.assertRaisesRegex(BenchError, "other printed 'again"):
            self.measure("true", f"test -e '{mark}' && echo again; touch '{mark}'", rounds=2)

    def test_peak_memory_is_the_childs_alone(self):
        ballast = b"x" * (64 << 20)
        ballast_kib = len(ballast) // 1024
        self.assertLess(self.meter.run(["true"]).cost.peak_kib, ballast_kib / 4)
        large = self.meter.run([sys.executable, "-c", f"b'x' * {len(ballast)}"])
        self.assertGreater(large.cost.peak_kib, ballast_kib)

    def test_checkers_get_their_default_options(self):
        with mock.patch.dict("os.environ", ASAN_OPTIONS="a=1", MSAFE_OPTIONS="b=2"):
            self.assertEqual(self.meter.run(script("echo $ASAN_OPTIONS$MSAFE_OPTIONS").command).stdout, b"\n")


class BuildTest(ToolTest):
    """msafe-cc is played by a script that notes each step and calls clang."""

    def setUp(self):
        super().setUp()
        self.log = self.scratch / "steps"
        self.write("a build/bin/msafe-cc", f"""
            #!/bin/sh
            case " $* " in *" -c "*) echo compile ;; *) echo link ;; esac >> '{self.log}'
            exec {CLANG} "$@"
            """).chmod(0o755)
        self.write("a build/lib/msafe/plugin.so", "1")
        self.write("a build/lib/msafe/msafe-runtime.o", "1")
        self.write("some $ources/answer.h", "#define ANSWER 1\n")
        source = self.write("some $ources/main.c", """
            #include "answer.h"
            #include <stdio.h>
            int main(void) { printf("%d", ANSWER + EXTRA); }
            """)
        self.program = Program("tiny", "", (source,))
        self.meter = Meter(self.scratch)

    def variants(self, *requests, flags="-DEXTRA=0"):
        return select_variants(variant_table(self.scratch / "a build"), list(requests), flags)

    def rebuild(self, flags="-DEXTRA=0"):
        """The steps that were redone."""
        self.log.write_text("")
        variant = self.variants("msafe", flags=flags)[-1]
        self.binary = Builder(self.scratch / "work", self.meter).build(self.program, variant)
        return self.log.read_text().split()

    def test_only_stale_steps_are_redone(self):
        self.assertEqual(self.rebuild(), ["compile", "link"])
        first = self.binary
        self.assertGreater(first.text_bytes, 0)
        self.assertEqual(self.rebuild(), [])
        self.assertEqual(self.binary, first)
        self.write("a build/lib/msafe/msafe-runtime.o", "2")
        self.assertEqual(self.rebuild(), ["link"])
        self.write("a build/lib/msafe/plugin.so", "2")
        self.assertEqual(self.rebuild(), ["compile", "link"])

    def test_a_changed_header_or_flag_reaches_the_binary(self):
        self.rebuild()
        self.write("some $ources/answer.h", "#define ANSWER 2\n")
        self.rebuild()
        self.assertEqual(self.meter.run(self.binary.command).stdout, b"2")
        self.rebuild("-DEXTRA=5")
        self.assertEqual(self.meter.run(self.binary.command).stdout, b"7")

    def test_a_failed_build_is_never_taken_for_fresh(self):
        self.rebuild()
        self.write("some $ources/answer.h", "#error no answer\n")
        for _ in range(2):
            with self.assertRaisesRegex(BenchError, "error: no answer"):
                self.rebuild()

    def test_a_disagreeing_program_fails_the_run_and_the_rest_are_reported(self):
        steady = replace(self.program, name="steady", sources=(self.write("steady.c", "int main(void) {}"),))
        figures = self.scratch / "figures.json"
        variants = self.variants("msafe -UEXTRA -DEXTRA=1")
        out, err = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            status = cli.run([self.program, steady], variants, self.scratch, 2, figures)
        self.assertEqual(status, 1)
        self.assertIn("tiny: outputs differ", err.getvalue())
        self.assertIn("steady", out.getvalue())
        self.assertNotIn("tiny", out.getvalue())
        document = json.loads(figures.read_text())
        self.assertEqual(document["failed"], ["tiny"])
        self.assertEqual(len(document["samples"]["steady"]["plain"]["costs"]), 2)


def timed(**seconds):
    return {variant: Samples(Binary((), 0, 1), [Cost(each, 1024) for each in rounds])
            for variant, rounds in seconds.items()}


class SummaryTest(unittest.TestCase):
    def test_ratios_pair_the_runs_of_a_round(self):
        results = {"a": timed(plain=[1, 2, 4], asan=[3, 4, 40])}
        self.assertEqual(summary.column(results, summary.TIME, "asan").programs["a"], summary.Ratio(3, 2, 10))

    def test_standing_beside_asan(self):
        results = {"a": timed(plain=[1], asan=[2], msafe=[2.25]), "b": timed(plain=[2], asan=[16], msafe=[2])}
        text = report.as_text([Program("a", "", (), ("package",)), Program("b", "", ())], results)
        self.assertRegex(text, r"\na \* +1\.00 +2\.00 +2\.25\nb +2\.00 +8\.00 +1\.00\n"
                               r"geometric mean +4\.00 +1\.50\n")
        self.assertIn("msafe: overhead +50%, 0.17 of asan's +300%; at worst 1.12 times asan's time, on a",
                      text)

    def test_saving_is_measured_above_the_runtime_alone(self):
        times = {"plain": [1], "asan": [4], "msafe-runtime": [1.5], "msafe-none": [3.5], "msafe": [2]}
        self.assertEqual(summary.savings({"a": timed(**times)}), {"msafe": 0.75})

    def test_shares_of_accesses_add_up_over_units(self):
        messages = ("msafe: a.c: 6 accesses, 3 proved, 2 merged, 0 hoisted, 1 checked\nb.c:1:1: warning: x\n"
                    "msafe: b.c: 2 accesses, 1 proved, 0 merged, 1 hoisted, 0 checked\n")
        self.assertEqual(accesses.shares_in(messages), accesses.Shares(0.5, 0.25, 0.125, 0.125))

    def test_no_share_without_an_overhead_to_share(self):
        self.assertEqual(summary.standings({"a": timed(plain=[1], msafe=[2])}), {})
        self.assertIsNone(summary.standings({"a": timed(plain=[1], asan=[1], msafe=[2])})["msafe"].share)


class CommandTest(ToolTest):
    def test_a_bad_request_is_named_before_any_work(self):
        for arguments, complaint in [
            (["nonesuch"], "unknown program 'nonesuch'; choose from duktape"),
            (["-v", "msan"], "unknown variant 'msan'"),
            (["--flags", "'"], "cannot split"),
            (["--rounds", "0"], "'0' is not a positive"),
            (["-v", "msafe"], "msafe-cc is missing; build msafe"),
            (["-v", "plain", "--json", "absent/figures.json"], "cannot write absent/figures.json"),
        ]:
            with self.subTest(arguments):
                result = self.execute(ROOT / "bench/run", "--build", self.scratch, *arguments)
                self.assertEqual(result.returncode, 2)
                self.assertIn(complaint, result.stderr)
                self.assertFalse((self.scratch / "bench").exists())
