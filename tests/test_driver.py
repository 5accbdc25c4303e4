"""msafe-cc as a compiler: it takes clang's modes and flags, adds no noise, and refuses what cannot work."""
import os
import shlex
import shutil
import unittest

from support import CLANG, LIB, MSAFE, MSAFE_CC, ROOT, ToolTest

OVERFLOW = """
    #include <stdlib.h>
    int main(int argc, char **argv) {
        volatile char *block = malloc(8);
        block[6 + argc] = argv[0][0]; // FAULT
        return 0;
    }
"""

# Real code, with many kinds of function, local and global.
LIBRARY_UNIT = """
    #define STB_DS_IMPLEMENTATION
    #include <stb/stb_ds.h>
    _Thread_local int counts[3];
    int *one_based = (int[]){1, 2} - 1;
"""


class DriverTest(ToolTest):
    """main.c is a correct program until it is given an argument."""

    def setUp(self):
        super().setUp()
        self.write("main.c", OVERFLOW)

    def quietly(self, *arguments, stdin=""):
        result = self.cc("-Wall", "-Werror", *arguments, stdin=stdin)
        self.assertEqual(result.stderr, "")
        return result.stdout

    def assert_checked(self, source="main.c"):
        self.assert_clean(self.execute("./a.out"))
        self.assert_report(self.execute("./a.out", "overflow"), "heap-buffer-overflow", source)

    def jobs(self, *arguments):
        """The commands that clang would run, each as a list of words."""
        lines = self.cc("-###", *arguments).stderr.splitlines()
        return [shlex.split(line) for line in lines if line.startswith(' "')]


