"""The logic of bench/run, on tiny programs and made-up samples. No verdict depends on a run's time."""
import contextlib
import io
import json
import sys
import unittest
from dataclasses import replace
from unittest import mock
from xml.etree import ElementTree

from support import BUILD, ROOT, ToolTest

sys.path.insert(0, str(ROOT / "bench"))
from runner import accesses, chart, cli, goals, report, summary  # noqa: E402
from runner.build import Binary, Builder  # noqa: E402
from runner.errors import BenchError  # noqa: E402
from runner.measure import Samples, measure  # noqa: E402
from runner.meter import Cost, Meter  # noqa: E402
from runner.programs import Group, Program, program_table, select_programs  # noqa: E402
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


def peaking(**mebibytes):
    return {variant: Samples(Binary((), 0, 1), [Cost(1, 1024 * peak)]) for variant, peak in mebibytes.items()}


class GoalTest(unittest.TestCase):
    def judge(self, results):
        programs = [program_table(ROOT)[name] for name in results]
        self.text = report.as_text(programs, results)
        return {each.goal: (round(each.figure, 6), each.met) for each in goals.verdicts(programs, results)}

    def test_only_the_suite_enters_the_mean_and_the_others_have_their_own_goals(self):
        found = self.judge({"churn": timed(plain=[1], asan=[3], msafe=[1.5], valgrind=[20]),
                            "churn-x10": timed(plain=[2], asan=[6], msafe=[6]),
                            "arena": timed(plain=[1], asan=[2], msafe=[2.5]),
                            "frame": timed(plain=[1], asan=[2], msafe=[3]),
                            "empty": timed(plain=[0.001], asan=[0.008], msafe=[0.002])})
        self.assertEqual(found["overhead, as a share of asan's"], (0.25, True))
        self.assertEqual(found["time over asan's, at worst (churn)"], (0.5, True))
        self.assertEqual(found["cliff arena: time over asan's"], (1.25, True))
        self.assertEqual(found["time ratio at 10 x the heap over that at 1 x, geometric mean"], (2, False))
        self.assertEqual(found["start-up time over asan's"], (0.25, True))
        self.assertRegex(self.text, r"\ncliff frame: time over asan's +1\.50 +1\.25 +NOT MET\n")
        self.assertRegex(self.text, r"\nchurn +1\.00 +3\.00 +1\.50\nchurn-x10 +2\.00 +3\.00 +3\.00\n")

    def test_the_memory_limit_has_an_allowance_and_needs_no_rival(self):
        found = self.judge({"dense": peaking(plain=2, msafe=20), "zlib": peaking(plain=100, msafe=108),
                            "sparse": peaking(plain=8, msafe=40)})
        self.assertEqual(found, {"suite: peak over 2 x plain + 16 MiB, at worst (dense)": (1, True),
                                 "cliffs: peak over 2 x plain + 16 MiB, at worst (sparse)": (1.25, False)})

    def test_a_larger_heap_brings_its_original(self):
        chosen = select_programs(program_table(ROOT), ["churn-x10", Group.STARTUP, "churn"])
        self.assertEqual([program.name for program in chosen], ["churn", "churn-x10", "empty"])


class ChartTest(unittest.TestCase):
    def test_bars_are_to_scale_and_names_stay_text(self):
        name = "msafe '-DX=<b>&\""
        results = {"a\1": timed(plain=[1], asan=[3], **{name: [1.5]})}
        svg = ElementTree.fromstring(chart.as_svg(report.as_json([Program("a\1", "", ())], [], results, [])))
        labels = {text.text for text in svg.iterfind("{*}text")}
        self.assertLessEqual({name, "a\ufffd", "+200%", "+50%"}, labels)
        rival, ours = (float(bar.get("width")) for bar in svg.findall("{*}rect")[-2:])
        self.assertEqual(rival, 4 * ours)


class OwnProgramTest(ToolTest):
    def setUp(self):
        super().setUp()
        self.tree = self.write("my $tree/Makefile", "CFLAGS = -O1\nprogram: program.o\n").parent
        self.write("my $tree/program.c", """
            #include <stdio.h>
            int main(void) { printf("%d", __has_feature(address_sanitizer)); }
            """)
        self.write("my $tree/program.o", "left by an earlier build")

    def bench(self, build, run, *arguments):
        return self.execute(ROOT / "bench/run", "--build", self.tree / "out", "--source", self.tree,
                            "-v", "asan", "--rounds", "1", "--build-command", build, "--run-command", run,
                            *arguments)

    def test_each_variant_is_built_in_a_copy_and_outputs_are_compared(self):
        result = self.bench("make", "./program")
        self.assertEqual(result.returncode, 1)
        self.assertIn("asan printed '1', where plain first printed '0'; --any-output", result.stderr)
        result = self.bench("make", "./program", "--any-output", "--json", "a.json", "--svg", "a.svg")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual(sorted(path.name for path in self.tree.iterdir()),
                         ["Makefile", "out", "program.c", "program.o"])
        self.assertEqual((self.tree / "program.o").read_text(), "left by an earlier build")
        self.execute(ROOT / "bench/run", "--from-json", "a.json", "--svg", "b.svg")
        self.assertEqual((self.scratch / "a.svg").read_text(), (self.scratch / "b.svg").read_text())

    def test_a_useless_build_is_explained(self):
        for build, complaint in [("true", r"never ran \$CC"), ("echo why >&2; false", "status 1\nwhy")]:
            with self.subTest(build):
                self.assertRegex(self.bench(build, "./program").stderr, complaint)


class FuzzTest(ToolTest):
    def test_each_build_gets_a_rate(self):
        (self.scratch / "bin").symlink_to(BUILD / "bin")
        (self.scratch / "lib").symlink_to(BUILD / "lib")
        table = self.succeed(ROOT / "bench/fuzz", "--build", self.scratch, "--rounds=1", "--runs=50").stdout
        self.assertRegex(table, r"plain +asan +msafe +msafe over asan\n"
                                r"Searching( +[\d,.]+ \(\S+\)){4}\nSame inputs( +[\d,.]+ \(\S+\)){4}\n")


class CommandTest(ToolTest):
    def test_a_bad_request_is_named_before_any_work(self):
        for arguments, complaint in [
            (["nonesuch"], "unknown program 'nonesuch'; choose from duktape"),
            (["-v", "msan"], "unknown variant 'msan'"),
            (["--flags", "'"], "cannot split"),
            (["--rounds", "0"], "'0' is not a positive"),
            (["-v", "msafe"], "msafe-cc is missing; build msafe"),
            (["-v", "plain", "--json", "absent/figures.json"], "cannot write absent/figures.json"),
            (["--run-command", "true"], "needs both --build-command and --run-command"),
            (["--build-command", "make", "--run-command", "true", "--source", "absent"], "is not a folder"),
            (["--build-command", "make", "--run-command", "true", "-v", "msafe-runtime"], "a single $CC"),
            (["cliffs", "-v", "asan", "--svg", "chart.svg"], "--svg needs"),
            (["--from-json", __file__], "needs --svg"),
            (["--from-json", __file__, "--svg", "chart.svg"], "not figures that --json wrote"),
        ]:
            with self.subTest(arguments):
                result = self.execute(ROOT / "bench/run", "--build", self.scratch, *arguments)
                self.assertEqual(result.returncode, 2)
                self.assertIn(complaint, result.stderr)
                self.assertFalse((self.scratch / "bench").exists())


if __name__ == "__main__":
    unittest.main()
