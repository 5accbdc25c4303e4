"""msafe-cc behind the real ccache, and spread over a real distccd on the loopback address."""
import os
import shutil
import signal
import socket
import subprocess
import time
import unittest
from pathlib import Path

from support import BUILD, HANG_SECONDS, MSAFE_CC, ToolTest, run

FAULTY = """
    #include <stdlib.h>
    #include "size.h"
    int main(int argc, char **argv) {
        volatile int *table = malloc(SIZE);
        table[9 + argc] = 1; // FAULT
    }
"""
LONG_AGO = (10**9, 10**9)  # ccache distrusts a file that is as new as the compilation


class LauncherTest(ToolTest):
    def setUp(self):
        super().setUp()
        self.environment = {"CCACHE_DIR": str(self.scratch / "cache"), "CCACHE_CONFIGPATH": os.devnull,
                            "CCACHE_STATSLOG": str(self.scratch / "outcomes")}
        for path in self.write("src/main.c", FAULTY), self.write("src/size.h", "#define SIZE 40\n"):
            os.utime(path, LONG_AGO)

    def install(self) -> Path:
        tree = self.scratch / "msafe"
        shutil.copytree(BUILD / "lib" / "msafe", tree / "lib" / "msafe")
        (tree / "bin").mkdir()
        shutil.copy(MSAFE_CC, tree / "bin")
        for path in tree.rglob("*"):
            os.utime(path, LONG_AGO)
        return tree

    def compile(self, *command, **environment):
        (self.scratch / "main.o").unlink(missing_ok=True)
        result = self.execute(*command, "-O2", "-Werror", "-MMD", "-c", "src/main.c", "-o", "main.o",
                              env=self.environment | environment)
        self.assert_clean(result)
        return result

    def cache_outcome(self):
        counters = (self.scratch / "outcomes").read_text().split("# ")[-1].split()
        return [counter for counter in counters if counter.endswith("cache_hit") or counter == "cache_miss"]

    def report(self):
        self.cc("main.o", "-o", "program")
        result = self.execute("./program")
        self.assert_report(result, "heap-buffer-overflow", "src/main.c")
        return result.stderr


class Ccache(LauncherTest):
    def test_a_hit_gives_the_checked_object_and_its_statistics(self):
        first = self.compile("ccache", MSAFE_CC, "-fmsafe-stats")
        self.assertEqual(self.cache_outcome(), ["cache_miss"])
        second = self.compile("ccache", MSAFE_CC, "-fmsafe-stats")
        self.assertRegex(self.cache_outcome()[0], "hit")
        self.assertIn("msafe: src/main.c: 1 accesses", first.stderr)
        self.assertEqual(second.stderr, first.stderr)
        self.report()

    def test_our_flags_are_part_of_the_key(self):
        for flags in ([], ["-fmsafe-prune=none"], ["-fsanitize=address"]):
            self.compile("ccache", MSAFE_CC, *flags)
            self.assertEqual(self.cache_outcome(), ["cache_miss"])

    def test_the_object_is_that_of_a_direct_compilation(self):
        self.compile(MSAFE_CC, "-g")
        direct = (self.scratch / "main.o").read_bytes()
        self.compile("ccache", MSAFE_CC, "-g")
        self.assertEqual((self.scratch / "main.o").read_bytes(), direct)

    def test_a_report_never_names_the_checkout_that_filled_the_cache(self):
        shutil.copytree(self.scratch / "src", self.scratch / "other/src")
        command = ["ccache", MSAFE_CC, "-c", "src/main.c"]
        for folder in (self.scratch / "other", self.scratch):
            self.assert_clean(run(*command, cwd=folder, env=self.environment))
        self.assertRegex(self.cache_outcome()[0], "hit")
        self.assertIn("SUMMARY: msafe: heap-buffer-overflow ./src/main.c:5", self.report())

    def test_an_edited_ignore_list_misses(self):
        for function in ("main", "other"):
            os.utime(self.write("list", f"fun:{function}\n"), LONG_AGO)
            self.compile("ccache", MSAFE_CC, "-fsanitize=address", "-fsanitize-ignorelist=list")
        self.report()

    def test_an_upgrade_misses_though_the_command_keeps_its_size_and_time(self):
        tree = self.install()
        plugin = tree / "lib/msafe/msafe-plugin.so"
        modes = [({}, "direct"), ({"CCACHE_NODIRECT": "1"}, "preprocessed"),
                 ({"CCACHE_DEPEND": "1"}, "direct")]
        for number, (mode, hit) in enumerate(modes, 1):
            with self.subTest(mode):
                for _ in range(2):
                    self.compile("ccache", tree / "bin/msafe-cc", **mode)
                self.assertEqual(self.cache_outcome(), [f"{hit}_cache_hit"])
                with plugin.open("ab") as file:
                    file.write(b"a later release")
                os.utime(plugin, (LONG_AGO[0] + number,) * 2)
                self.compile("ccache", tree / "bin/msafe-cc", **mode)
                self.assertEqual(self.cache_outcome(), ["cache_miss"])