class Modes(DriverTest):
    def test_compiles_and_links_in_one_step_or_two(self):
        for flags in [], ["-pipe"], ["-save-temps"], ["-fno-integrated-as"], ["-fmsafe-prune=none"]:
            with self.subTest(flags):
                self.quietly(*flags, "main.c")
                self.assert_checked()
                self.quietly(*flags, "-c", "main.c")
                self.quietly(*flags, "main.o")
                self.assert_checked()

    def test_its_assembly_suits_its_own_assembler_and_gnus(self):
        self.write("unit.c", LIBRARY_UNIT)
        for syntax in "att", "intel":
            self.cc("-O1", "-fPIC", "-fno-addrsig", f"-masm={syntax}", "-S", "main.c", "unit.c")
            for assembler in "-fintegrated-as", "-fno-integrated-as":
                with self.subTest(syntax=syntax, assembler=assembler):
                    self.assertEqual(self.cc("-fmsafe-prune=none", assembler, "main.s", "unit.s").stderr, "")
                    self.assert_checked()

    def test_preprocesses_assembly(self):
        self.write("one.S", '.globl one\none: .long __MSAFE__\n.section .note.GNU-stack,"",@progbits\n')
        self.write("use.c", "extern const int one; int main(void) { return one != 1; }")
        self.quietly("-fmsafe-prune=none", "one.S", "use.c")
        self.succeed("./a.out")

    def test_preprocesses(self):
        self.assertEqual(self.quietly("-E", "-P", "-", stdin="__MSAFE__").strip(), "1")

    def test_lists_dependencies(self):
        self.assertEqual(self.quietly("-MM", "-MT", "-m32", "main.c"), "-m32: main.c\n")
        self.quietly("-MMD", "-MF", "main.deps", "main.c")
        self.assertEqual((self.scratch / "main.deps").read_text(), "main.o: main.c\n")
        self.assert_checked()

    def test_reads_standard_input(self):
        self.quietly("-x", "c", "-", stdin=OVERFLOW)
        self.assert_checked(source=None)

    def test_takes_files_after_two_dashes(self):
        self.quietly("-x", "c", "--", "main.c")
        self.assert_checked()

    def test_precompiles_a_header_and_does_not_link(self):
        self.write("api.h", "int api(void);")
        self.quietly("api.h")
        self.quietly("-xc-header", "main.c", "-o", "main.pch")
        self.quietly("-include", "api.h", "-fsyntax-only", "main.c")
        self.assertEqual(sorted(os.listdir(self.scratch)), ["api.h", "api.h.pch", "main.c", "main.pch"])

    def test_answers_and_complains_as_clang_does(self):
        self.write("bad.c", "int main(void) { return missing; }")
        for line in ("", "-v", "--version", "-dumpmachine", "-dumpversion", "-print-search-dirs",
                     "-m32 -print-libgcc-file-name", "-print-prog-name=ld", "-v -I include -o out",
                     "bad.c", "main.c absent.c", "-c @absent", "main.c -o", "main.c --nonsense",
                     "-c main.c -lm"):
            with self.subTest(line):
                ours, clangs = (self.execute(compiler, *line.split()) for compiler in (MSAFE_CC, CLANG))
                self.assertEqual((ours.returncode, ours.stdout, ours.stderr),
                                 (clangs.returncode, clangs.stdout, clangs.stderr))

    def test_objects_do_not_depend_on_the_folder_or_the_compilers_addresses(self):
        for level in "-O0", "-O2":
            objects = set()
            for folder, tunables in ("here", ""), ("some/other place", "glibc.malloc.mmap_threshold=256"):
                unit = self.write(f"{folder}/unit.c", LIBRARY_UNIT)
                self.succeed("env", "-C", folder, f"GLIBC_TUNABLES={tunables}", MSAFE_CC, level, "-c", unit,
                             f"-ffile-prefix-map={unit.parent}=.")
                objects.add((self.scratch / folder / "unit.o").read_bytes())
            self.assertEqual(len(objects), 1, level)

    def test_works_when_moved_and_through_a_link(self):
        home = self.scratch / "a folder, moved"
        shutil.copytree(LIB, home / "lib" / "msafe")
        (home / "bin").mkdir()
        (self.scratch / "cc").symlink_to(shutil.copy(MSAFE_CC, home / "bin"))
        self.write("two words.c", OVERFLOW)
        self.succeed("./cc", "two words.c")
        self.assert_checked("two words.c")
        self.succeed("./cc", "-shared", "-fPIC", "two words.c", "-o", "library.so")
        self.assertIn(f"{home}/lib/msafe/libmsafe.so", self.succeed("ldd", "library.so").stdout)


class Flags(DriverTest):
    def test_has_line_tables_and_never_less_than_was_asked_for(self):
        for flags, kind in [("", "line-tables-only"), ("-g0", "line-tables-only"), ("-g", "constructor"),
                            ("-g -g0", "line-tables-only"), ("-g0 -ggdb3", "constructor"),
                            ("-gdwarf-4", "constructor"), ("-gz", "line-tables-only")]:
            with self.subTest(flags):
                [job] = self.jobs("-c", "main.c", *flags.split())
                kinds = [word for word in job if word.startswith("-debug-info-kind=")]
                self.assertEqual(kinds[-1], f"-debug-info-kind={kind}")

    def test_our_flags_reach_only_the_compiler_and_in_order(self):
        self.write("empty.s", "")
        compiler, assembler, linker = self.jobs("-fmsafe-stats", "main.c", "-fmsafe-prune=smt", "empty.s",
                                                "-fno-msafe-stats")
        self.assertEqual([word for word in compiler if "msafe-option" in word],
                         [f"-msafe-option={option}" for option in ("stats", "prune=smt", "no-stats")])
        self.assertEqual([word for word in assembler + linker if "stats" in word or "prune" in word], [])

    def test_the_last_stats_flag_counts(self):
        self.assertRegex(self.cc("-fmsafe-stats", "-c", "main.c").stderr, r"\Amsafe: main.c: \d+ accesses")
        self.quietly("-fmsafe-stats", "-fno-msafe-stats", "-c", "main.c")

    def test_help_has_our_flags_and_clangs(self):
        text = self.quietly("--help")
        self.assertIn("-fmsafe-prune=none|peano|symbolic|smt", text)
        self.assertIn("-fsyntax-only", text)


