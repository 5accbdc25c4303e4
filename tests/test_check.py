"""`msafe check` as a command: its inputs, outputs and limits, and what the compiler's provers give it."""
import json
import os
import pty
import re
import subprocess
import unittest

import support

PROVED, ERROR, UNPROVED, CANNOT_RUN = range(4)
HEADERS = "".join(f"#include <{name}.h>\n" for name in "pthread setjmp signal stdio stdlib string".split())
FILL = "int a[SIZE];\nint main(void) {\n    for (int i = 0; i < 10; i++) a[i] = i;\n}\n"
BY_INPUT = """
    #include <stdio.h>
    int main(int argc, char **argv) {
        char seen[4] = {0};
        if (argc == 2 && argv[1][0] == '\\'' && argv[1][1] == '$' && getchar() == 0xe9)
            seen[argc + 2] = 1; // FAULT
        return seen[0];
    }
"""


class CheckTest(support.ToolTest):
    def check(self, status, *arguments):
        result = self.execute(support.MSAFE, "check", *arguments)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result

    def document(self, status, form, *arguments):
        return json.loads(self.check(status, f"--format={form}", *arguments).stdout)

    def refuses(self, message, *arguments):
        result = self.check(CANNOT_RUN, *arguments)
        self.assertRegex(result.stderr, message)
        self.assertEqual(result.stdout, "")


class Input(CheckTest):
    def test_flags_reach_clang_and_it_writes_nothing(self):
        self.write("fill.c", FILL)
        self.write("flags", "\ufeff-D SIZE=10\r\n-O3 -g3 -flto -c -o a.o -MD -MF a.d -save-temps --coverage")
        self.check(PROVED, "@flags", "-Werror", "-fsanitize=address,undefined", "fill.c", "-lm", "-static")
        self.check(ERROR, "@flags", "-USIZE", "-DSIZE=9", "fill.c")
        self.assertEqual(sorted(os.listdir(self.scratch)), ["fill.c", "flags"])

    def test_units_are_linked_and_other_files_are_named(self):
        self.write("main.c", "void put(int *); int main(void) { int a[4]; put(a); }")
        self.write("put.txt", "void put(int *a) { a[3] = 1; }")
        self.write("extra.o", "")
        result = self.check(PROVED, "main.c", "extra.o", "-x", "c", "put.txt")
        self.assertIn("'extra.o' is not C source", result.stdout)
        self.assertIn("call of put", self.check(UNPROVED, "main.c").stdout)

    def test_entry_and_unused_code(self):
        self.write("two.c", "int a[4]; int get(int i) { return a[i]; } int main(void) { return a[1]; }")
        self.assertEqual(self.check(PROVED, "two.c").stdout,
                         "msafe: 2 accesses: 1 proved, 0 unproved, 0 failing, 1 unreachable\n")
        self.check(ERROR, "two.c", "--entry", "get")

    def test_members_can_be_waived(self):
        self.write("s.c", "struct { char a[4], b[4]; } s; int main(void) { char *p = s.a; return p[5]; }")
        self.assertIn("sub-object-overflow", self.check(ERROR, "s.c").stdout)
        self.check(PROVED, "s.c", "-fno-msafe-subobject")

    def test_what_cannot_run(self):
        self.write("one.c", "int main(void) {}")
        self.write("two.c", "int main(void) {}")
        self.write("none.c", "int x;")
        self.write("bad.c", "int main(void) { return y; }")
        for message, arguments in {
            "bad.c:1:25: error: use of undeclared identifier 'y'": "bad.c",
            "'main' is defined in both 'one.c' and 'two.c'": "one.c two.c",
            "no 'main'.*--entry": "none.c",
            "the entry 'x' is not defined": "none.c --entry x",
            "cannot read 'gone.c'": "gone.c",
            "no C source": "-O2",
            "--unwinding": "one.c --unwinding=3",
            "'--unwind' needs a whole number from 1 to 1000000, not '-3'": "one.c --unwind -3",
            "'--steps' needs a value": "one.c --steps",
            "'--audit' takes no value": "one.c --audit=1",
            r"'--format' does not know 'xml'; choose from text\|json\|sarif": "one.c --format=xml",
            "the flag '-I' needs a value": "one.c -I",
            "remove '-m32'": "one.c -m32",
            "cannot read the contracts 'gone.c'": "one.c --contracts gone.c",
            "cannot write in 'one.c'": "one.c --witness one.c",
        }.items():
            with self.subTest(arguments):
                self.refuses(message, *arguments.split())

    def test_help(self):
        self.assertRegex(self.check(PROVED, "--help").stdout, r"--unwind N\n.*\(default: \d+\)")


