"""Reports as JSON lines, and `msafe report`."""
import json
import os
import shutil
import unittest

from support import MSAFE, MSAFE_CC, ROOT, ToolTest, run

FAULTS = """
    #include <stdlib.h>
    #include <string.h>
    __attribute__((noinline)) int peek(volatile char *block, int at) { return block[at]; }
    int main(int argc, char **argv) {
        char *volatile block = malloc(8);
        if (strchr(argv[1], 'a')) peek(block, 8);
        if (strchr(argv[1], 'b')) peek(block, 9);
        free(block);
        if (strchr(argv[1], 'f')) block[0] = 1;
        if (strchr(argv[1], 'l')) block = malloc(5);
        if (strchr(argv[1], 'l')) block = malloc(6);
        block = 0;
    }
"""
VERSION_1 = ROOT / "tests/inputs/logs/version-1.jsonl"


class FarmTest(ToolTest):
    def entries(self, name="log.jsonl"):
        return [json.loads(line) for line in (self.scratch / name).read_text().splitlines()]

    def report(self, *arguments, status=1, stdin=""):
        result = self.execute(MSAFE, "report", *arguments, stdin=stdin)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def results(self, *arguments):
        [only_run] = json.loads(self.report("--format=sarif", *arguments).stdout)["runs"]
        return only_run["results"]

    def places(self, *arguments):
        return [(result["occurrenceCount"], result["partialFingerprints"]["msafePlace/v1"])
                for result in self.results(*arguments)]