class ResponseFiles(DriverTest):
    def test_words_are_read_as_clang_reads_them(self):
        (self.scratch / "outer").write_bytes(b'\xef\xbb\xbf-DA="1  2"\r\n\r\n\t@inner "" -DD=caf\xe9 -DE=\\')
        self.write("inner", r"""-DB='"x\'y"' -DC=a\ b""")
        ours, clangs = (self.succeed(compiler, "-E", "-P", "@outer", "-", stdin="A B C D E").stdout
                        for compiler in (MSAFE_CC, CLANG))
        self.assertIn('1 2 "x\'y" a b', ours)
        self.assertEqual(ours, clangs)

    def test_flags_in_a_pipe_count(self):
        self.quietly("@/dev/stdin", stdin="-fmsafe-prune=none main.c")
        self.assert_checked()

    def test_more_than_a_command_line_can_hold(self):
        self.write("long", f"'-DTEXT=\"{'a b ' * 50_000}\"'")
        self.quietly("@long", "-fsyntax-only", "-xc", "-", stdin='_Static_assert(sizeof TEXT == 200001, "");')


class BuildSystems(DriverTest):
    def test_make(self):
        self.succeed("make", f"CC={shlex.quote(str(MSAFE_CC))}", "main")
        (self.scratch / "main").rename(self.scratch / "a.out")
        self.assert_checked()

    def test_autoconf_with_libtool(self):
        self.write("configure.ac", """
            AC_INIT([sample], [1])
            AM_INIT_AUTOMAKE([foreign no-dependencies])
            LT_INIT
            AC_CONFIG_FILES([Makefile])
            AC_OUTPUT
        """)
        self.write("Makefile.am", """
            lib_LTLIBRARIES = libsample.la
            libsample_la_SOURCES = main.c
            libsample_la_CPPFLAGS = -Dmain=sample
            libsample_la_LDFLAGS = -no-undefined -export-symbols-regex ^sample
            bin_PROGRAMS = shared static
            LDADD = libsample.la
            static_LDFLAGS = -static
        """)
        for kind in "shared", "static":
            self.write(f"{kind}.c", "int sample(int, char **); int main(int n, char **v) { sample(n, v); }")
        self.succeed("autoreconf", "--install")
        self.succeed("./configure", f"CC={MSAFE_CC}", f"--prefix={self.scratch}/installed")
        self.succeed("make", "install")
        for kind in "shared", "static":
            shutil.copy(self.scratch / "installed" / "bin" / kind, self.scratch / "a.out")
            self.assertEqual("libsample" in self.succeed("ldd", "a.out").stdout, kind == "shared")
            self.assert_checked()

    def test_cmake(self):
        self.write("CMakeLists.txt", """
            cmake_minimum_required(VERSION 3.25)
            project(sample C)
            find_package(Threads REQUIRED)
            add_executable(a.out main.c)
        """)
        self.succeed("cmake", ".", f"-DCMAKE_C_COMPILER={MSAFE_CC}")
        self.succeed("cmake", "--build", ".")
        self.assert_checked()

    def test_meson(self):
        self.write("meson.build", """
            project('sample', 'c')
            executable('a.out', 'main.c', dependencies: dependency('threads'))
        """)
        self.succeed("env", f"CC={MSAFE_CC}", "meson", "setup", "out")
        self.succeed("meson", "compile", "-C", "out")
        (self.scratch / "out" / "a.out").rename(self.scratch / "a.out")
        self.assert_checked()


