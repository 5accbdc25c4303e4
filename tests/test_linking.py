"""However a program is linked and whatever it loads, it gets one runtime, and its checks work."""
import sys
import unittest

from support import CLANG, MSAFE_CC, ToolTest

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
# Loops that become masked loads and stores, gathers and scatters, where the processor has them. Lanes that
# are off lie outside the block; the loop that the argument names gets one of those turned on.
LANES = r"""
    #include <stdlib.h>
    #include <string.h>
    enum { COUNT = 64, INSIDE = 37 };
    int on[COUNT], at[COUNT], values[COUNT];
    #define LOOP(name, body) __attribute__((noinline)) void name(int *restrict block) { \
        _Pragma("clang loop vectorize_width(8)") for (int i = 0; i < COUNT; i++) if (on[i]) body; }
    LOOP(load, values[i] = block[i])
    LOOP(store, block[i] = values[i])
    LOOP(gather, values[i] = block[at[i]])
    LOOP(scatter, block[at[i]] = values[i])
    #define RUN(name) (on[INSIDE] = argc > 1 && !strcmp(argv[1], #name), name(calloc(INSIDE, sizeof(int))))
    int main(int argc, char **argv) {
        for (int i = 0; i < COUNT; i++) on[i] = i < INSIDE, at[i] = i < INSIDE ? INSIDE - 1 - i : i * 1000;
        RUN(load), RUN(store), RUN(gather), RUN(scatter);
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

    def test_no_start_files(self):
        self.write("start.c", """
            #include <stdlib.h>
            int main(int argc, char **argv);
            void start(long *stack) { exit(main(stack[0], (char **)stack + 1)); }
            __asm__(".globl _start; _start: .cfi_startproc; .cfi_undefined rip; mov %rsp, %rdi;"
                    "call start; .cfi_endproc");
        """)
        self.assert_each_checked("-nostartfiles start.c", "-nostdlib start.c -lc")

    def test_needs_no_library_that_a_plain_program_does_not(self):
        self.quietly("caller.c", "touch.c")
        self.succeed(CLANG, "caller.c", "touch.c", "-o", "plain")
        ours, plain = ([line for line in self.succeed("readelf", "-d", name).stdout.splitlines()
                        if "(NEEDED)" in line and "ld-linux" not in line] for name in ("a.out", "plain"))
        self.assertEqual(ours, plain)

    def test_code_generation(self):
        self.assert_each_checked("-O1", "-O3 -march=native", "-Os", "-Oz", "-Og", "-Ofast -w", "-fcommon",
                                 "-fvisibility=hidden", "-fstack-protector-all", "-O2 -D_FORTIFY_SOURCE=3",
                                 "--coverage", "-fsanitize=undefined -fno-sanitize=object-size",
                                 "-fcf-protection", "-mcmodel=medium -mlarge-data-threshold=0",
                                 "-O2 -mcmodel=large", "-O2 -fPIC -fno-plt -mretpoline")

    def test_vector_lanes_are_checked_only_if_they_are_on(self):
        self.write("lanes.c", LANES)
        self.quietly("-O3", "-march=native", "lanes.c")
        self.assert_clean(self.execute("./a.out"))
        for loop in "load", "store", "gather", "scatter":
            with self.subTest(loop):
                self.assert_report(self.execute("./a.out", loop), "heap-buffer-overflow")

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

    def test_a_plain_cxx_library_throws_through_our_frames(self):
        self.write("thrower.cpp", """
            extern "C" void touch_block(volatile char *block, int past), pass_through(int *cleanups);
            extern "C" void fail(char *text) { throw text[0]; }
            int main(int argc, char **) {
                int cleanups = 0;
                for (int round = 0; round < 5000; round++)
                    try { pass_through(&cleanups); } catch (char) {}
                char *block = new char[8];
                if (argc > 2) delete[] block;
                touch_block(block, argc == 2);
                delete[] block;
                return cleanups != 5000;
            }
        """)
        self.write("between.c", """
            void fail(char *text);
            struct guard { int *cleanups; char text[40]; };
            static void leave(struct guard *guard) { *guard->cleanups += guard->text[39] == 0; }
            __attribute__((noinline)) static void without_cleanup(int length) {
                char fixed[100] = "", varying[length];
                fail(__builtin_memcpy(varying, fixed, length));
            }
            void pass_through(int *cleanups) {
                __attribute__((cleanup(leave))) struct guard guard = {cleanups, "text"};
                without_cleanup(1 + *cleanups % 100);
                fail(guard.text);
            }
        """)
        self.succeed("g++", "-c", "thrower.cpp")
        for flags in ["-O0"], ["-O2", "-static"]:
            with self.subTest(flags):
                self.quietly(*flags, "-fexceptions", "thrower.o", "between.c", "touch.c", "-lstdc++")
                self.assert_checked()
                self.assert_report(self.execute("./a.out", "after", "delete"), "heap-use-after-free")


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

    def test_a_version_script_hides_all_but_the_runtime(self):
        self.build_library()
        self.write("names.c", "int m, mall, mallocs, __msafe, zebra, shown;")
        self.write("plain.map", "{ global: sho*; /* local: *; */ local: *; };")
        self.write("named.map", "FIRST { global: shown; local: *; }; # local: *\nSECOND {} FIRST;")
        for linker in LINKERS:
            for flags in "-Wl,-O1,--version-script=plain.map", "-Xlinker -version-script -Wl,named.map,-O1":
                with self.subTest(linker=linker, flags=flags):
                    self.quietly(linker, "loader.c", "names.c", "-rdynamic", *flags.split())
                    self.assert_checked()
                    exports = set(self.succeed("nm", "-Dj", "--without-symbol-versions").stdout.split())
                    self.assertLessEqual({"shown", "malloc", "free", "mallinfo", "mallinfo2"}, exports)
                    self.assertFalse(exports & {"m", "mall", "mallocs", "__msafe", "zebra", "main"})

    def test_libraries_share_a_runtime_in_python(self):
        self.build_library()
        self.write("extension.c", """
            #include <string.h>
            int fill(int count) {
                char local[8];
                return strlen(strncpy(local, "", count)); // FAULT
            }
        """)
        self.quietly("-shared", "-fPIC", "extension.c", "-o", "extension.so")
        self.write("use.py", """
            import ctypes, sys, threading
            extension, touch = ctypes.CDLL("./extension.so"), ctypes.CDLL("./libtouch.so")
            threading.Thread(target=extension.fill, args=[8 + ("local" in sys.argv)]).start()
            touch.touch_global("global" in sys.argv)
        """)
        python = sys.executable, "use.py"
        self.assert_clean(self.execute(*python))
        self.assert_report(self.execute(*python, "local"), "stack-buffer-overflow", "extension.c")
        self.assert_report(self.execute(*python, "global"), "global-buffer-overflow")

    def test_an_unloaded_library_leaves_no_bounds_behind(self):
        self.write("plugin.c", """
            char global[5], large[100000];
            _Thread_local char own[5];
            void *use(void *unused) { return own[4] = global[4] = large[99999] = 1, own; }
        """)
        self.write("reuse.c", """
            #include <dlfcn.h>
            #include <pthread.h>
            #include <stdint.h>
            #include <sys/mman.h>
            __attribute__((noinline)) static void touch(volatile char *at) { at[0] = at[7]; }
            static void touch_page(uintptr_t address) {
                char *wanted = (char *)(address & -4096UL);
                int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE;
                if (mmap(wanted, 4096, PROT_READ | PROT_WRITE, flags, -1, 0) != wanted) __builtin_trap();
                for (int i = 0; i < 4096; i += 8) touch(wanted + i);
                munmap(wanted, 4096);
            }
            int main(void) {
                for (int round = 0; round < 50; round++) {
                    void *library = dlopen("./plugin.so", RTLD_NOW), *(*use)(void *) = dlsym(library, "use");
                    uintptr_t global = (uintptr_t)dlsym(library, "global");
                    pthread_t thread;
                    pthread_create(&thread, 0, use, 0);
                    pthread_join(thread, 0);
                    ((volatile char *)use(0))[4] = 0;
                    dlclose(library);
                    touch_page(global);
                }
            }
        """)
        self.quietly("reuse.c")
        for model in "global-dynamic", "initial-exec":
            with self.subTest(model):
                self.quietly("-shared", "-fPIC", f"-ftls-model={model}", "plugin.c", "-o", "plugin.so")
                self.assert_clean(self.execute("./a.out"))

    def build_table(self, size, *compiler, name="libtable.so"):
        self.write("table.c", """
            char first[SIZE] = "abcd", second[3] = "ef";
            int library_reads(int index) {
                return first[index] + second[2]; // FAULT
            }
        """)
        self.succeed(*compiler, "-shared", "-fPIC", f"-DSIZE={size}", "table.c", "-o", name)

    def build_copier(self, *flags):
        self.write("copier.c", """
            #include <stdlib.h>
            extern char first[], second[3];
            int library_reads(int index);
            int main(int argc, char **argv) {
                first[atoi(argv[1])] = 'x'; // FAULT
                return library_reads(atoi(argv[2])) != 'x' || second[1] != 'f';
            }
        """)
        self.quietly("copier.c", *flags)
        self.assertIn("R_X86_64_COPY", self.succeed("readelf", "-r", "a.out").stdout)

    def test_the_executables_copy_of_a_librarys_global_is_checked(self):
        self.build_table(5, MSAFE_CC)
        for flags in *(f"-fno-pic -no-pie {ld}" for ld in LINKERS), "-fdirect-access-external-data":
            with self.subTest(flags):
                self.build_copier(*flags.split(), "./libtable.so")
                self.assert_clean(self.execute("./a.out", "4", "4"))
                self.assert_report(self.execute("./a.out", "5", "4"), "global-buffer-overflow", "copier.c")
                self.assert_report(self.execute("./a.out", "4", "5"), "global-buffer-overflow", "table.c")

    def test_a_copy_of_another_definition_does_not_get_our_bounds(self):
        self.build_table(16, CLANG, name="libplain.so")
        self.build_table(5, MSAFE_CC)
        self.build_copier("-fno-pic", "-no-pie", "./libplain.so", "-Wl,--no-as-needed", "./libtable.so")
        self.assert_clean(self.execute("./a.out", "15", "15"))


if __name__ == "__main__":
    unittest.main()
