/* tools/driver/runtime_version.c: reads the undefined symbols of ELF files. A file that is damaged, or of
 * another kind, is the linker's to judge. */
#include "tools/driver/runtime_version.h"

#include "runtime/abi.h"
#include "tools/common/fail.h"

#include <elf.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const char *bytes;
    size_t size;
} Span;

/* Empty unless it lies within the whole. */
static Span part_of(Span whole, uint64_t offset, uint64_t size) {
    return offset <= whole.size && size <= whole.size - offset ? (Span){whole.bytes + offset, size}
                                                               : (Span){0};
}

static bool read_element(void *element, size_t size, Span array, size_t index) {
    Span found = part_of(array, index * size, size);
    if (found.size) memcpy(element, found.bytes, size);
    return found.size;
}

static const char *other_version_among(Span symbols, Span names) {
    if (!names.size || names.bytes[names.size - 1]) return NULL;
    Elf64_Sym symbol;
    for (size_t i = 0; read_element(&symbol, sizeof symbol, symbols, i); i++) {
        if (symbol.st_shndx != SHN_UNDEF || symbol.st_name >= names.size) continue;
        const char *name = names.bytes + symbol.st_name;
        if (same_string(name, "__msafe_register_unit")) return "1"; /* its earliest objects name no version */
        const char *version = after_prefix(name, MSAFE_VERSION_PREFIX);
        if (version && !same_string(version, MSAFE_RUNTIME_VERSION)) return version;
    }
    return NULL;
}

const char *other_runtime_version(const char *bytes, size_t size) {
    Span file = {bytes, size};
    Elf64_Ehdr header;
    if (!read_element(&header, sizeof header, file, 0) || memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 ||
        header.e_ident[EI_CLASS] != ELFCLASS64)
        return NULL;
    Span sections = part_of(file, header.e_shoff, header.e_shnum * sizeof(Elf64_Shdr));
    Elf64_Shdr symbols, names;
    for (size_t i = 0; read_element(&symbols, sizeof symbols, sections, i); i++)
        if (symbols.sh_type == (header.e_type == ET_REL ? SHT_SYMTAB : SHT_DYNSYM) &&
            read_element(&names, sizeof names, sections, symbols.sh_link))
            return other_version_among(part_of(file, symbols.sh_offset, symbols.sh_size),
                                       part_of(file, names.sh_offset, names.sh_size));
    return NULL;
}

static void require_matching(const char *path) {
    struct stat status;
    int file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0) return;
    char *bytes = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, file, 0);
    close(file);
    if (bytes == MAP_FAILED) return;
    const char *version = other_runtime_version(bytes, (size_t)status.st_size);
    if (version)
        fail("'%s' was compiled for version %s of msafe's runtime, but this is version " MSAFE_RUNTIME_VERSION
             "; rebuild it with this msafe-cc",
             path, version);
    munmap(bytes, (size_t)status.st_size);
}

void require_matching_runtime(Words files) {
    for (size_t i = 0; i < files.count; i++) require_matching(files.at[i]);
}