class Refusals(DriverTest):
    def assert_refused(self, result, *phrases):
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, r"\Amsafe(-cc)?: error: .*\n\Z")
        for phrase in phrases:
            self.assertIn(phrase, result.stderr)

    def test_flags_that_cannot_work(self):
        for flags, *phrases in [
            ("-fmsafe-fast", "'-fmsafe-fast'", "--help"),
            ("-fmsafe-statsy", "unknown flag"),
            ("-fmsafe-prune=%s", "'-fmsafe-prune=%s'", "none|peano|symbolic|smt"),
            ("-fmsafe-prune=none|peano", "invalid flag"),
            ("-fmsafe-prune=", "invalid flag"),
            ("-fmsafe-prune", "invalid flag"),
            ("-fno-msafe-prune=none", "invalid flag"),
            ("-fmsafe-stats=1", "write -fmsafe-stats or -fno-msafe-stats"),
            ("-m32", "x86-64", "remove '-m32'"),
            ("-m64 -mx32", "remove '-mx32'"),
            ("--target=aarch64-linux-gnu", "'aarch64-linux-gnu'"),
            ("-target x86_64-linux-musl", "glibc"),
            ("-fsanitize=undefined,thread", "'-fsanitize=thread'", "remove"),
            ("-fno-sanitize=all -fsanitize=memory", "'-fsanitize=memory'"),
        ]:
            with self.subTest(flags):
                self.assert_refused(self.execute(MSAFE_CC, "main.c", *flags.split()), *phrases)

    def test_flags_that_a_later_one_takes_back(self):
        for flags in ("-m32 -m64", "--target=i686-linux-gnu -target x86_64-pc-linux-gnu",
                      "-fsanitize=address -fno-sanitize=address", "-fsanitize=thread -fno-sanitize=all"):
            with self.subTest(flags):
                self.quietly("-fsyntax-only", "main.c", *flags.split())

    def test_missing_clang(self):
        self.assert_refused(self.execute(MSAFE_CC, "main.c", env={"MSAFE_CLANG": "/absent/clang"}),
                            "'/absent/clang'", "MSAFE_CLANG")
        self.assert_refused(self.execute(MSAFE_CC, "main.c", env={"MSAFE_CLANG": "", "PATH": "/absent"}),
                            "install clang-")

    def test_missing_parts(self):
        shutil.copytree(LIB, self.scratch / "lib" / "msafe")
        (self.scratch / "bin").mkdir()
        driver = shutil.copy(MSAFE_CC, self.scratch / "bin")
        for part, flag in ("msafe-runtime.o", "-pie"), ("libmsafe.so", "-shared"), ("msafe-plugin.so", "-c"):
            (self.scratch / "lib" / "msafe" / part).unlink()
            self.assert_refused(self.execute(driver, flag, "main.c"), part, "build all of msafe")

    def test_bad_response_files(self):
        self.write("cycle", "-O2 @cycle")
        for name, cause in ("cycle", "includes itself"), (".", "Is a directory"):
            self.assert_refused(self.execute(MSAFE_CC, f"@{name}", "main.c"), f"'{name}'", cause)

    def test_bad_msafe_commands(self):
        self.assert_refused(self.execute(MSAFE), "--help")
        self.assert_refused(self.execute(MSAFE, "frobnicate"), "'frobnicate'", "--help")
        self.assert_refused(self.execute(MSAFE, "--version", "extra"), "'extra'")


class Introduction(ToolTest):
    def test_version_names_the_llvm(self):
        llvm = self.succeed(CLANG, "-dumpversion").stdout.strip()
        self.assertRegex(self.succeed(MSAFE, "--version").stdout, rf"\Amsafe [\d.]+ \(LLVM {llvm}\)\n\Z")
        self.assertIn("--version", self.succeed(MSAFE, "--help").stdout)

    def test_the_example_is_stopped_on_a_perfect_score_only(self):
        self.cc("-O2", ROOT / "examples" / "histogram.c")
        self.assert_clean(self.execute("./a.out", "0 99"))
        result = self.execute("./a.out")
        self.assert_report(result, "heap-buffer-overflow")
        self.assertIn("bands[score / 10]++;", result.stderr)


if __name__ == "__main__":
    unittest.main()