class Database(CheckTest):
    def setUp(self):
        super().setUp()
        self.write("my src/main.c",
                   '#include "size.h"\nint a[SIZE]; void put(int *); int main(void) { put(a); }')
        self.write("my src/put.c", "void put(int *a) { a[sizeof WORD] = 1; }")
        self.write("include/size.h", "#ifndef SIZE\n#define SIZE 5\n#endif")
        self.write("build/flags", "-I../include")
        self.entries = [
            {"directory": ".", "file": "../my src/main.c",
             "arguments": ["ccache", "gcc", "@flags", "-o", "main.o", "-c", "../my src/main.c"]},
            {"directory": str(self.scratch), "file": str(self.scratch / "my src/put.c"),
             "command": r"""cc '-DWORD="a\t"'\"b\" -c "my src/put.c" """},
            {"directory": "..", "file": "my src/put.c", "command": "cc -DWORD=0.0 -c 'my src/put.c'"},
            {"directory": ".", "file": "start.S", "command": "cc -c start.S"}]

    def save(self, entries, start=""):
        text = start + json.dumps(entries, indent=1, ensure_ascii=False).replace("\n", "\r\n")
        (self.scratch / "build/compile_commands.json").write_bytes(os.fsencode(text))

    def test_every_form_of_entry(self):
        self.save(self.entries, start="\ufeff")
        self.assertIn("start.S' is not C source", self.check(PROVED, "-p", "build").stdout)
        result = self.check(ERROR, "-p", "build/compile_commands.json", "-DSIZE=4")
        self.assertRegex(result.stdout, r"^my src/put.c:1:\d+: error: global-buffer-overflow")

    def test_files_choose_among_the_entries(self):
        self.save(self.entries)
        self.check(UNPROVED, "-p", "build", "my src/main.c")
        self.assertNotIn("start.S", self.check(PROVED, "-p", "build", "my src").stdout)
        self.refuses("has no entry for 'my'", "-p", "build", "my")

    def test_name_in_latin_1(self):
        name = os.fsdecode(b"caf\xe9.c")
        self.write(f"build/{name}", FILL)
        self.save([{"directory": ".", "file": name, "command": f"cc -DSIZE=9 {name}"}])
        error, = self.document(ERROR, "json", "-p", "build")["diagnostics"]
        self.assertEqual(error["file"], "build/café.c")

    def test_malformed(self):
        self.refuses("there is no 'build/compile_commands.json'", "-p", "build")
        first, second = self.entries[1], {"directory": ".", "file": "a.c"}
        for message, entries in {
            ":1: a compilation database is a list": first,
            "has no entries": [],
            ":7: entry 2 is not an object": [first, 3],
            ':7: entry 2 needs a string as its "file"': [first, {"directory": "."}],
            ':7: entry 2 has neither "command" nor "arguments"': [first, second],
            ":2: entry 1 needs a list of strings": [second | {"arguments": ["cc", 1]}],
            ":2: entry 1 has a quote .* never closed": [second | {"command": "cc 'a.c"}],
            ":2: entry 1 names the folder '.*gone'": [first | {"directory": "gone"}],
        }.items():
            with self.subTest(message):
                self.save(entries)
                self.refuses(f"build/compile_commands.json'? ?{message}", "-p", "build")
        self.write("cut.json", '[\n{"file": }')
        self.refuses(r"cut.json:2:\d+: not valid JSON: \w", "-p", "cut.json")