class Logging(FarmTest):
    def test_a_line_has_the_whole_report(self):
        program = self.build(FAULTS)
        result = self.execute(program, "f", options="log_json=log.jsonl")
        self.assert_report(result, "heap-use-after-free")
        [entry] = self.entries()
        self.assertEqual((entry["version"], entry["kind"], entry["text"], entry["command"]),
                         (1, "heap-use-after-free", result.stderr, [str(program), "f"]))
        self.assertEqual([(stack["role"], frame["line"]) for stack in entry["stacks"]
                          for frame in stack["frames"] if frame.get("blamed")],
                         [("error", 9), ("freed", 8), ("allocated", 5)])

    def test_a_clean_run_makes_no_log(self):
        self.assert_clean(self.execute(self.build(FAULTS), "-", options="log_json=log.jsonl"))
        self.assertIn("there is no log 'log.jsonl'", self.report("log.jsonl", status=3).stderr)
        self.assertEqual(self.report(".", status=0).stdout, "msafe: 0 reports, 0 distinct\n")

    def test_each_leak_has_a_line(self):
        self.execute(self.build(FAULTS), "l", options="log_json=log.jsonl:detect_leaks=1")
        self.assertEqual([entry["message"].split(" in ")[0] for entry in self.entries()],
                         ["6 bytes", "5 bytes"])
        self.assertEqual(self.places("."), [(1, "memory-leak program.c:10:39 in main"),
                                            (1, "memory-leak program.c:11:39 in main")])

    def test_lines_stay_whole_when_many_processes_write(self):
        program = self.build("""
            #include <stdlib.h>
            #include <sys/wait.h>
            #include <unistd.h>
            int main(void) {
                int gate[2];
                pipe(gate);
                for (int i = 0; i < 100; i++)
                    if (!fork()) {
                        volatile char *block = malloc(1);
                        close(gate[1]);
                        read(gate[0], (char *)block, 1);
                        chdir("/");
                        block[1] = 0;
                        block[2] = 0;
                        _exit(0);
                    }
                close(gate[1]);
                while (wait(NULL) > 0) continue;
            }
        """, "-w")
        padding, options = "\x01" * 30000, "halt_on_error=0:exitcode=1:symbolize=0:log_json="
        self.execute(program, padding, options=options + "log.jsonl")
        self.write("piped.jsonl", self.execute(program, padding, options=options + "/dev/stdout").stdout)
        for name in ("log.jsonl", "piped.jsonl"):
            self.assertEqual([entry["command"][1] for entry in self.entries(name)], [padding] * 200)
        self.assertEqual([count for count, _ in self.places("log.jsonl")], [100, 100])

    def test_a_torn_line_costs_only_itself(self):
        self.write("log.jsonl", '{"version":1,"kind":"heap-bu')
        self.execute(self.build(FAULTS), "a", options="log_json=log.jsonl")
        result = self.report("log.jsonl")
        self.assertIn("msafe: 1 report, 1 distinct; 1 line could not be read", result.stdout)
        self.assertRegex(result.stderr, r"\Amsafe: warning: log.jsonl:1: not valid JSON: .*\n\Z")

    def test_holes_and_strange_files_cost_only_themselves(self):
        first, second = VERSION_1.read_text().splitlines(keepends=True)[:2]
        self.write("log.jsonl", first + "\0" * 9000 + "\n" + second)
        os.mkfifo(self.scratch / "pipe.jsonl")
        os.symlink("gone", self.scratch / "link.jsonl")
        result = self.report(".")
        self.assertIn("msafe: 2 reports, 2 distinct; 1 line could not be read", result.stdout)
        self.assertRegex(result.stderr, r"link.jsonl: not a regular.*\n.*log.jsonl:2: .*\n.*pipe.jsonl: not")

    def test_a_program_that_has_used_up_its_descriptors_is_logged(self):
        program = self.build("""
            #include <fcntl.h>
            #include <stdlib.h>
            int main(void) {
                while (open("/dev/null", O_RDONLY) >= 0) continue;
                return ((volatile char *)malloc(1))[1];
            }
        """, "-w")
        self.execute("sh", "-c", 'ulimit -n 64; exec "$0"', program, options="log_json=log.jsonl")
        self.assertEqual([entry["kind"] for entry in self.entries()], ["heap-buffer-overflow"])

    def test_a_stream_that_is_a_file_gets_both_forms(self):
        for name in ("stderr", "/dev/stderr"):
            self.execute("sh", "-c", 'exec "$0" a 2>both', self.build(FAULTS), options=f"log_json={name}")
            line, text = (self.scratch / "both").read_text().split("\n", 1)
            self.assertEqual(json.loads(line)["text"], text)

    def test_a_log_that_cannot_be_written_is_named(self):
        program = self.build(FAULTS)
        for path, cause in (("none/log", "No such file"), ("/dev/full", "No space"), (".", "Is a directory")):
            result = self.execute(program, "a", options=f"log_json={path}")
            self.assert_report(result, "heap-buffer-overflow")
            self.assertRegex(result.stderr, f"msafe: cannot write to log_json '.*{path}': {cause}")

    def test_names_stay_text(self):
        name = 'a "b" \\{0} [c](d) \x1b[2J\u202e é#?%.c'
        self.write(name, FAULTS)
        self.cc(name, "-o", "program")
        self.execute("./program", b"a\xff\n$(x)", options="log_json=log.jsonl")
        [entry] = self.entries()
        self.assertEqual(entry["stacks"][0]["frames"][0]["file"], str(self.scratch / name))
        self.assertEqual(entry["command"][1], "a\xff\n$(x)")
        self.assertNotRegex((self.scratch / "log.jsonl").read_text(), "[\x1b\u202e]")
        self.assertNotRegex(self.report(".").stdout, "[\x1b\u202e]")
        place = self.results(".")[0]["locations"][0]["physicalLocation"]["artifactLocation"]
        self.assertEqual(place["uri"], "a%20%22b%22%20%5C%7B0%7D%20%5Bc%5D%28d%29%20%1B%5B2J%E2%80%AE%20"
                                       "%C3%A9%23%3F%25.c")


