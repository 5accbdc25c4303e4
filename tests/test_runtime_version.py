"""Code that was compiled for another version of the runtime does not link, and the error says what to do."""
import hashlib
import re
import unittest

from support import MSAFE_CC, ROOT, ToolTest
from test_linking import LINKERS

ABI = (ROOT / "runtime/abi.h").read_text()
VERSION = re.search(r'MSAFE_RUNTIME_VERSION "(\d+)"', ABI)[1]
SYMBOL = re.search(r'MSAFE_VERSION_PREFIX "(\w+)"', ABI)[1]


class Mismatch(ToolTest):
    def setUp(self):
        super().setUp()
        self.write("main.c", "int peek(int); int main(int argc, char **argv) { return peek(argc + 3); }")
        self.write("part.c", "static int four[4];\nint peek(int at) { return four[at]; } // FAULT")
        self.cc("-fPIC", "-c", "main.c", "part.c")

    def pose(self, symbol):
        self.succeed("objcopy", f"--redefine-sym={SYMBOL}{VERSION}={symbol}", "part.o", "other.o")
        self.assertIn(symbol, self.succeed("nm", "--undefined-only", "other.o").stdout)

    def test_objects_and_libraries_are_named(self):
        self.pose(f"{SYMBOL}99")
        self.succeed("gcc", "-shared", "other.o", "-o", "other.so")
        for file, flags in (("other.o", []), ("other.o", ["-shared"]), ("other.o", ["-r"]), ("other.so", [])):
            result = self.execute(MSAFE_CC, *flags, "main.o", file)
            self.assertEqual((result.returncode, result.stderr), (1, (
                f"msafe-cc: error: '{file}' was compiled for version 99 of msafe's runtime, but this is "
                f"version {VERSION}; rebuild it with this msafe-cc\n")))

    def test_each_linker_refuses_a_member_of_an_archive(self):
        self.pose(f"{SYMBOL}99")
        self.succeed("ar", "rc", "libother.a", "other.o")
        for linker in LINKERS:
            result = self.execute(MSAFE_CC, linker, "-Wl,--gc-sections", "main.o", "-L.", "-lother")
            self.assertEqual(result.returncode, 1)
            self.assertIn("rebuild_or_link_with_msafe_cc_of_runtime_version_99", result.stderr)

    def test_objects_of_version_1_are_named_whether_or_not_they_say_so(self):
        for symbol in (f"{SYMBOL}1", "__msafe_register_unit"):
            self.pose(symbol)
            result = self.execute(MSAFE_CC, "main.o", "other.o")
            self.assertEqual((result.returncode, result.stderr), (1, (
                "msafe-cc: error: 'other.o' was compiled for version 1 of msafe's runtime, but this is "
                f"version {VERSION}; rebuild it with this msafe-cc\n")))

    def test_a_change_of_the_interface_is_weighed(self):
        code = re.sub(r"(?s)/\*.*?\*/|\s", "", ABI + (ROOT / "runtime/frame_abi.h").read_text())
        self.assertEqual((VERSION, hashlib.sha256(code.encode()).hexdigest()[:16]), ("2", "a89e170577ff02c6"),
                         "raise MSAFE_RUNTIME_VERSION unless existing objects still work; then update this")


if __name__ == "__main__":
    unittest.main()
