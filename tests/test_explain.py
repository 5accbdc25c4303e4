"""`msafe explain`, with its page read back from a real browser."""
import json
import os
import re
import unittest
from collections import Counter
from html.parser import HTMLParser

from support import MSAFE, ToolTest

VERDICTS = ["proved", "merged", "hoisted", "checked"]
SOURCE = """
    #include "swap.h"
    int table[16];
    int look(int key) { return table[key & 15]; }
    long sum(const int *numbers, int count) {
    \tlong total = 0;
    \tfor (int i = 0; i < count; i++) total += numbers[i];
    \treturn total;
    }
    void turn(volatile int *pair) { swap(pair); }
"""
HEADER = "// far\n" * 10 + "static void swap(volatile int *p) { int t = p[0]; p[0] = p[1]; p[1] = t; }\n"
BROWSER = ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
           "--disable-background-networking", "--disable-component-update", "--user-data-dir=profile",
           *["--no-sandbox"] * (os.geteuid() == 0)]


class Element:
    def __init__(self, tag, attributes):
        self.tag, self.attributes, self.children = tag, dict(attributes), []

    def text(self):
        return "".join(child if isinstance(child, str) else child.text() for child in self.children)

    def all(self, tag=None):
        for child in self.children:
            if not isinstance(child, str):
                yield from [child] * (tag in (None, child.tag))
                yield from child.all(tag)

    def by_id(self, name):
        return next(element for element in self.all() if element.attributes.get("id") == name)


class Reader(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.open = [Element("", [])]
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        element = Element(tag, attributes)
        self.open[-1].children.append(element)
        if tag not in ("meta", "input"):
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, text):
        self.open[-1].children.append(text)


def parsed(html):
    [page] = Reader(html).open
    return page


def rows(page, table):
    return [[cell.text() for cell in row.all("td")][:-1] for row in page.by_id(table).all("tr")][1:]


def notes(element):
    """How many accesses of each verdict the notes speak of."""
    counts = Counter()
    for note in element.all("li"):
        counts[note.attributes["class"]] += int((re.search(r" (\d+) × ", note.text()) or [0, 1])[1])
    return counts


