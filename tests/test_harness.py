"""The scripts around the product: the program runner rejects wrong verdicts, and set-up installs what is
missing."""
import os
import unittest

from support import ROOT, ToolTest

PROGRAM = """\
#include <stdio.h>
#include <stdlib.h>
int main(void) {
    volatile char *block = malloc(ROOM);
    block[4] = 1; // FAULT
#if defined(CHATTY) && defined(__MSAFE__)
    puts("only with msafe");
#endif
}
"""
FAULTY = "// flags: -DROOM=4\n// expect: heap-buffer-overflow\n"
CLEAN = "// flags: -DROOM=5\n// expect: clean\n"


class ProgramRunner(ToolTest):
    def judge(self, text):
        return self.execute(ROOT / "tests" / "run_programs.py", "--levels", "0", self.write("case.c", text))

    def test_accepts_right_verdicts(self):
        for header in CLEAN, FAULTY + "// report: 1-byte write\n// twin: -DROOM=5 -fmsafe-prune=none\n":
            self.assert_clean(self.judge(header + PROGRAM), "1 passed, 0 failed\n")

    def test_rejects_wrong_verdicts(self):
        for text, complaint in [
            (FAULTY.replace("=4", "=5") + PROGRAM, "no report"),
            (CLEAN.replace("=5", "=4") + PROGRAM, "false report"),
            (FAULTY.replace("heap", "stack") + PROGRAM, "wanted stack-buffer-overflow"),
            (FAULTY + "// FAULT\n" + PROGRAM, "wanted a summary"),
            (FAULTY + "// options: exitcode=3\n" + PROGRAM, "not SIGABRT"),
            (FAULTY + "// report: 2-byte write\n" + PROGRAM, "matches: 2-byte write"),
            (FAULTY + "// twin: -DROOM=3\n" + PROGRAM, "twin -DROOM=3: false report"),
            (CLEAN + "// flags: -DCHATTY\n" + PROGRAM, "differs from a plain build"),
            (CLEAN + "not C\n", "does not build"),
            (PROGRAM, "// expect:"),
        ]:
            with self.subTest(complaint):
                result = self.judge(text)
                self.assertEqual(result.returncode, 1)
                self.assertIn(complaint, result.stdout)
                self.assertEqual(result.stdout.splitlines()[-1], "0 passed, 1 failed")


class PackageInstaller(ToolTest):
    def install(self, user, missing):
        """Runs the installer among stand-ins for the system's commands; returns what they were asked."""
        for name, body in {
            "id": f"echo {user}",
            "dpkg-query": f'case " {missing} " in *" $4 "*) exit 1 ;; esac; echo installed',
            "apt-get": 'echo "apt-get $*"',
            "sudo": 'printf "sudo "; "$@"',
        }.items():
            self.write(f"bin/{name}", f"#!/bin/sh\n{body}\n").chmod(0o755)
        path = f"{self.scratch / 'bin'}:{os.environ['PATH']}"
        result = self.execute(ROOT / "tools" / "install-packages", env={"PATH": path})
        self.assert_clean(result)
        return result.stdout

    def test_does_nothing_if_nothing_is_missing(self):
        self.assertEqual(self.install(user=1000, missing=""), "")

    def test_installs_only_what_is_missing(self):
        self.assertRegex(self.install(user=0, missing="cmake make"),
                         r"\napt-get update.*\napt-get install( -\S+)* cmake make\n")

    def test_uses_sudo_unless_root(self):
        self.assertRegex(self.install(user=1000, missing="cmake"), r"\nsudo apt-get install( -\S+)* cmake\n")


if __name__ == "__main__":
    unittest.main()
