"""A build that was set up for AddressSanitizer, with only its compiler changed."""
import os
import re
import signal
import unittest

from support import MSAFE_CC, ROOT, ToolTest

FAR_OVERFLOW = """
    #include <stdlib.h>
    int main(int argc, char **argv) {
        volatile char *first = malloc(64), *second = malloc(64);
        return first[second - first + argc]; // FAULT
    }
"""
GUARDED = """
    #include <stdlib.h>
    #if __has_feature(address_sanitizer) && __SANITIZE_ADDRESS__
    __attribute__((no_sanitize("address")))
    #endif
    int peek(volatile char *text) { return text[10]; }
    int main(void) { peek(malloc(8)); }
"""
LEAK = """
    #include <stdlib.h>
    int main(void) { void *volatile lost = malloc(9); lost = 0; }
"""


class Flags(ToolTest):
    def test_the_manuals_recipe_links_a_cmake_project_that_has_cpp(self):
        self.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.25)\nproject(mixed C CXX)\n"
                                     "add_executable(mixed far.c part.cpp)\n")
        self.write("far.c", FAR_OVERFLOW)
        self.write("part.cpp", "#include <vector>\nstd::vector<int> numbers(9);\n")
        recipe = re.search(r"(?s)```sh\n(cmake .*?)```", (ROOT / "docs/usage.md").read_text())[1]
        self.assert_clean(self.execute("sh", "-ec", f"{recipe}cmake --build build",
                                       env={"PATH": f"{MSAFE_CC.parent}:{os.environ['PATH']}"}))
        self.assert_report(self.execute("build/mixed"), "heap-buffer-overflow", "far.c")

    def test_the_usual_flags_build_quietly_with_msafe_alone(self):
        for flags in [
            "-fsanitize=address",
            "-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -O1",
            "-fsanitize=address,leak,pointer-compare,pointer-subtract -fsanitize-recover=address -lasan",
            "-fsanitize=address -fsanitize-address-use-after-scope -fsanitize-address-use-after-return=always"
            " -fno-sanitize-address-use-odr-indicator -static-libasan --param asan-stack=1"
            " -mllvm -asan-stack=0 -static-libubsan",
            "-fsanitize=address -O2 -flto -shared-libasan",
            "-fsanitize=address -save-temps -static",
        ]:
            with self.subTest(flags):
                self.write("far.c", FAR_OVERFLOW)
                self.assertEqual(self.cc("-Werror", *flags.split(), "far.c", "-o", "far").stderr, "")
                self.assert_report(self.execute("./far"), "heap-buffer-overflow", "far.c")
                self.assertNotIn("__asan_init", self.succeed("nm", "far").stdout)

    def test_separate_steps_and_a_precompiled_header(self):
        self.write("far.c", FAR_OVERFLOW)
        self.write("common.h", "#include <stdlib.h>\n")
        for step in ("common.h", "-include common.h -c far.c", "-fPIC -shared far.c -o far.so",
                     "far.o -o far"):
            self.assertEqual(self.cc("-fsanitize=address", "-Werror", *step.split()).stderr, "")
        self.assert_report(self.execute("./far"), "heap-buffer-overflow", "far.c")

    def test_the_source_sees_asan_only_when_it_is_asked_for(self):
        for flags in ("-fsanitize=address", "-fsanitize=address -O2 -save-temps"):
            self.succeed(self.build(GUARDED, *flags.split()))
        for flags in ("", "-fsanitize=address -fno-sanitize=address"):
            self.assert_report(self.execute(self.build(GUARDED, *flags.split())), "heap-buffer-overflow")

    def test_an_ignore_list(self):
        flags = ["-fsanitize=address", "-fsanitize-ignorelist=ignored"]
        for rules in ("fun:ma*\n", "[address]\nsrc:program.c\n"):
            self.write("ignored", rules)
            self.succeed(self.build(FAR_OVERFLOW.replace("return first", "(void)first"), *flags))
        for rules, more in ("[undefined]\nfun:main\n", []), ("fun:main\n", ["-fno-sanitize-ignorelist"]):
            self.write("ignored", rules)
            self.assert_report(self.execute(self.build(FAR_OVERFLOW, *flags, *more)), "heap-buffer-overflow")

    def test_a_missing_ignore_list_is_named(self):
        self.write("far.c", FAR_OVERFLOW)
        result = self.execute(MSAFE_CC, "-fsanitize=address", "-fsanitize-ignorelist=absent", "far.c")
        self.assertEqual(result.returncode, 1)
        self.assertIn("no such file or directory: 'absent'", result.stderr)

    def test_only_the_leak_sanitizer_turns_leaks_on(self):
        self.succeed(self.build(LEAK, "-fsanitize=address"))
        for flags in ("-fuse-ld=bfd", "-fuse-ld=gold -Wl,--gc-sections", "-fuse-ld=lld", "-static"):
            program = self.build(LEAK, "-fsanitize=leak", *flags.split())
            self.assert_report(self.execute(program), "memory-leak")
        self.assert_clean(self.execute(program, options="detect_leaks=0"))

    def test_faults_are_ours_to_report_beside_ubsan(self):
        program = self.build("int main(void) { return *(volatile int *)0x10000000; }", "-fsanitize=undefined")
        self.assert_report(self.execute(program), "wild-access")