class Explain(ToolTest):
    def setUp(self):
        super().setUp()
        self.write("unit.c", SOURCE)
        self.write("swap.h", HEADER)

    def page(self, *arguments, stdin=""):
        return parsed(self.succeed(MSAFE, "explain", *arguments, stdin=stdin).stdout)

    def browse(self, *arguments):
        self.succeed(MSAFE, "explain", *arguments, "-opage.html")
        return parsed(self.succeed(*BROWSER, "--dump-dom", (self.scratch / "page.html").as_uri()).stdout)

    def test_each_access_is_marked_with_its_reason(self):
        page = self.browse("-O1", "unit.c")
        for line, token, note in (("f0-3", "table", "proved 4-byte read: by peano: its bytes always lie"),
                                  ("f0-6", "numbers", "hoisted 4-byte read: by the loop guard: one test"),
                                  ("f1-11", "p", "checked 4-byte read, inlined in turn: its pointer is")):
            self.assertEqual(next(page.by_id(line).all("mark")).text(), token)
            self.assertIn(note, next(page.by_id(line).all("li")).text())
        self.assertEqual(rows(page, "functions"), [["swap", "swap.h", "4", "0", "1", "0", "3"],
                                                   ["look", "unit.c", "1", "1", "0", "0", "0"],
                                                   ["sum", "unit.c", "1", "0", "0", "1", "0"]])
        for link in page.all("a"):
            page.by_id(link.attributes["href"].removeprefix("#"))
        self.assertEqual([number.text() for number in page.all("i")],
                         [*map(str, range(1, 10)), "9", "10", "11"])

    def test_totals_are_the_compilers(self):
        for flags in (["-O0"], ["-O3"], ["-O2", "-fmsafe-prune=none"], ["-Os", "-fmsafe-prune=smt", "-g0"]):
            stats = self.cc(*flags, "-fmsafe-stats", "-c", "unit.c").stderr
            wanted = [int(re.search(rf"(\d+) {verdict}", stats)[1]) for verdict in VERDICTS]
            page = self.page(*flags, "-flto", "-ffile-prefix-map=/=/elsewhere/", "unit.c")
            self.assertEqual([notes(page)[verdict] for verdict in VERDICTS], wanted)
            self.assertEqual([sum(int(row[3 + i]) for row in rows(page, "functions")) for i in range(4)],
                             wanted)
            self.assertIn("table[key", page.by_id("f0-3").text())

    def test_source_and_names_stay_text(self):
        name = "<img src=x onerror=alert(1)>\"&amp; é.c"
        line = 'int f(int *p) { return *p < 1; } // </code></style><script>document.title = "x"</script>&lt;'
        self.write(name, f"{line}\n// \x1b[2J \u202e\n")
        page = self.browse(name, "-DX=</code><script>")
        self.assertEqual({element.tag for element in page.all()} & {"script", "img", "link"}, set())
        self.assertEqual(next(page.by_id("f0-1").all("code")).text(), line)
        self.assertEqual(next(page.by_id("f0-2").all("code")).text(), r"// \x1b[2J \u202e")
        self.assertEqual(next(page.all("title")).text(), f"Memory checks in {name}")
        self.assertEqual(rows(page, "functions")[0][:2], ["f", name])
        self.assertNotRegex(next(page.all("style")).text(), r"url\(|@import")

    def test_database_gives_each_file_its_flags(self):
        self.write("src/other.c",
                   '#include "../swap.h"\nint a[SIZE]; int f(int i) { swap(a); return a[i & 3]; }')
        self.write("build/compile_commands.json", json.dumps([
            {"directory": str(self.scratch / "build"), "file": file, "command": f"cc {flags} -c {file}"}
            for file,
            flags in (("../unit.c", "-O1 -fmsafe-prune=none"), ("../src/other.c", "-O1 -DSIZE=4"))]))
        self.assertEqual(rows(self.page("-p", "build"), "files"), [["unit.c", "2", "0", "0", "0", "2"],
                                                                   ["src/other.c", "1", "1", "0", "0", "0"],
                                                                   ["swap.h", "8", "4", "0", "0", "4"]])

    def test_accesses_without_text_keep_their_notes(self):
        self.write("made.c", 'int f(int *p) { return *p; }\n#line 7 "gone.y"\nint g(int *p) { return *p; }\n'
                             '#line 500 "made.c"\nint h(int *p) { return *p; }')
        self.assertEqual(notes(self.page("-O1", "made.c")), {"checked": 3})
        page = self.page("-O1", "-xc", "-", stdin="int f(int *p) { return *p; }")
        self.assertEqual(notes(page), {"checked": 1})
        self.assertIn("cannot be read", page.text())
        self.assertIn("has 0 accesses", self.page(self.write("empty.c", "")).text())

    def test_marks_sit_on_what_the_user_wrote(self):
        self.write("marks.c", "#include <string.h>\nvoid f(int *p, int *q) { *p=-1; *q<<=2; }\n"
                              "void g(char *to, char *from) { strcpy(to, from); }")
        for flags in (["-O0"], ["-O2", "-D_FORTIFY_SOURCE=2", "-fdebug-compilation-dir=/elsewhere"]):
            marks = {mark.text() for mark in self.page(*flags, "marks.c").all("mark")}
            self.assertEqual(marks - {"p", "q", "to", "from"}, {"=", "<<=", "strcpy"})

    def test_flags_of_an_asan_build_count(self):
        self.write("list", "fun:sum\n")
        page = self.page("-O1", "-fsanitize=address", "-fsanitize-ignorelist=list", "unit.c", "-Xclang",
                         "-include-pch", "-Xclang", "unbuilt.pch", "-Xclang", "-include", "-Xclang",
                         "/dev/null")
        self.assertEqual([row[0] for row in rows(page, "functions")], ["swap", "look"])

    def test_an_amalgamation_is_shown_in_place_of_its_missing_parts(self):
        self.write("all.c",
                   '#line 1 "one.c"\nint f(int *one) { return one[1]; }\n# 40 "sub/two.c"\n\n#line 9\n'
                   'int g(int *two) { return two[2]; }')
        page = self.page("-O1", "all.c")
        self.assertEqual([next(page.by_id(line).all("mark")).text() for line in ("f0-2", "f0-6")],
                         ["one", "two"])
        self.assertNotIn("cannot be read", page.text())

    def test_refusals_leave_files_alone(self):
        self.write("page.html", "earlier")
        self.write("bad.c", "int f(")
        for arguments, cause in ((["bad.c", "-o", "page.html"], "'bad.c' does not compile"),
                                 (["none.c"], "cannot read 'none.c'"), ([], "no C source"),
                                 (["unit.c", "-o", "./swap.h"], "would replace './swap.h'"),
                                 (["unit.c", "-o", "none/page.html"], "cannot write 'none/page.html'"),
                                 (["unit.c", "-o", "/dev/full"], "No space left")):
            result = self.execute(MSAFE, "explain", *arguments)
            self.assertEqual(result.returncode, 3)
            self.assertIn(cause, result.stderr)
        self.assertEqual([(self.scratch / name).read_text() for name in ("page.html", "swap.h")],
                         ["earlier", HEADER])


if __name__ == "__main__":
    unittest.main()
