"""The #include graph keeps to the section "Layers" of docs/architecture.md, which this test reads."""
import graphlib
import re
import unittest
from pathlib import PurePosixPath

from support import ROOT

PRODUCT = ("tools", "instrument", "static", "runtime", "include")
SUFFIXES = (".c", ".cpp", ".h", ".def", ".S")


def paths_in(text):
    return re.findall(r"`([^`]+)`", text)


def matches(file, pattern):
    """A pattern is a folder with all that is below it, or files."""
    if pattern.endswith("/"):
        return file.startswith(pattern)
    return PurePosixPath("/", file).match(f"/{pattern}")


def read_includes():
    """For each source file, the others that it includes."""
    texts = {str(path.relative_to(ROOT)): path.read_text()
             for folder in PRODUCT for path in (ROOT / folder).rglob("*") if path.suffix in SUFFIXES}
    return {file: [name for name in re.findall(r'(?m)^\s*#\s*include "(.+?)"', text) if name in texts]
            for file, text in texts.items()}


class Layers(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        section = re.search(r"(?ms)^## Layers$(.*?)^## ", (ROOT / "docs" / "architecture.md").read_text())[1]
        cls.layers = [paths_in(cell) for cell in re.findall(r"(?m)^\| (`.*?) \|", section)]
        cls.conductors = paths_in(re.search(r"(?s)that call up its subfolders:(.*?)\.\s", section)[1])
        cls.private = paths_in(re.search(r"(?s)need a running runtime:(.*?)\.\s", section)[1])
        cls.includes = read_includes()

    def depth(self, file):
        for depth, patterns in enumerate(self.layers):
            if any(matches(file, pattern) for pattern in patterns):
                return depth
        self.fail(f"{file} is in no layer")

    def reached_from(self, file):
        reached, pending = set(), [file]
        while pending:
            fresh = set(self.includes[pending.pop()]) - reached
            reached |= fresh
            pending += fresh
        return reached

    def assert_no_cycle(self, graph):
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            self.fail(f"each of these is included by the next: {error.args[1]}")

    def test_the_page_names_only_what_exists(self):
        patterns = [*sum(self.layers, []), *self.conductors, *self.private]
        self.assertEqual([pattern for pattern in patterns
                          if not any(matches(file, pattern) for file in self.includes)], [])

    def test_no_file_includes_a_higher_layer(self):
        self.assertEqual([f"{file} includes {name}" for file, names in self.includes.items()
                          for name in names if self.depth(name) < self.depth(file)], [])

    def test_no_file_includes_itself(self):
        self.assert_no_cycle(self.includes)

    def test_the_folders_of_a_layer_form_no_cycle(self):
        folders = {}
        for file, names in self.includes.items():
            if file not in self.conductors:
                own = str(PurePosixPath(file).parent)
                peers = {str(PurePosixPath(name).parent) for name in names
                         if self.depth(name) == self.depth(file)}
                folders.setdefault(own, set()).update(peers - {own})
        self.assert_no_cycle(folders)

    def test_the_compiler_and_the_commands_need_no_running_runtime(self):
        outside = [file for file in self.includes if not file.startswith("runtime/")]
        self.assertEqual([f"{file} reaches {name}" for file in outside for name in self.reached_from(file)
                          if any(matches(name, pattern) for pattern in self.private)], [])


if __name__ == "__main__":
    unittest.main()
