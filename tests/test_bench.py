"""The logic of bench/run, on tiny programs and made-up samples. No verdict depends on a run's time."""
import contextlib
import io
import json
import re
import sys
import unittest
from collections import Counter
from dataclasses import replace
from unittest import mock
from xml.etree import ElementTree

from support import BUILD, ROOT, ToolTest

sys.path.insert(0, str(ROOT / "bench"))
from runner import accesses, chart, cli, debian, goals, profile, report, summary  # noqa: E402
from runner.build import Binary, Builder  # noqa: E402
from runner.errors import BenchError  # noqa: E402
from runner.measure import Samples, measure  # noqa: E402
from runner.meter import Cost, Meter  # noqa: E402
from runner.programs import Group, Program, program_table, select_programs  # noqa: E402
from runner.variants import CLANG, select_variants, variant_table  # noqa: E402


def unpadded(table):
    return re.sub(" +", " ", table)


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

    def rebuild(self, flags="-DEXTRA=0", alone=False):
        """The steps that were redone."""
        self.log.write_text("")
        variant = self.variants("msafe", flags=flags)[-1]
        self.binary = Builder(self.scratch / "work", self.meter, alone).build(self.program, variant)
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

    def test_a_compile_time_that_was_taken_alone_serves_every_later_run(self):
        self.rebuild()
        self.assertIn("compile", self.rebuild(alone=True))
        self.assertEqual(self.rebuild(alone=True) + self.rebuild(), [])

    def test_poisoning_is_on_under_both_checkers_and_only_msafe_needs_another_build(self):
        source = self.write("poison.c", "int main(void) { return __has_feature(address_sanitizer); }")
        program = Program("tiny-poisoned", "", (source,), poisoned="tiny")
        builder = Builder(self.scratch / "work", self.meter)
        commands = [builder.build(program, variant).command for variant in self.variants("asan", "msafe")]
        self.assertEqual([self.meter.run(command).status for command in commands], [0, 1, 1])
        self.assertEqual([command[0].endswith("/tiny") for command in commands], [True, True, False])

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
            status = cli.run([self.program, steady], variants, Builder(self.scratch, self.meter), 2, figures)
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
        self.assertIn("| CPU time       | plain, s | asan | msafe |\n"
                      "| -------------- | -------: | ---: | ----: |\n"
                      "| a              |     1.00 | 2.00 |  2.25 |\n"
                      "| b              |     2.00 | 8.00 |  1.00 |\n"
                      "| geometric mean |          | 4.00 |  1.50 |\n", text)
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
        self.text = unpadded(report.as_text(programs, results))
        return {each.goal: (round(each.figure, 6), each.met) for each in goals.verdicts(programs, results)}

    def test_only_real_programs_enter_the_mean_and_the_others_have_their_own_goals(self):
        found = self.judge({"lua": timed(plain=[1], asan=[3], msafe=[1.5], valgrind=[20]),
                            "churn": timed(plain=[1], asan=[30], msafe=[1.5]),
                            "churn-x10": timed(plain=[2], asan=[6], msafe=[6]),
                            "empty": timed(plain=[0.001], asan=[0.008], msafe=[0.002])})
        self.assertEqual(found["overhead, as a share of asan's"], (0.25, True))
        self.assertEqual(found["time over asan's, at worst (lua)"], (0.5, True))
        self.assertEqual(found["compile time over asan's, geometric mean"], (1, True))
        self.assertEqual(found["time ratio at 10 x the heap over that at 1 x, geometric mean"], (2, False))
        self.assertEqual(found["start-up time over asan's"], (0.25, True))
        self.assertIn("| churn | 1.00 | 30.00 | 1.50 |\n| churn-x10 | 2.00 | 3.00 | 3.00 |\n", self.text)

    def test_each_hard_case_that_misses_a_goal_is_named(self):
        arena = {"arena": timed(plain=[1], asan=[2], msafe=[2]),
                 "arena-x10": timed(plain=[10], asan=[20], msafe=[24])}
        self.assertEqual(self.judge(arena), {"hard case: time over asan's (arena-x10)": (1.2, True),
                                             "hard case: time of 10 x the work over 1 x (arena)": (12, True)})
        self.assertIn("| arena | 1.00 | 1.20 | 10.0 | 10.0 | 12.0 |", self.text)
        found = self.judge({**arena, "vla": timed(plain=[1], asan=[2], msafe=[3]),
                            "vla-x10": timed(plain=[10], asan=[20], msafe=[39])})
        self.assertEqual(list(found.values()), [(1.95, False), (1.5, False), (13, False)])
        self.assertIn("| hard case: time over asan's (vla) | 1.50 | 1.25 | NOT MET |", self.text)

    def test_the_memory_limit_has_an_allowance_and_needs_no_rival(self):
        found = self.judge({"lua": peaking(plain=2, msafe=20), "zlib": peaking(plain=100, msafe=108),
                            "sparse": peaking(plain=8, msafe=40)})
        self.assertEqual(found, {"peak over 2 x plain + 16 MiB, at worst (lua)": (1, True)})

    def test_a_larger_heap_brings_its_original(self):
        chosen = select_programs(program_table(ROOT), ["churn-x10", Group.STARTUP, "churn"])
        self.assertEqual([program.name for program in chosen], ["churn", "churn-x10", "empty"])


