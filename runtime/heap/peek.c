/* runtime/heap/peek.c: lets the kernel try each read first, since a fault handler may not be ours to use. */
#include "runtime/heap/peek.h"

#include "runtime/base/system.h"
#include "runtime/shadow/shadow.h"

#include <errno.h>
#include <sys/mman.h>
#include <sys/single_threaded.h>
#include <sys/uio.h>

/* One call can vouch for a whole range; if it does not, or the kernel is too old, each page is tried. */
static size_t readable_prefix(uintptr_t address, size_t size) {
    uintptr_t page = align_down(address, PAGE_BYTES);
    size_t reach = address + size - page;
    if (reach > PAGE_BYTES && SYSTEM_CALL(SYS_madvise, page, reach, MADV_POPULATE_READ) == 0) return size;
    size_t readable = 0;
    while (readable < size && system_can_read(align_down(address + readable, PAGE_BYTES)))
        readable = align_up(address + readable + 1, PAGE_BYTES) - address;
    return readable < size ? readable : size;
}

size_t peek_view(const void **view, void *buffer, uintptr_t address, size_t size) {
    /* Another thread could unmap a page between the test and the read, so the kernel does the reading. */
    if (!__libc_single_threaded) {
        struct iovec to = {buffer, size};
        struct iovec from = {(void *)address, size};
        long copied = SYSTEM_CALL(SYS_process_vm_readv, SYSTEM_CALL(SYS_gettid, 0), &to, 1, &from, 1, 0);
        *view = buffer;
        if (copied >= 0) return copied;
        if (copied == -EFAULT) return 0;
    }
    *view = (const void *)address;
    return readable_prefix(address, size);
}

bool peek(void *buffer, uintptr_t address, size_t size) {
    const void *view;
    if (peek_view(&view, buffer, address, size) != size) return false;
    if (view != buffer) copy_bytes(buffer, view, size);
    return true;
}