class Interface(ToolTest):
    def test_default_options(self):
        program = self.build(FAR_OVERFLOW
                             + 'const char *__msafe_default_options(void) { return "exitcode=5"; }')
        self.assertEqual(self.execute(program).returncode, 5)
        self.assertEqual(self.execute(program, options="exitcode=6").returncode, 6)

    def test_the_death_callback_runs_once_after_the_report(self):
        program = self.build("""
            #include <sanitizer/common_interface_defs.h>
            #include <stdio.h>
            #include <stdlib.h>
            #include <unistd.h>
            static volatile char *block;
            static int action;
            static void dying(void) {
                fputs("last words", stderr);
                if (action == 2) block[9] = 1;
                if (action == 3) _exit(3);
            }
            int main(int argc, char **argv) {
                action = argc;
                __sanitizer_set_death_callback(dying);
                return (block = malloc(8))[8];
            }
        """)
        for arguments, status in ([], -signal.SIGABRT), (["errs"], -signal.SIGABRT), (["exits", "3"], 3):
            result = self.execute(program, *arguments)
            self.assertEqual(result.returncode, status)
            self.assertRegex(result.stderr, r"SUMMARY: msafe: .*\nlast words$")

    def test_the_allocator(self):
        self.succeed(self.build("""
            #include <assert.h>
            #include <sanitizer/allocator_interface.h>
            #include <stdlib.h>
            static volatile size_t allocated, freed;
            static void on_malloc(const volatile void *block, size_t size) { allocated += size; }
            static void on_free(const volatile void *block) {
                freed += __sanitizer_get_allocated_size(block);
            }
            int main(void) {
                free(malloc(100));
                size_t before = __sanitizer_get_current_allocated_bytes();
                assert(__sanitizer_install_malloc_and_free_hooks(on_malloc, on_free) == 1);
                char *small = malloc(100), *large = realloc(calloc(10, 3), 1 << 20);
                assert(allocated == 130 + (1 << 20) && freed == 30);
                assert(__sanitizer_get_current_allocated_bytes() == before + 100 + (1 << 20));
                assert(__sanitizer_get_allocated_begin(large + 70000) == large);
                assert(__sanitizer_get_ownership(small) && !__sanitizer_get_ownership(small + 1));
                free(small);
                __sanitizer_purge_allocator();
                assert(freed == 130 && !__sanitizer_get_ownership(small));
                assert(!__sanitizer_get_ownership(&before));
            }
        """))

    def test_a_program_can_ask_for_output_and_hear_of_reports(self):
        program = self.build("""
            #include <sanitizer/asan_interface.h>
            #include <stdio.h>
            #include <stdlib.h>
            void __asan_on_error(void) { dprintf(1, "first\\n"); }
            static void hear(const char *s) { dprintf(1, "heard %s", s); __sanitizer_print_stack_trace(); }
            int main(void) {
                volatile char *block = malloc(9);
                __sanitizer_set_report_path("stdout");
                __sanitizer_print_stack_trace();
                __asan_describe_address((char *)block + 2);
                __asan_describe_address(NULL);
                __sanitizer_set_report_path("stderr");
                __asan_set_error_report_callback(hear);
                return block[9];
            }
        """)
        result = self.execute(program)
        self.assertEqual(result.returncode, -signal.SIGABRT)
        self.assertRegex(result.stdout, r"(?s)\A    #0 program.c:9:5 in main\nAddress \S+ lies in an object.*"
                         r"9-byte heap block.*program.c:7:.*0x0 lies in no object.*"
                         r"\nfirst\nheard ==.*SUMMARY")
        self.assertRegex(result.stderr, r"SUMMARY.*\n    #0 program.c:5:\d+ in hear")

    def test_unaligned_accesses_are_checked(self):
        program = self.build("""
            #include <assert.h>
            #include <sanitizer/common_interface_defs.h>
            #include <stdlib.h>
            int main(void) {
                char *bytes = malloc(9);
                __sanitizer_unaligned_store64(bytes + 1, 0x0807060504030201);
                assert(__sanitizer_unaligned_load16(bytes + 7) == 0x0807);
                return __sanitizer_unaligned_load32(bytes + 6); // FAULT
            }
        """)
        self.assert_report(self.execute(program), "heap-buffer-overflow", "program.c")


if __name__ == "__main__":
    unittest.main()
