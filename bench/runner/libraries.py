"""How to compile the real programs that come from Debian's source packages, for x86-64 Linux alone.

Each is compiled unit by unit with its default features, not by its own build system. What configure would
generate is written once, for all variants, into a folder of the tree.
"""
import re
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .binutils import CONFIGURED
from .debian import SourcePackages, output_of
from .variants import CLANG


@dataclass(frozen=True)
class Library:
    package: str
    units: dict[str, str]  # by folder; a name without a suffix is a C file
    includes: str = ""
    definitions: str = ""
    generate: Callable[[Path, Path], None] = lambda tree, output: None

    def sources(self, packages: SourcePackages) -> tuple[Path, ...]:
        return tuple(packages.path(self.package) / folder / (name if "." in name else f"{name}.c")
                     for folder, names in self.units.items() for name in names.split())

    def flags(self, packages: SourcePackages) -> tuple[str, ...]:
        tree = packages.path(self.package)
        return (*(f"-I{tree / folder}" for folder in (CONFIGURED, *self.includes.split())),
                *(f"-D{definition}" for definition in self.definitions.split()))

    def prepare(self, packages: SourcePackages) -> None:
        tree = packages.fetch(self.package)
        if not (tree / CONFIGURED).exists():
            with tempfile.TemporaryDirectory(dir=tree) as scratch:
                output = Path(scratch, CONFIGURED)
                output.mkdir()
                self.generate(tree, output)
                output.rename(tree / CONFIGURED)


def each_with(prefix: str, names: str) -> str:
    return " ".join(prefix + name for name in names.split())


def generate_lua(tree: Path, output: Path) -> None:
    (output / "lua5.4-deb-multiarch.h").write_text('#define DEB_HOST_MULTIARCH "x86_64-linux-gnu"\n')


def generate_sqlite(tree: Path, output: Path) -> None:
    """The amalgamation, which is how SQLite is meant to be compiled."""
    output_of("make", "-f", tree / "Makefile.linux-gcc", f"TOP={tree}", f"BCC={CLANG}", "sqlite3.c",
              folder=output)


def generate_pcre2(tree: Path, output: Path) -> None:
    for name in "config.h.generic", "pcre2.h.generic", "pcre2_chartables.c.dist":
        shutil.copy(tree / "src" / name, output / Path(name).stem)


def generate_libxml2(tree: Path, output: Path) -> None:
    features = "OUTPUT PATTERN PUSH READER REGEXPS TREE VALID WRITER XPATH".split()
    values = {"VERSION": "2.9.14", "LIBXML_VERSION_NUMBER": "20914",
              **{f"WITH_{each}": "1" for each in features}}
    (output / "libxml").mkdir()
    template = (tree / "include/libxml/xmlversion.h.in").read_text()
    header = re.sub(r"@(\w+)@", lambda placeholder: values.get(placeholder[1], "0"), template)
    (output / "libxml/xmlversion.h").write_text(header)
    (output / "config.h").touch()


LUA = Library(
    "lua5.4",
    {"src": """lapi lauxlib lbaselib lcode lcorolib lctype ldblib ldebug ldo ldump lfunc lgc linit liolib llex
        lmathlib lmem loadlib lobject lopcodes loslib lparser lstate lstring lstrlib ltable ltablib ltm lua
        lundump lutf8lib lvm lzio"""},
    definitions="LUA_USE_POSIX", generate=generate_lua)

SQLITE = Library(
    "sqlite3", {CONFIGURED: "sqlite3"},
    definitions="SQLITE_OMIT_LOAD_EXTENSION HAVE_MALLOC_H HAVE_MALLOC_USABLE_SIZE", generate=generate_sqlite)

ZSTD = Library(
    "libzstd",
    {"lib/common": "debug entropy_common error_private fse_decompress xxhash zstd_common",
     "lib/compress": "fse_compress hist huf_compress " + each_with("zstd_", """compress compress_literals
        compress_sequences compress_superblock double_fast fast lazy ldm opt"""),
     "lib/decompress": """huf_decompress huf_decompress_amd64.S zstd_ddict zstd_decompress
        zstd_decompress_block"""},
    includes="lib")

PCRE2 = Library(
    "pcre2",
    {CONFIGURED: "pcre2_chartables",
     "src": each_with("pcre2_", """auto_possess compile context error extuni find_bracket match match_data
        newline ord2utf pattern_info script_run string_utils study substitute substring tables ucd valid_utf
        xclass""")},
    includes="src", definitions="HAVE_CONFIG_H HAVE_MEMMOVE PCRE2_CODE_UNIT_WIDTH=8 SUPPORT_UNICODE",
    generate=generate_pcre2)

LIBXML2 = Library(
    "libxml2",
    {".": """SAX2 buf chvalid dict encoding entities error globals hash list parser parserInternals pattern
        threads tree uri valid xmlIO xmlmemory xmlreader xmlregexp xmlsave xmlstring xmlunicode xmlwriter
        xpath"""},
    includes="include",
    definitions=each_with("HAVE_", """CTYPE_H ERRNO_H FCNTL_H FLOAT_H INTTYPES_H LIMITS_H MATH_H STAT STDARG_H
        STDINT_H STDLIB_H STRING_H SYS_STAT_H SYS_TYPES_H UNISTD_H VA_COPY"""),
    generate=generate_libxml2)

XZ = Library(
    "xz-utils",
    {"src/liblzma/check": "check crc32_fast crc32_table crc64_fast crc64_table",
     "src/liblzma/common": """block_buffer_encoder block_decoder block_encoder block_header_decoder
        block_header_encoder block_util common easy_encoder easy_preset filter_common filter_decoder
        filter_encoder filter_flags_decoder filter_flags_encoder index index_encoder index_hash stream_decoder
        stream_encoder stream_flags_common stream_flags_decoder stream_flags_encoder vli_decoder vli_encoder
        vli_size""",
     "src/liblzma/lz": "lz_decoder lz_encoder lz_encoder_mf",
     "src/liblzma/lzma": """fastpos_table lzma2_decoder lzma2_encoder lzma_decoder lzma_encoder
        lzma_encoder_optimum_fast lzma_encoder_optimum_normal lzma_encoder_presets""",
     "src/liblzma/rangecoder": "price_table"},
    includes="src/common " + each_with("src/liblzma/", "api check common delta lz lzma rangecoder simple"),
    definitions="TUKLIB_FAST_UNALIGNED_ACCESS " + each_with("HAVE_", """CHECK_CRC32 CHECK_CRC64 DECODERS
        DECODER_LZMA1 DECODER_LZMA2 ENCODERS ENCODER_LZMA1 ENCODER_LZMA2 IMMINTRIN_H INTTYPES_H LIMITS_H
        MF_BT2 MF_BT3 MF_BT4 MF_HC3 MF_HC4 STDBOOL_H STDINT_H STRING_H _MM_MOVEMASK_EPI8
        __BUILTIN_ASSUME_ALIGNED __BUILTIN_BSWAPXX"""))
