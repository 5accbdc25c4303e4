"""However a program is linked and whatever it loads, it gets one runtime, and its checks work."""
import unittest

from support import CLANG, ToolTest

LINKERS = ["-fuse-ld=bfd", "-fuse-ld=gold", "-fuse-ld=lld"]

# Each function touches the last byte of an object if `past` is 0, and the next byte if it is 1.
LIBRARY = """
    #define API __attribute__((visibility("default")))
    API void touch_block(volatile char *block, int past) {
        block[7 + past] = 1; // FAULT
    }
    API void touch_global(int past) {
        static volatile char global[8];
        global[7 + past] = 1;
    }
"""
CALLER = """
    #include <string.h>
    void touch_block(volatile char *block, int past);
    int main(int argc, char **argv) { touch_block(strdup("from C."), argc - 1); }
"""
LOADER = """
    #include <dlfcn.h>
    #include <stdlib.h>
    #include <string.h>
    int main(int argc, char **argv) {
        for (int round = 0; round < 3; round++) {
            void *library = dlopen("./libtouch.so", RTLD_NOW);
            if (!library) return 1;
            void (*touch_block)(char *, int) = dlsym(library, "touch_block");
            void (*touch_global)(int) = dlsym(library, "touch_global");
            const char *fault = round == 2 && argc > 1 ? argv[1] : "";
            touch_block(malloc(8), strcmp(fault, "block") == 0);
            touch_global(strcmp(fault, "global") == 0);
            dlclose(library);
        }
    }
"""


class LinkingTest(ToolTest):
    def setUp(self):
        super().setUp()
        self.write("touch.c", LIBRARY)
        self.write("caller.c", CALLER)
        self.write("loader.c", LOADER)

    def quietly(self, *arguments):
        self.assertEqual(self.cc("-Werror", *arguments).stderr, "")

    def assert_checked(self):
        self.assert_clean(self.execute("./a.out"))
        self.assert_report(self.execute("./a.out", "block"), "heap-buffer-overflow", "touch.c")

    def build_library(self, *flags):
        self.quietly("-shared", "-fPIC", "-Wl,--no-undefined", *flags, "touch.c", "-o", "libtouch.so")


class Executables(LinkingTest):
    def assert_each_checked(self, *flag_sets):
        for flags in flag_sets:
            with self.subTest(flags):
                self.quietly("caller.c", "touch.c", *flags.split())
                self.assert_checked()

    def test_linkers(self):
        self.assert_each_checked(*(f"{linker} {flags}" for linker in LINKERS for flags in (
            "-pie", "-fno-pic -no-pie", "-static", "-ffunction-sections -fdata-sections -Wl,--gc-sections")))

    def test_link_options(self):
        self.assert_each_checked("-static-pie", "-static-pie -fuse-ld=lld", "-Wl,--as-needed", "-rdynamic",
                                 "-Wl,--exclude-libs,ALL", "-pthread -static-libgcc", "-nodefaultlibs -lc",
                                 "-static -nodefaultlibs")

    def test_code_generation(self):
        self.assert_each_checked("-O1", "-O3 -march=native", "-Os", "-Oz", "-Og", "-Ofast -w", "-fcommon",
                                 "-fvisibility=hidden", "-fstack-protector-all", "-O2 -D_FORTIFY_SOURCE=3",
                                 "--coverage", "-fsanitize=undefined -fno-sanitize=object-size")

    def test_link_time_optimization(self):
        self.assert_each_checked(*(f"-O2 -flto={kind} {ld}" for kind in ("full", "thin") for ld in LINKERS))

    def test_main_in_an_archive(self):
        self.quietly("-c", "caller.c", "touch.c")
        self.succeed("ar", "rc", "libwhole.a", "caller.o", "touch.o")
        self.quietly("-L.", "-lwhole")
        self.assert_checked()

    def test_a_relocatable_link_leaves_the_runtime_to_the_last_one(self):
        self.quietly("-r", "caller.c", "-o", "first.o")
        self.quietly("-nostdlib", "-no-pie", "-Wl,-r", "touch.c", "-o", "second.o")
        self.quietly("first.o", "second.o")
        self.assert_checked()

    def test_a_plain_cxx_library_links_in(self):
        self.write("caller.cpp", """
            extern "C" void touch_block(volatile char *block, int past);
            int main(int argc, char **) {
                try { throw argc - 1; } catch (int past) { touch_block(new char[8], past); }
            }
        """)
        self.succeed("g++", "-c", "caller.cpp")
        self.quietly("caller.o", "touch.c", "-lstdc++")
        self.assert_checked()


class SharedLibraries(LinkingTest):
    def test_a_linked_library_uses_the_executables_runtime(self):
        for linker in LINKERS:
            with self.subTest(linker):
                self.build_library(linker, "-Wl,--as-needed", "-fvisibility=hidden")
                self.quietly(linker, "caller.c", "-L.", "-ltouch", "-Wl,-rpath,$ORIGIN")
                self.assert_checked()

    def test_a_loaded_library_uses_the_executables_runtime(self):
        self.build_library()
        for linker in LINKERS:
            with self.subTest(linker):
                self.quietly(linker, "loader.c", "-Wl,--gc-sections")
                self.assert_checked()

    def test_a_plain_program_loads_an_instrumented_library(self):
        self.succeed(CLANG, "loader.c")
        for linker in LINKERS:
            with self.subTest(linker):
                self.build_library(linker, "-Wl,--as-needed")
                self.assert_clean(self.execute("./a.out"))
                self.assert_report(self.execute("./a.out", "global"), "global-buffer-overflow")


if __name__ == "__main__":
    unittest.main()
