/* runtime/globals/copies.c: pairs each copy relocation with its original. In libmsafe.so it finds none.
 * Invariant: a copy is given only the bounds of the very definition that it was copied from. */
#include "runtime/globals/copies.h"

#include "runtime/base/system.h"

#include <dlfcn.h>
#include <link.h>
#include <stdatomic.h>

#pragma weak dlsym
#pragma weak _DYNAMIC
extern const Elf64_Ehdr __ehdr_start __attribute__((weak, visibility("hidden")));

typedef struct {
    uintptr_t original, address;
    size_t size;
} Copy;

static Copy *copies;
static atomic_size_t copy_count;

/* The loader has relocated those that are addresses. Zero if there is none. */
static uintptr_t dynamic_entry(Elf64_Sxword tag) {
    const Elf64_Dyn *entry = _DYNAMIC;
    while (entry->d_tag != tag && entry->d_tag != DT_NULL) entry++;
    return entry->d_tag == tag ? entry->d_un.d_val : 0;
}

/* The next definition after the executable's is the original, unless the reference asks for a version. */
void copies_find(void) {
    static atomic_flag started = ATOMIC_FLAG_INIT;
    if (atomic_flag_test_and_set(&started) || !_DYNAMIC || !dlsym || !&__ehdr_start) return;
    uintptr_t bias = __ehdr_start.e_type == ET_DYN ? (uintptr_t)&__ehdr_start : 0;
    const Elf64_Rela *relocations = (const Elf64_Rela *)dynamic_entry(DT_RELA);
    const Elf64_Sym *symbols = (const Elf64_Sym *)dynamic_entry(DT_SYMTAB);
    const Elf64_Versym *versions = (const Elf64_Versym *)dynamic_entry(DT_VERSYM);
    const char *names = (const char *)dynamic_entry(DT_STRTAB);
    if (!relocations || !symbols || !names) return;
    size_t count = dynamic_entry(DT_RELASZ) / sizeof *relocations;
    for (size_t i = dynamic_entry(DT_RELACOUNT); i < count; i++) {
        size_t symbol = ELF64_R_SYM(relocations[i].r_info);
        if (ELF64_R_TYPE(relocations[i].r_info) != R_X86_64_COPY) continue;
        if (versions && versions[symbol] > VER_NDX_GLOBAL) continue;
        if (!copies) copies = system_map((count - i) * sizeof *copies);
        copies[copy_count] = (Copy){(uintptr_t)dlsym(RTLD_NEXT, names + symbols[symbol].st_name),
                                    bias + relocations[i].r_offset, symbols[symbol].st_size};
        copy_count++;
    }
}

/* The executable may have been linked against another build of the library, with another size or none of our
 * padding and alignment. */
uintptr_t copy_of(const MsafeObject *global) {
    for (size_t i = 0; i < copy_count; i++)
        if (copies[i].original == global->base && copies[i].size == msafe_span(global->size) &&
            copies[i].address % MSAFE_GRANULE == 0)
            return copies[i].address;
    return 0;
}
