"""Under full LTO the checks go in at link time: proofs cross files, and no code is left out or done twice."""
import unittest

from support import CLANG, MSAFE_CC, ToolTest
from test_linking import LINKERS

LTO = "-O2", "-flto"
GUARD = "__msafe_lto_object_must_be_linked_by_msafe_cc"

CALLEE = """
    __attribute__((noinline)) void put(volatile char *block, int index) {
        block[index] = 1; // FAULT
    }
"""
CALLER = """
    void put(volatile char *block, int index);
    int main(int argc, char **argv) {
        char first[8], second[12];
        put(first, 3);
        put(second, 3);
        put(first, argc > 1 ? LAST : 0);
    }
"""
# Each function touches its object's byte `index`, and is small enough to be inlined.
PART = """
    static volatile char table[8];
    struct big { volatile char bytes[32]; };
    void NAME(global)(int index) { table[index] = 1; }
    void NAME(local)(int index) { volatile char scratch[8]; scratch[index] = 1; }
    __attribute__((noinline)) void NAME(copy)(struct big parcel, int index) { parcel.bytes[index] = 1; }
    void NAME(block)(volatile char *block, int index) { block[index] = 1; }
"""
PARTS = """
    #include <stdlib.h>
    #include <string.h>
    struct big { volatile char bytes[32]; };
    #define LAST(name, size) (volatile int){size - (argc < 2 || strcmp(argv[1], #name))}
    #define RUN(part) { \\
        void part##_global(int), part##_local(int); \\
        void part##_copy(struct big, int), part##_block(char *, int); \\
        part##_global(LAST(part##_global, 8)), part##_local(LAST(part##_local, 8)); \\
        part##_copy((struct big){0}, LAST(part##_copy, 32)); \\
        part##_block(malloc(8), LAST(part##_block, 8)); }
    int main(int argc, char **argv) { RUN(one) RUN(two) RUN(plain) }
"""


class LtoTest(ToolTest):
    def setUp(self):
        super().setUp()
        self.write("callee.c", CALLEE)
        self.write("caller.c", CALLER)

    def compile(self, *flags, last=8):
        self.assertEqual(self.cc(*LTO, *flags, f"-DLAST={last}", "-c", "caller.c", "callee.c").stderr, "")

    def link(self, *flags):
        return self.cc("-flto", "caller.o", "callee.o", *flags).stderr

    def assert_checked(self):
        self.assert_clean(self.execute("./a.out"))
        self.assert_report(self.execute("./a.out", "far"), "stack-buffer-overflow", "callee.c")


class Proofs(LtoTest):
    def test_a_callee_in_another_file_is_proved(self):
        self.compile("-fmsafe-stats", last=7)
        for linker in LINKERS:
            with self.subTest(linker):
                self.assertRegex(self.link(linker), r"\Amsafe: <link>: 1 accesses, 1 proved, .*\n\Z")
                self.assert_clean(self.execute("./a.out", "far"))

    def test_its_twin_is_caught(self):
        self.compile()
        for linker in LINKERS:
            with self.subTest(linker):
                self.assertRegex(self.link(linker, "-fmsafe-stats"), "0 proved, .* 1 checked")
                self.assert_checked()

    def test_an_exported_callee_may_have_other_callers(self):
        self.compile(last=7)
        self.assertRegex(self.link("-rdynamic", "-fmsafe-stats"), "0 proved, .* 1 checked")

    def test_the_links_flags_override_the_units(self):
        self.compile("-fmsafe-stats", "-fmsafe-prune=none", last=7)
        self.assertIn("0 proved", self.link())
        self.assertIn("1 proved", self.link("-fmsafe-prune=peano"))

    def test_one_unit_cannot_waive_anothers_checks(self):
        self.write("caller.c", "void put(char *, int); int main(void) { char block[8]; put(block, 8); }")
        self.compile("-fmsafe-tainted-only")
        self.link()
        self.assert_clean(self.execute("./a.out"))
        self.cc(*LTO, "-c", "callee.c")
        self.cc("-flto", "callee.o", "caller.o")
        self.assert_report(self.execute("./a.out"), "stack-buffer-overflow", "callee.c")


