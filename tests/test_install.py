"""What `cmake --install` and `cpack` ship: a tree that can be moved, a package, man pages and completion.

long/from-git and long/fresh-debian try the same with the checkout gone, and on a bare system.
"""
import os
import pty
import re
import select
import subprocess
import unittest

from support import BUILD, CLANG, HANG_SECONDS, MSAFE, MSAFE_CC, ROOT, ToolTest

SHARE = BUILD / "share"
EXAMPLE = "share/doc/msafe/examples/histogram.c"


class Tree(ToolTest):
    def assert_works(self, prefix):
        cc, msafe, source = prefix / "bin/msafe-cc", prefix / "bin/msafe", prefix / EXAMPLE
        plan = self.succeed(cc, "-###", source).stderr
        self.assertNotRegex(plan, rf'["=]({re.escape(str(ROOT))}|{re.escape(str(BUILD))})/')
        for flags in (["-O2"], ["-O2", "-flto"], ["-static"]):
            self.succeed(cc, *flags, source, "-o", "histogram")
            self.assert_report(self.execute("./histogram", options="log_json=log"), "heap-buffer-overflow")
        self.assertIn("msafe: 3 reports, 1 distinct", self.execute(msafe, "report", "log").stdout)
        self.assertIn("error: heap-buffer-overflow", self.execute(msafe, "check", source).stdout)
        self.assertIn("<mark", self.succeed(msafe, "explain", source).stdout)
        self.write("library.c", "#include <msafe.h>\nint peek(int *at) { return at[2]; }")
        self.write("main.c", "int peek(int *); int main(void) { int two[2] = {0}; return peek(two); }")
        self.succeed(cc, "-shared", "-fPIC", "library.c", "-o", "library.so")
        self.succeed(cc, "main.c", "./library.so", "-o", "main")
        self.assert_report(self.execute("./main"), "stack-buffer-overflow")

    def test_moved_tree_needs_nothing_of_the_build(self):
        self.succeed("cmake", "--install", BUILD, "--prefix", self.scratch / "first")
        prefix = (self.scratch / "first").rename(self.scratch / "déjà vu")
        self.assert_works(prefix)
        for part in ("bin/msafe", "bin/msafe-cc", "lib/msafe/msafe-plugin.so", "lib/msafe/libmsafe.so"):
            needs = self.succeed("readelf", "--dynamic", prefix / part).stdout
            self.assertNotRegex(needs, rf"{re.escape(str(BUILD))}|:[]:]")

    def test_every_file_beside_the_plugin_is_installed(self):
        self.succeed("cmake", "--install", BUILD, "--prefix", self.scratch)
        built, installed = ({path.relative_to(top) for path in (top / "lib").rglob("*")}
                            for top in (BUILD, self.scratch))
        self.assertEqual(built, installed)

    def test_package(self):
        self.succeed("cpack", "-G", "DEB", "--config", BUILD / "CPackConfig.cmake", "-B", self.scratch)
        [package] = self.scratch.glob("msafe_*_amd64.deb")
        depends = self.succeed("dpkg-deb", "--field", package, "Depends").stdout
        llvm = CLANG.removeprefix("clang-")
        names = {part.split()[0] for part in depends.split(",")}
        self.assertLessEqual({CLANG, f"llvm-{llvm}", f"libllvm{llvm}", f"libclang-cpp{llvm}", "libz3-4",
                              "libisl23", "libjansson4"}, names)
        self.succeed("dpkg-deb", "--extract", package, "root")
        prefix = self.scratch / "root/usr"
        for path in ("man/man1/msafe.1", "man/man1/msafe-cc.1", "bash-completion/completions/msafe-cc",
                     "zsh/vendor-completions/_msafe", "fish/vendor_completions.d/msafe.fish"):
            self.assertTrue((prefix / "share" / path).exists(), path)
        self.assert_works(prefix)

    def test_version_names_the_llvm_in_use(self):
        version = self.succeed(CLANG, "-dumpversion").stdout.strip()
        self.assertRegex(self.succeed(MSAFE, "--version").stdout, rf"\Amsafe [\d.]+ \(LLVM {version}\)\n\Z")