class Contracts(CheckTest):
    def setUp(self):
        super().setUp()
        self.write("main.c", """
            long fetch(char *to, long size);
            int main(void) {
                char name[8];
                name[fetch(name, SIZE)] = 0;
            }
        """)
        self.write("contracts.c", """
            #include <msafe_contract.h>
            TYPE fetch(char *to, long size) {
                requires(size > 0);
                modifies(to, size);
                long result = any();
                ensures(result >= 0 && result < size);
                return result;
            }
        """)

    def with_contracts(self, status, size):
        return self.check(status, "main.c", "--contracts=contracts.c", "-DTYPE=long", f"-DSIZE={size}").stdout

    def test_a_contract_stands_for_the_function(self):
        self.check(UNPROVED, "main.c", "-DSIZE=8")
        self.with_contracts(PROVED, 8)
        self.assertRegex(self.with_contracts(ERROR, 9), r"main.c:4:\d+: error: stack-buffer-overflow")
        self.assertRegex(self.with_contracts(ERROR, 0), r"main.c:4:\d+: error: broken-contract: .*size > 0")

    def test_a_definition_goes_before_its_contract(self):
        self.write("fetch.c", "long fetch(char *to, long size) { return size; }")
        self.check(ERROR, "main.c", "fetch.c", "--contracts=contracts.c", "-DTYPE=long", "-DSIZE=8")

    def test_types_must_match(self):
        self.refuses(r"'fetch' has the type 'i32 \(ptr, i64\)', but the program declares 'i64 \(ptr, i64\)'",
                     "main.c", "--contracts", "contracts.c", "-DTYPE=int", "-DSIZE=8")