class ProfileTest(ToolTest):
    def test_a_function_is_classed_by_the_source_of_its_object(self):
        objects = {"ask": "CMakeFiles/core.dir/check/slow.c.o", "mark": "heap/CMakeFiles/heap.dir/marks.c.o",
                   "record": "report/CMakeFiles/report.dir/trace.c.o", "je": "heap/private-jemalloc.o",
                   "render": "report/CMakeFiles/report.dir/render.c.o"}
        for function, path in objects.items():
            source = self.write("unit.c", f"static void {function}(void) {{}} void *kept = {function};")
            self.succeed(CLANG, "-c", source, "-o", self.write(f"runtime/{path}", ""))
        self.assertEqual(profile.runtime_parts(self.scratch),
                         {"ask": "slow path", "mark": "sweep", "record": "heap", "je": "heap",
                          "render": "other"})

    def test_overheads_are_net_of_the_plain_build(self):
        own, ask, malloc = "55e0 main (/a (b)/x)\n", "55f0 ask (/a (b)/x)\n", "7f00 _int_free (/libc.so.6)\n"
        kernel, parts = "ffffffff81000000 [unknown] ([unknown])\n", {"ask": "slow path"}
        plain = profile.count_samples(3 * own + malloc, "/a (b)/x", {})
        checked = profile.count_samples(5 * own + ask + kernel, "/a (b)/x", parts)
        self.assertEqual(plain, Counter(checks=3, heap=1))
        result = profile.Profile(profile.overheads(plain, checked), profile.Counts(12000, 2))
        self.assertIn("| x | 75% | 50% | 25% | 0% | -25% | 0% | 0% | 0% | 25% | 0% | 12,000 | 2.0 |",
                      unpadded(profile.as_text("msafe", {"x": result})))

    def test_counts_come_from_the_runtime_if_it_has_them(self):
        meter = Meter(self.scratch)
        counts = profile.read_counts(meter, script(
            'test "$MSAFE_OPTIONS" = print_stats=1 && '
            "echo 'msafe: statistics: 600 slow-path calls, 3 sweeps, and more' >&2"))
        self.assertAlmostEqual(counts.slow_path_calls / counts.sweeps, 200)
        self.assertIsNone(profile.read_counts(meter, script("exit 1")))


class SourcePackageTest(ToolTest):
    def test_the_mirror_is_that_of_the_release_itself(self):
        self.assertEqual(debian.source_list("file:/a/ sid-updates\nfile:/b/ sid\n"),
                         "deb-src file:/b/ sid main\ndeb-src file:/b/ sid-backports main\n")
        with self.assertRaisesRegex(BenchError, "apt-get update"):
            debian.source_list("")

    def test_only_a_complete_tree_is_kept_and_it_is_fetched_once(self):
        self.write("bin/apt-get", '#!/bin/sh\n[ "$1" != indextargets ] || echo file:/a/ sid\n').chmod(0o755)
        unpacker = self.write("bin/dpkg-source", '#!/bin/sh\nmkdir "$3"; echo cut short >&2; exit 2\n')
        unpacker.chmod(0o755)
        packages = debian.SourcePackages(self.scratch / "cache")
        with mock.patch.dict("os.environ", PATH=f"{self.scratch / 'bin'}:/bin"):
            with self.assertRaisesRegex(BenchError, "cut short"):
                packages.fetch("tiny")
            self.assertFalse(packages.path("tiny").exists())
            unpacker.write_text('#!/bin/sh\nmkdir "$3"\n')
            self.assertTrue(packages.fetch("tiny").is_dir())
            unpacker.write_text("#!/bin/sh\nexit 1\n")
            self.assertTrue(packages.fetch("tiny").is_dir())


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
        self.assertIn("| plain | asan | msafe | msafe over asan |", unpadded(table))
        for title in "Searching", "Same inputs":
            self.assertRegex(unpadded(table), rf"\| {title} \|( [\d,.]+ \(\S+\) \|){{4}}\n")


class CommandTest(ToolTest):
    def test_a_bad_request_is_named_before_any_work(self):
        for arguments, complaint in [
            (["nonesuch"], "unknown program 'nonesuch'; choose from lua"),
            (["-v", "msan"], "unknown variant 'msan'"),
            (["--flags", "'"], "cannot split"),
            (["--rounds", "0"], "'0' is not a positive"),
            (["-v", "msafe"], "msafe-cc is missing; build msafe"),
            (["-v", "plain", "--json", "absent/figures.json"], "cannot write absent/figures.json"),
            (["--run-command", "true"], "needs both --build-command and --run-command"),
            (["--build-command", "make", "--run-command", "true", "--source", "absent"], "is not a folder"),
            (["--build-command", "make", "--run-command", "true", "-v", "msafe-runtime"], "a single $CC"),
            (["cliffs", "-v", "asan", "--svg", "chart.svg"], "--svg needs"),
            (["--profile", "-v", "asan"], "only variants that msafe-cc links"),
            (["--commands", "--json", "figures.json"], "write neither"),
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