class Links(LtoTest):
    def test_another_compiler_cannot_link_a_deferred_object(self):
        self.compile("-fPIC")
        for linker in LINKERS:
            for output in "-pie", "-shared":
                with self.subTest(linker=linker, output=output):
                    result = self.execute(CLANG, *LTO, linker, output, "-Wl,--gc-sections",
                                          "caller.o", "callee.o")
                    self.assertNotEqual(result.returncode, 0)
                    self.assertIn(GUARD, result.stderr)

    def test_every_kind_of_output(self):
        self.compile("-fPIC")
        self.succeed(CLANG.replace("clang", "llvm-ar"), "rc", "libcallee.a", "callee.o")
        for linker in LINKERS:
            self.cc("-flto", linker, "-shared", "callee.o", "-o", "libcallee.so")
            self.cc("-flto", linker, "-r", "callee.o", "-o", "partial.o")
            for rest in ["-static", "libcallee.a"], ["./libcallee.so"], ["partial.o", "-O0"]:
                with self.subTest(linker=linker, rest=rest):
                    self.cc("-flto", linker, "caller.o", *rest)
                    self.assert_checked()

    def test_lld_needs_no_flag(self):
        self.compile()
        self.cc("-fuse-ld=lld", "caller.o", "callee.o")
        self.assert_checked()

    def test_deferred_bitcode_can_be_compiled_again(self):
        self.compile()
        self.cc(*LTO, "-c", "-xir", "callee.o", "-o", "again.o")
        self.cc("-O2", "-c", "-xir", "again.o", "-o", "callee.o")
        self.link()
        self.assert_checked()

    def test_a_fat_object_is_checked_without_lto(self):
        self.compile("-ffat-lto-objects")
        self.cc("caller.o", "callee.o")
        self.assert_checked()

    def test_the_optimizer_keeps_accesses_to_another_files_globals(self):
        self.write("data.c", "int unwritten[2] = {1, 2}, unread[2], length = 2; _Thread_local int own[2];")
        self.write("user.c", """
            extern int unwritten[], unread[], length;
            extern _Thread_local int own[];
            int main(int argc, char **argv) {
                if (argc == 2) return unwritten[length];
                if (argc == 3) unread[length] = 1;
                if (argc == 4) own[length] = 1;
            }
        """)
        self.cc(*LTO, "user.c", "data.c")
        self.assert_clean(self.execute("./a.out"))
        for count in 1, 2, 3:
            self.assert_report(self.execute("./a.out", *"x" * count), "global-buffer-overflow")

    def test_a_replaced_libc_function_serves_every_unit(self):
        self.write("own.c", "unsigned long strlen(const char *text) { return 42; }")
        self.write("user.c", """
            unsigned long strlen(const char *), (*volatile measure)(const char *) = strlen;
            int main(int argc, char **argv) {
                char unended[2] = {argc, argc};
                return strlen(unended) != 42 || measure(unended) != 42;
            }
        """)
        self.cc("-O2", "-fno-builtin", "-c", "user.c")
        for user in "user.o", "user.c":
            with self.subTest(user):
                self.cc(*LTO, "-fno-builtin", user, "own.c")
                self.assert_clean(self.execute("./a.out"))


class Mixtures(ToolTest):
    def compile_part(self, name, *command):
        self.write(f"{name}.c", f"#define NAME(kind) {name}_##kind\n{PART}")
        self.succeed(*command, "-c", f"{name}.c")

    def assert_named(self, part):
        for kind, name in ("global", "table"), ("local", "scratch"), ("copy", "parcel"):
            result = self.execute("./a.out", f"{part}_{kind}")
            self.assert_report(result, "global-buffer-overflow|stack-buffer-overflow")
            self.assertRegex(result.stderr, rf"\b{name}\b.*\b{part}\.c")
        self.assert_report(self.execute("./a.out", f"{part}_block"), "heap-buffer-overflow")

    def test_each_unit_keeps_its_own_checks_and_names(self):
        self.write("parts.c", PARTS)
        self.compile_part("one", MSAFE_CC, *LTO)
        for ours, second, plain, linker in (("-O2", "-O2 -flto", "-flto", "-fuse-ld=lld"),
                                            ("-O2", "-O0 -flto", "-flto=thin", "-fuse-ld=gold"),
                                            ("-O2", "-O2 -flto=thin", "-flto", "-fuse-ld=bfd"),
                                            ("-O0", "-O2 -flto", "-flto", "-fuse-ld=gold")):
            with self.subTest(main=ours, second=second, plain=plain):
                self.compile_part("two", MSAFE_CC, *second.split())
                self.compile_part("plain", CLANG, "-O2", plain)
                self.cc("-flto", *ours.split(), "-c", "parts.c")
                self.cc(*LTO, linker, "parts.o", "one.o", "two.o", "plain.o")
                self.assert_clean(self.execute("./a.out"))
                self.assert_named("one")
                self.assert_named("two")
                self.assert_clean(self.execute("./a.out", "plain_block"))
                self.assertNotIn(b"plain.c\0", self.section(".rodata"))

    def section(self, name):
        self.succeed("objcopy", "-O", "binary", "-j", name, "a.out", "section")
        return (self.scratch / "section").read_bytes()


if __name__ == "__main__":
    unittest.main()