class ManPages(ToolTest):
    def page(self, name):
        result = self.execute("man", "--warnings", "--local-file", SHARE / f"man/man1/{name}.1",
                              env={"MANWIDTH": "1000", "LC_ALL": "C"})
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        return result.stdout

    def test_they_have_every_entry_of_the_help(self):
        for command in ([MSAFE], [MSAFE, "check"], [MSAFE, "explain"], [MSAFE, "report"], [MSAFE_CC]):
            page = self.page(command[0].name)
            own_help = self.succeed(*command, "--help").stdout.split("Exit status:")[0]
            terms = re.findall(r"(?m)^  (\S.*)", own_help)
            self.assertGreater(len(terms), 2)
            for term in terms:
                self.assertIn(term, page)

    def test_clangs_help_is_left_out(self):
        self.assertIn("log_json=PATH", self.page("msafe-cc"))
        self.assertNotIn("-fsyntax-only", self.page("msafe-cc"))


class Completion(ToolTest):
    LINES = {"msafe ch": "msafe check",
             "msafe check --allo": "msafe check --allocation-failure",
             "msafe report --format sa": "msafe report --format sarif",
             "msafe check --format=js": "msafe check --format=json",
             "msafe explain -o uniq": "msafe explain -o unique.c",
             "msafe explain -fmsafe-sta": "msafe explain -fmsafe-stats",
             "msafe report uniq": "msafe report unique.c",
             "msafe-cc -fmsafe-prune=pe": "msafe-cc -fmsafe-prune=peano",
             "msafe-cc -fno-msafe-sub": "msafe-cc -fno-msafe-subobject",
             "msafe-cc -fsyntax-on": "msafe-cc -fsyntax-only",
             "msafe-cc -O2 uniq": "msafe-cc -O2 unique.c"}

    def setUp(self):
        super().setUp()
        self.write("unique.c", "")
        self.environment = {**os.environ, "PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}", "TERM": "xterm",
                            "HOME": str(self.scratch), "SHARE": str(SHARE)}

    def type_into(self, shell, start):
        """Types each line and a tab into an interactive shell, which then saves the line it has."""
        terminal, other_end = pty.openpty()
        process = subprocess.Popen(["setsid", "--ctty", *shell], cwd=self.scratch,
                                   env=self.environment, stdin=other_end, stdout=other_end, stderr=other_end)
        self.addCleanup(os.close, terminal)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        os.close(other_end)

        def enter(keys):
            os.write(terminal, keys.encode() + b"\n")
            shown = b""
            while b"ready42" not in shown:
                self.assertTrue(select.select([terminal], [], [], HANG_SECONDS)[0], shown)
                shown += os.read(terminal, 4096)

        enter(f"{start}; echo ready$((6 * 7))")
        for line in self.LINES:
            enter(f"{line}\t\x01echo \x05 >> lines; echo ready$((6 * 7))")
        self.assertEqual((self.scratch / "lines").read_text().splitlines(), list(self.LINES.values()))

    def test_bash(self):
        self.type_into(["bash", "--norc", "--noprofile"],
                       'for file in "$SHARE"/bash-completion/completions/*; do . "$file"; done')

    def test_zsh(self):
        self.type_into(["zsh", "--no-rcs"],
                       'fpath+=$SHARE/zsh/vendor-completions; autoload compinit; compinit -u; bindkey -e')

    def test_fish(self):
        for line, completed in self.LINES.items():
            script = 'set -p fish_complete_path $SHARE/fish/vendor_completions.d; complete -C $argv[1]'
            offers = self.execute("fish", "--no-config", "-c", script, line, env=self.environment).stdout
            self.assertIn(completed.split()[-1], [offer.split("\t")[0] for offer in offers.splitlines()])


if __name__ == "__main__":
    unittest.main()
