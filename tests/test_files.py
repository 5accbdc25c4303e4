"""Users' files give the same result however they were saved, in a path with spaces and accents.

The tests of each command have the malformed ones.
"""
import json
import re
import unittest

from support import MSAFE, ROOT, ToolTest

FOLDER = "mon café"
FORMS = {"plain": lambda text: text.encode(),
         "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
         "CR": lambda text: text.replace("\n", "\r").encode(),
         "byte-order mark": lambda text: text.encode("utf-8-sig"),
         "Latin-1": lambda text: text.encode("latin-1"),
         "blank lines": lambda text: f"\n \n{text}".replace("\n", "\n\n").encode(),
         "tabs": lambda text: re.sub(r"(?m)^|$", "\t", text).encode(),
         "no last newline": lambda text: text.rstrip().encode()}
OWN_FORMS = {**FORMS, "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16")}  # clang refuses it
FAULTY = "int four[4]; /* é */ int main(void) { int at = 4; return /* éé */ four[at]; }\n// fin\n"


class SavedFiles(ToolTest):
    def each_form(self, name, text, forms):
        """Saves the text in each form in turn, and gives the form's name and the path."""
        (self.scratch / FOLDER).mkdir(exist_ok=True)
        for form, encode in forms.items():
            (self.scratch / FOLDER / name).write_bytes(encode(text))
            yield form, f"{FOLDER}/{name}"

    def assert_caret_at_access(self, output, path):
        self.assertRegex(output, rf"{path}:\d+:\d+")
        line, caret = re.search(r"(?m)^(.* \| .*four.*)\n(.*\^)$", output).groups()
        self.assertEqual(line[len(caret) - 1:][:8], "four[at]")
        self.assertIn("/* éé */", line)

    def test_sources(self):
        for form, path in self.each_form("é 1.c", FAULTY, FORMS):
            with self.subTest(form):
                self.assert_caret_at_access(self.cc("-O1", path).stderr, path)
                self.cc("-w", path)
                self.assert_caret_at_access(self.execute("./a.out", options="log_json=log").stderr, path)
                self.assert_caret_at_access(self.execute(MSAFE, "check", path).stdout, path)
                self.assertRegex(self.succeed(MSAFE, "explain", path).stdout,
                                 r"éé \*/ <mark [^>]*>four</mark>\[")
                saved = (self.scratch / path).read_bytes()
                text = saved.decode("utf-8-sig" if "é".encode() in saved else "latin-1")
                for command in (["check", path], ["report", "log"]):
                    sarif = json.loads(self.execute(MSAFE, *command, "--format=sarif").stdout)
                    region = sarif["runs"][0]["results"][0]["locations"][0]["physicalLocation"]["region"]
                    line = text.splitlines()[region["startLine"] - 1]
                    self.assertEqual(line[region["startColumn"] - 1:][:8], "four[at]")
                (self.scratch / "log").unlink()

    def test_response_files(self):
        self.write(f"{FOLDER}/é 1.c", "int main(void) { return ONE + TWO; }")
        self.write(f"{FOLDER}/one.h", "#define ONE 1")
        text = f'-I"{FOLDER}" -include one.h\n"{FOLDER}/é 1.c"\n-D "TWO=1 + 1"\n'
        for form, path in self.each_form("é.rsp", text, OWN_FORMS):
            with self.subTest(form):
                self.cc(f"@{path}")
                self.assertEqual(self.execute("./a.out").returncode, 3)
                self.succeed(MSAFE, "check", f"@{path}")

    def test_suppressions(self):
        self.cc("-w", self.write(f"{FOLDER}/é 1.c", FAULTY))
        self.assert_report(self.execute("./a.out"), "global-buffer-overflow")
        for form, path in self.each_form("é.supp", f"src:{FOLDER}/é 1.c\n# é\nfun:other\n", OWN_FORMS):
            with self.subTest(form):
                self.assertEqual(self.execute("./a.out", options=f"suppressions={path}").stderr, "")

    def test_contracts(self):
        self.write("main.c", "void fill(char *, int); int main(void) { char two[2]; fill(two, SIZE); }")
        contract = ("#include <msafe_contract.h>\nvoid fill(char *to, int size) {\n"
                    "/* é */ requires(size >= 0 && alloc(to) >= size);\nmodifies(to, size);\n}\n")
        for form, path in self.each_form("é.c", contract, FORMS):
            with self.subTest(form):
                self.succeed(MSAFE, "check", "--contracts", path, "-DSIZE=2", "main.c")
                self.assertIn("broken-contract", self.execute(MSAFE, "check", "--contracts", path, "-DSIZE=3",
                                                              "main.c").stdout)

    def test_databases(self):
        self.write(f"{FOLDER}/é 1.c", FAULTY.replace("at = 4", "at = AT"))
        entry = {"directory": str(self.scratch / FOLDER), "file": "é 1.c", "command": "cc -DAT=4 -c 'é 1.c'"}
        text = json.dumps([entry], indent=1, ensure_ascii=False) + "\n"
        for form, path in self.each_form("compile_commands.json", text, OWN_FORMS):
            with self.subTest(form):
                self.assert_caret_at_access(self.execute(MSAFE, "check", "-p", path).stdout,
                                            f"{FOLDER}/é 1.c")

    def test_logs(self):
        log = ROOT / "tests/inputs/logs/version-1.jsonl"
        wanted = self.execute(MSAFE, "report", log).stdout
        self.assertIn("é", wanted)
        for form, path in self.each_form("é.jsonl", log.read_text(), OWN_FORMS):
            with self.subTest(form):
                result = self.execute(MSAFE, "report", path)
                self.assertEqual((result.stdout, result.stderr), (wanted, ""))


if __name__ == "__main__":
    unittest.main()
