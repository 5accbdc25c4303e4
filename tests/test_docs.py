"""The manual is true: its commands print what it shows, and its links, files, flags and options exist.

In a `console` block, each line after `$ ` is a command for sh. A page's commands run in order, in a folder
that holds examples/. The lines after a command must be among its output, in that order; `...` stands for
anything, and process ids and addresses may differ. A command that shows no output must succeed.
"""
import os
import re
import shutil
import unittest

from support import BUILD, ROOT, ToolTest, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SOURCE_FOLDERS = "bench|examples|include|instrument|runtime|static|tests|tools"


def commands_in(text):
    """Each command of a page, with the lines that are shown after it."""
    for block in re.findall(r"(?ms)^```console\n(.*?)^```", text):
        for entry in re.split(r"(?m)^\$ ", block)[1:]:
            command, shown = re.match(r"(?s)(.*?)(?<!\\)\n(.*)", entry).groups()
            yield command, [line for line in shown.splitlines() if line.strip() not in ("", "...")]


def line_pattern(line):
    pattern = ".*".join(map(re.escape, line.rstrip().split("...")))
    return re.sub(r"0x[0-9a-f]+|(?<===)\d+(?===)", lambda found: r"\w+", pattern)


def first_missing(shown, output):
    lines = (line.rstrip() for line in output.splitlines())
    return next((line for line in shown if not any(re.fullmatch(line_pattern(line), each) for each in lines)),
                None)


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text())


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Manual(ToolTest):
    def test_commands_print_what_is_shown(self):
        environment = {"PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}",
                       "CCACHE_DIR": str(self.scratch / "cache")}
        for number, page in enumerate(PAGES):
            folder = self.scratch / str(number)
            shutil.copytree(ROOT / "examples", folder / "examples")
            for command, shown in commands_in(page.read_text()):
                with self.subTest(page=page.name, command=command):
                    result = run("sh", "-c", f"exec 2>&1; ulimit -c 0; {command}", cwd=folder,
                                 env=environment)
                    self.assertIsNone(first_missing(shown, result.stdout), result.stdout)
                    self.assertTrue(shown or result.returncode == 0, result.stdout)

    def test_wrong_output_is_noticed(self):
        [(command,
          shown)] = commands_in("```console\n$ one \\\n  two\n==1== at 0x10\n...\nlast ... word\n```\n")
        self.assertEqual(command, "one \\\n  two")
        self.assertIsNone(first_missing(shown, "==23== at 0xabc\nmore\nlast but one word\n"))
        self.assertEqual(first_missing(shown, "last but one word\n==23== at 0xabc\n"), "last ... word")

    def test_links_lead_somewhere_and_reach_every_page(self):
        reached = {PAGES[0]}
        for page in PAGES:
            for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
                with self.subTest(page=page.name, link=f"{path}#{anchor}"):
                    target = (page.parent / path).resolve() if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))
                    reached.add(target)
        self.assertEqual(set(PAGES) - reached, set())

    def test_the_files_that_it_names_exist(self):
        for page in PAGES:
            for path in re.findall(rf"`((?:{SOURCE_FOLDERS})/[a-z0-9_./-]*)[` ]", prose(page)):
                with self.subTest(page=page.name, path=path):
                    self.assertTrue((ROOT / path).exists())

    def test_every_flag_and_option_is_described(self):
        flags = re.findall(r'(?m)^FLAG\(\w+, +"([\w-]+)"', (ROOT / "instrument/shared/flags.def").read_text())
        options = re.findall(r"(?m)^OPTION\((\w+)", (ROOT / "runtime/report/options.def").read_text())
        self.assertTrue(flags and options)
        for flag in flags:
            self.assertRegex(prose(ROOT / "docs/usage.md"), rf"\| `-f(no-)?msafe-{flag}[=`]")
        for option in options:
            self.assertIn(f"| `{option}` |", prose(ROOT / "docs/reports.md"))


if __name__ == "__main__":
    unittest.main()