class Output(CheckTest):
    def test_warnings_come_once_and_in_source_order(self):
        self.write("b.c", "int *get(void);\nint main(void) {\n\treturn ++*get() + *get();\n}")
        self.write("a.c", "int **find(void);\nint *get(void) { return *find(); }")
        lines = self.check(UNPROVED, "b.c", "a.c").stdout.splitlines()
        self.assertEqual([line.split(": ")[0] for line in lines if "warning" in line],
                         ["a.c:2:25", "b.c:3:9", "b.c:3:20"])
        self.assertEqual(lines[4:6], ["    3 |         return ++*get() + *get();",
                                      "      |                ^"])
        self.assertRegex(lines[-1], r"^msafe: 4 accesses: \d proved, \d unproved, 0 failing, 0 unreachable$")

    def test_an_error_has_its_input_and_a_witness_that_replays(self):
        program = self.build(BY_INPUT, "-w")
        text = self.check(ERROR, "program.c", "--witness", "it's/new").stdout
        self.assertRegex(text, r"^program.c:5:\d+: error: stack-buffer-overflow: 1-byte write at offset 4")
        self.assertRegex(text, r"note: with argv\[1\] = ")
        self.assertRegex(text, r"program.c:4:\d+: note: ")
        command = re.search(r"run: (.*) PROGRAM", text)[1]
        self.assert_report(self.execute("sh", "-c", f'exec {command} "$0"', program), "stack-buffer-overflow",
                           "program.c")
        folder = self.scratch / "it's/new"
        self.assertRegex((folder / "error-1.args").read_bytes(), rb"(?s)^'\$.*\0$")
        self.check(PROVED, self.write("fill.c", FILL), "-DSIZE=10", "--witness", folder)
        self.assertEqual(os.listdir(folder), [])

    def test_json(self):
        self.write("input.c", BY_INPUT)
        document = self.document(ERROR, "json", "input.c")
        self.assertEqual((document["version"], document["status"]), (1, ERROR))
        self.assertEqual(document["counts"]["failing"], 1)
        error, = (each for each in document["diagnostics"] if each["severity"] == "error")
        self.assertEqual([error[key] for key in "kind file line function replayable witness refutes".split()],
                         ["stack-buffer-overflow", "input.c", 5, "main", True, None, None])
        self.assertIn("argv[1]", [each["name"] for each in error["inputs"]])
        self.assertIn(4, [step["line"] for step in error["steps"]])

    def test_sarif(self):
        self.write("é #1.c", BY_INPUT.replace("seen[argc + 2] = 1;", "/* é */ seen[argc + 2] = 1;"))
        run, = self.document(ERROR, "sarif", "é #1.c")["runs"]
        result, = (each for each in run["results"] if each["level"] == "error")
        self.assertEqual(run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"], "stack-buffer-overflow")
        self.assertEqual(result["locations"][0]["physicalLocation"], {
            "artifactLocation": {"uri": "%C3%A9%20%231.c", "uriBaseId": "PWD"},
            "region": {"startLine": 5, "startColumn": 32}})
        self.assertEqual(run["originalUriBaseIds"]["PWD"]["uri"], f"{self.scratch.resolve().as_uri()}/")
        steps = [step["location"] for step in result["codeFlows"][0]["threadFlows"][0]["locations"]]
        lines = [step["physicalLocation"]["region"]["startLine"] for step in steps]
        self.assertEqual(lines[-2:], [4, 5])

    def test_users_text_cannot_drive_the_terminal(self):
        (self.scratch / "\x1b[2J.c").write_bytes(b"int *f();\r\nint main() { /*\x1b\xe9*/ return *f(); }")
        text = self.check(UNPROVED, "\x1b[2J.c").stdout
        self.assertRegex(text, r"^\\x1b\[2J.c:2:\d+: warning")
        self.assertIn("/*\\x1bé*/", text)
        self.assertNotIn("\x1b", text)

    def test_progress_is_for_terminals(self):
        self.write("fill.c", FILL)
        self.assertEqual(self.check(PROVED, "fill.c", "-DSIZE=10").stderr, "")
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        subprocess.run([support.MSAFE, "check", "fill.c", "-DSIZE=10"], cwd=self.scratch, check=True,
                       stderr=terminal, stdout=subprocess.DEVNULL, env=os.environ | {"TERM": "xterm"})
        os.close(terminal)
        self.assertRegex(os.read(screen, 1 << 16), rb"^compiling 1/1.*0/1 settled.*\r\x1b\[K\r$")


class Limits(CheckTest):
    def test_a_spent_budget_proves_nothing(self):
        self.write("long.c", "int a[9999]; int main(void) { for (int i = 0; i < 10000; i++) a[i] = i; }")
        self.assertIn("ran out of steps; see --steps", self.check(UNPROVED, "long.c", "--steps=100").stdout)

    def test_spent_memory_proves_nothing(self):
        self.write("input.c", BY_INPUT)
        self.assertIn("see --memory", self.check(UNPROVED, "input.c", "--memory=1").stdout)


class CompilerProofs(CheckTest):
    """In each function, the lines that end in `// FAULT` must stay unproved, and no other."""

    def unproved(self, text, *flags):
        source = self.write("proofs.c", text)
        lines = source.read_text().splitlines()
        calls = "".join(f"case {n}: {name}(atoi(*argv)); break;"
                        for n, name in enumerate(re.findall(r"(?m)^void (\w+)\(long n\)", "\n".join(lines))))
        self.write("main.c", f"{HEADERS}#include \"proofs.c\"\n"
                   f"int main(int argc, char **argv) {{ switch (argc) {{ {calls} }} }}")
        found = self.document(UNPROVED, "json", "--methods=compiler", "main.c", *flags)["diagnostics"]
        numbers = sorted({each["line"] for each in found if each["file"].endswith("proofs.c")})
        self.assertEqual([lines[number - 1] for number in numbers],
                         [line for line in lines if "// FAULT" in line])

    def test_what_only_the_processor_would_catch(self):
        self.unproved("""
            static char room[8];
            static void put(char *to) { *to = 1; } // FAULT
            static void bump(char *to) { ++*to; } // FAULT
            void null(long n) { *(char *)0 = n; } // FAULT
            void maybe_null(long n) { char *p = n ? room : NULL; p[1] = 1; } // FAULT
            void tested(long n) { char *p = n ? room : NULL; if (p) p[1] = 1; }
            void null_argument(long n) { put(room), put(NULL); }
            void null_string(long n) { puts(n ? "yes" : NULL); } // FAULT
            void unset(long n) { char *p; if (n) p = room; *p = 1; } // FAULT
            void too_large(long n) { char *p = malloc(n | 8); *p = 1; } // FAULT
            void product(long n) { char *p = calloc(n | 1, 1L << 62); *p = 1; } // FAULT
            void granted(long n) { char *p = malloc((n & 255) + 1); p[n & 255] = 1; free(p); }
            void misaligned(long n) { char *p = aligned_alloc(n, 64); *p = 1; } // FAULT
            void literal(long n) { char *p = "fern"; p[n & 3] = 0; } // FAULT
            void literal_argument(long n) { bump(room), bump("fern"); }
            void literal_in_memory(long n) { struct { char *p; } s = {"fern"}; *s.p = 0; } // FAULT
            void scanned(long n) { static const int k; scanf("%d", (int *)&k); } // FAULT
        """)

    def test_allocation_failure(self):
        self.unproved("""
            void careless(long n) { char *p = malloc(8); *p = 1; } // FAULT
            void careful(long n) { char *p = malloc(8); if (p) *p = 1; free(p); }
        """, "--allocation-failure")

    def test_frees(self):
        self.unproved("""
            void twice(long n) { char *p = malloc(8); if (n) free(p);
                free(p); } // FAULT
            void inside(long n) { char *p = malloc(8); free(p + (n & 1)); } // FAULT
            void local(long n) { char a[8]; free(n ? a : NULL); } // FAULT
            void moved(long n) { char *p = malloc(8), *q = realloc(p, 16); free(q);
                free(p); } // FAULT
            void or_null(long n) { free(n ? malloc(8) : NULL); }
        """)

    def test_concurrent_code(self):
        for start in ("signal(SIGINT, (void (*)(int))meddle)", "pthread_create(&thread, 0, meddle, 0)"):
            with self.subTest(start):
                self.unproved("""
                    static char room[8], *block;
                    static unsigned at;
                    static pthread_t thread;
                    static void *meddle(void *unused) { at = 8; return block = 0; }
                    void index_changes(long n) { START; if (at < 8) room[at] = 1; } // FAULT
                    void block_is_shared(long n) { char *p = block = malloc(8); *p = 1; } // FAULT
                    void own_index(long n) { room[n & 7] = 1; }
                """, f"-DSTART={start}")

    def test_jumps_keep_their_meaning(self):
        self.unproved("""
            static char room[8];
            static jmp_buf back;
            void out_of_scopes(long n) {
                long i = 0;
                for (char *p = room; n-- && (i < 7 || i < 3); i++) {
                    char a[8], b[n % 8 + 9];
                    if (rand()) continue;
                    a[i] = room[i + 1];
                    room[i + 2] = 0; // FAULT
                    if (rand()) break;
                }
                room[i] = 0;
            }
            void after_scope(long n) {
                char *p = room;
                for (;;) { char a[8]; if (n--) continue; if (rand()) { p = a; break; } if (rand()) return; }
                *p = 0; // FAULT
            }
            void again(long n) {
                int i = 0;
                if (setjmp(back)) room[i] = 0; // FAULT
                i = 8;
            }
        """)


if __name__ == "__main__":
    unittest.main()
