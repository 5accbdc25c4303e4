"""Unpack Debian's source of binutils, and configure it for x86-64 ELF on glibc alone.

That host's answers are known, so the few headers that configure and make would spend minutes on are written
directly, once for all variants.
"""
import re
import subprocess
import tempfile
from pathlib import Path

from .errors import BenchError

TARBALLS = Path("/usr/src/binutils")
PARTS = ("bfd", "binutils", "include", "libctf", "libiberty", "libsframe", "opcodes", "zlib")
CONFIGURED = "configured"  # the folder of the written headers

OBJDUMP_UNITS = {
    "binutils": "objdump bucomm debug demanguse dwarf elfcomm filemode prdbg rdcoff rddbg stabs version",
    "opcodes": "i386-dis dis-buf dis-init disassemble",
    "bfd": """archive archive64 archures bfd bfdio binary cache coff-bfd compress corefile cpu-i386 dwarf1
        dwarf2 elf elf-attrs elf-eh-frame elf-ifunc elf-properties elf-sframe elf-strtab elf-vxworks elf32
        elf64 elf64-x86-64 elflink elfxx-x86 format hash ihex init libbfd linker merge opncls reloc section
        simple srec stab-syms stabs syms targets tekhex verilog""",
    "libsframe": "sframe sframe-dump sframe-error",
    "libiberty": """argv concat cp-demangle cp-demint cplus-dem d-demangle dwarfnames filename_cmp getpwd
        hashtab hex lbasename lrealpath make-temp-file objalloc rust-demangle safe-ctype splay-tree
        unlink-if-ordinary xexit xmalloc xstrdup xstrerror""",
}

FEATURES = """ALLOCA_H BYTESWAP_H ENDIAN_H FCNTL_H INTTYPES_H LIMITS_H STDINT_H STDLIB_H STRINGS_H STRING_H
    SYS_FILE_H SYS_PARAM_H SYS_RESOURCE_H SYS_STAT_H SYS_TIME_H SYS_TYPES_H UNISTD_H
    DECL_ASPRINTF DECL_BASENAME DECL_BSWAP_16 DECL_BSWAP_32 DECL_BSWAP_64 DECL_ENVIRON DECL_FFS DECL_GETOPT
    DECL_STPCPY DECL_STRNLEN DECL_VASPRINTF FCNTL FDOPEN FILENO GETCWD GETGID GETPAGESIZE GETRLIMIT GETUID
    HIDDEN MBSTATE_T MKDTEMP MKSTEMP MMAP REALPATH SYSCONF UINTPTR_T x86_64_elf64_vec"""
DEFINITIONS = {
    **{f"HAVE_{feature}": "1" for feature in FEATURES.split()},
    "STDC_HEADERS": "1", "SIZEOF_INT": "4", "SIZEOF_LONG": "8", "SIZEOF_LONG_LONG": "8", "SIZEOF_VOID_P": "8",
    "PACKAGE": '"binutils"', "TARGET": '"x86_64-pc-linux-gnu"', "DEBUGDIR": '"/nonexistent"',
    "DEFAULT_VECTOR": "x86_64_elf64_vec", "SELECT_VECS": "&x86_64_elf64_vec",
    "SELECT_ARCHITECTURES": "&bfd_i386_arch", "ARCH_i386": "1", "OBJDUMP_PRIVATE_VECTORS": "",
    "DEFAULT_FOR_COLORED_DISASSEMBLY": "0", "DEFAULT_FOR_FOLLOW_LINKS": "0",
    "DEFAULT_LD_Z_SEPARATE_CODE": "1",
}
PLACEHOLDERS = {
    "supports_plugins": "0", "wordsize": "64", "bfd_default_target_size": "64", "bfd_file_ptr": "int64_t",
    "bfd_ufile_ptr": "uint64_t", "bfd_version": "0", "bfd_version_package": '""', "bfd_version_string": '""',
    "report_bugs_to": '""',
}


def unpack_binutils(destination: Path) -> None:
    """Each part appears only once it is complete."""
    missing = [part for part in PARTS if not (destination / part).exists()]
    if not missing:
        return
    tarball = max(TARBALLS.glob("binutils-*.tar.xz"), default=None)
    if tarball is None:
        raise BenchError(f"{TARBALLS} has no tarball; install binutils-source")
    destination.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=destination) as scratch:
        subprocess.run(["tar", "-xf", tarball, "--strip-components=1", "--exclude=*.po", "--wildcards",
                        "--no-wildcards-match-slash", *(f"*/{part}" for part in missing)],
                       cwd=scratch, check=True)
        for part in missing:
            Path(scratch, part).rename(destination / part)


def filled_in(template: Path) -> str:
    def value(placeholder: re.Match[str]) -> str:
        if placeholder[1] not in PLACEHOLDERS:
            raise BenchError(f"{template} asks for {placeholder[0]}, which binutils 2.40 does not")
        return PLACEHOLDERS[placeholder[1]]
    return re.sub(r"@(\w+)@", value, template.read_text())


def prepare(tree: Path) -> None:
    unpack_binutils(tree)
    elf_target = (tree / "bfd/elfxx-target.h").read_text()
    headers = {
        "config.h": "".join(f"#define {name} {value}\n" for name, value in DEFINITIONS.items()),
        "bfd.h": filled_in(tree / "bfd/bfd-in2.h"),
        "bfdver.h": filled_in(tree / "bfd/version.h"),
        "targmatch.h": '{"x86_64-*", &x86_64_elf64_vec},\n',
        **{f"elf{bits}-target.h": elf_target.replace("NN", bits) for bits in ("32", "64")},
    }
    (tree / CONFIGURED).mkdir(exist_ok=True)
    for name, text in headers.items():
        (tree / CONFIGURED / name).write_text(text)