class Distcc(LauncherTest):
    def setUp(self):
        super().setUp()
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        self.log = self.scratch / "server" / "log"
        # Started by root, distccd becomes another user, who may be unable to read the build folder.
        self.scratch.chmod(0o755)
        self.log.parent.mkdir()
        self.log.parent.chmod(0o777)
        commands = self.install() / "bin"
        allowed = self.write("server/compilers", f"{commands}/msafe-cc\n")
        server = subprocess.Popen(
            ["distccd", "--daemon", "--no-detach", "--listen=127.0.0.1", f"--port={port}",
             "--allow=127.0.0.1", "--jobs=1", "--log-stderr", "--log-level=info"],
            stderr=self.enterContext(self.log.open("w")), start_new_session=True,
            env=os.environ | {"DISTCC_CMDLIST": str(allowed), "TMPDIR": str(self.log.parent)})
        self.addCleanup(server.wait)
        self.addCleanup(os.killpg, server.pid, signal.SIGTERM)
        self.wait_for_log("listening on")
        self.environment |= {"DISTCC_HOSTS": f"127.0.0.1:{port}", "DISTCC_FALLBACK": "0",
                             "DISTCC_DIR": str(self.scratch), "PATH": f"{commands}:{os.environ['PATH']}"}

    def wait_for_log(self, phrase):
        deadline = time.monotonic() + HANG_SECONDS
        while phrase not in self.log.read_text(errors="replace"):
            self.assertLess(time.monotonic(), deadline, self.log.read_text(errors="replace"))
            time.sleep(0.02)

    def test_the_server_compiles_and_reports_show_the_clients_source(self):
        remarks = self.compile("distcc", "msafe-cc", "-fmsafe-stats", "-fsanitize=address").stderr
        self.wait_for_log("COMPILE_OK")
        self.assertIn("msafe: src/main.c: 1 accesses", remarks)
        self.assertIn("src/size.h", (self.scratch / "main.d").read_text())
        report = self.report()
        self.assertIn("table[9 + argc] = 1;", report)
        self.assertIn("SUMMARY: msafe: heap-buffer-overflow src/main.c:5:21 in main", report)

    def test_a_folder_with_spaces_and_accents(self):
        folder = self.scratch / 'mes "données" \\ é'
        shutil.copytree(self.scratch / "src", folder)
        self.assert_clean(run("distcc", "msafe-cc", "-g", "-c", "main.c", "-o", "../main.o", cwd=folder,
                              env=self.environment))
        self.cc("main.o", "-o", "program")
        self.assertIn("table[9 + argc] = 1;", self.execute("./program").stderr)

    def test_behind_ccache(self):
        for outcome in ("miss", "hit"):
            self.compile("ccache", "msafe-cc", CCACHE_PREFIX="distcc")
            self.assertRegex(self.cache_outcome()[0], outcome)
        self.wait_for_log("COMPILE_OK")
        self.assertIn("table[9 + argc] = 1;", self.report())


if __name__ == "__main__":
    unittest.main()