class Merging(FarmTest):
    def test_duplicates_are_grouped_across_logs_and_programs(self):
        shutil.copy(self.build(FAULTS), self.scratch / "other")
        (self.scratch / "logs/deep").mkdir(parents=True)
        for program, fault, log in (("program", "f", "1"), ("program", "a", "1"), ("program", "b", "deep/2"),
                                    ("other", "a", "deep/2")):
            self.execute(f"./{program}", fault, options=f"log_json=logs/{log}.jsonl")
        self.write("logs/notes.txt", "no log")
        text = self.report("logs", "logs/1.jsonl").stdout
        self.assertIn("  3 reports, by other (1), program (2)\n", text)
        self.assertEqual(text.count("SUMMARY"), 2)
        self.assertTrue(text.endswith("      3 heap-buffer-overflow program.c:3:75 in peek\n"
                                      "      1 heap-use-after-free program.c:9:40 in main\n"
                                      "msafe: 4 reports, 2 distinct\n"), text)
        self.assertEqual(self.report("logs/deep", "logs/1.jsonl").stdout, text)
        self.assertEqual([count for count, _ in self.places("--frames=2", "logs")], [2, 1, 1])

    def test_builds_in_other_folders_are_matched_by_their_roots(self):
        for job in ("job1", "job2"):
            self.write(f"{job}/src/faults.c", FAULTS)
            (self.scratch / job / "build").mkdir()
            self.assert_clean(run(MSAFE_CC, "../src/faults.c", cwd=self.scratch / job / "build"))
            self.execute(f"{job}/build/a.out", "a", options="log_json=log.jsonl")
        self.assertEqual(len(self.places(".")), 2)
        for root in ("job*", "./job*", "job1/../job*", f"{self.scratch}/job?/"):
            self.assertEqual(self.places("--root", root, "."),
                             [(2, "heap-buffer-overflow src/faults.c:3:75 in peek")])

    def test_endless_recursion_is_one_error_wherever_it_ends(self):
        program = self.build("""
            int odd(int n);
            int even(int n) { volatile char pad[100] = {0}; return odd(n + 1) + pad[0]; }
            int odd(int n) { volatile char pad[200] = {0}; return even(n + 1) + pad[0]; }
            int main(int argc, char **argv) { return argc > 1 ? even(0) : odd(0); }
        """)
        for run_number in range(8):
            self.execute(program, *["x"] * (run_number % 2), options="log_json=log.jsonl")
        self.assertEqual(self.places("."), [(8, "wild-access program.c:2:56 in even")])

    def test_version_1_opens_whole(self):
        self.assertEqual(self.places("--root=/ci/*", VERSION_1),
                         [(2, "heap-use-after-free cache.c:12:28 in main"),
                          (1, "memory-leak cache.c:9:19 in main"),
                          (1, "null-dereference bare+0x13ffb4")])
        first = self.results("--root=/ci/*", VERSION_1)[0]
        self.assertEqual(first["locations"][0]["physicalLocation"],
                         {"artifactLocation": {"uri": "cache.c", "uriBaseId": "PWD"},
                          "region": {"startLine": 12, "startColumn": 27}})
        self.assertEqual([(place["message"]["text"], place["physicalLocation"]["region"]["startLine"])
                          for place in first["relatedLocations"]],
                         [("freed here", 11), ("allocated here", 8)])
        self.assertIn("first at 2026-12-01 08:00:00 UTC on runner-1 in /ci/1/: ./cache 'two words'\n",
                      self.report("-", stdin=VERSION_1.read_text()).stdout)

    def test_a_bad_line_gets_its_number_and_cause(self):
        good = json.loads(VERSION_1.read_text().splitlines()[0])
        frame = {"offset": "0x1", "line": -1}
        for line, cause in (("[]", "not a report: Expected object"), ({**good, "version": 2}, "version 2"),
                            ({"version": 1}, "not found: kind"), ({**good, "stacks": [{}]}, "not a stack"),
                            ({**good, "stacks": [{"role": "error", "frames": [frame]}]}, "out of range"),
                            ({**good, "command": [1]}, "not a list of strings")):
            self.write("log", f"\r\n{line if isinstance(line, str) else json.dumps(line)}\n")
            self.assertRegex(self.report("log", status=2).stderr,
                             rf"\Amsafe: warning: log:2: .*{cause}.*\n\Z")

    def test_fields_and_kinds_of_a_later_msafe_are_accepted(self):
        self.write("log",
                   json.dumps({"version": 1, "kind": "novel", "message": "{x}", "stacks": [], "more": 1}))
        [result] = self.results("log")
        self.assertEqual((result["ruleId"], result["message"]["text"]), ("novel", "{{x}}"))

    def test_refusals(self):
        os.truncate(self.write("huge", ""), 3 << 30)
        for arguments, cause in (([], "no log given"), (["--format=xml", "."], "choose from text|sarif"),
                                 (["--fast", "."], "unknown option '--fast'"),
                                 (["huge"], "more than 2048 MB")):
            self.assertIn(cause, self.report(*arguments, status=3).stderr)


if __name__ == "__main__":
    unittest.main()
