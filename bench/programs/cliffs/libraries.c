/* bench/programs/cliffs/libraries.c: pages are allocated and freed in a process that has loaded 200
 * shared libraries and has had a thread. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include "bench/programs/cliffs/process.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LIBRARIES = 200, PAGES = 1000000, PAGE_BYTES = 4000 };

/* The loader tells libraries apart by name and inode, so each copy is a file that stays open. */
static void load_copies(const char *path) {
    struct stat status;
    require(stat(path, &status) == 0, "the library exists");
    char *image = read_file(path);
    for (int i = 0; i < LIBRARIES; i++) {
        int file = memfd_create("plugin", 0);
        require(write(file, image, status.st_size) == status.st_size, "the library can be copied");
        char name[WORD_CAPACITY];
        snprintf(name, sizeof name, "/proc/self/fd/%d", file);
        require(dlopen(name, RTLD_LAZY) != NULL, "the copy loads");
    }
    free(image);
}

int main(int argc, char **argv) {
    load_copies("/lib/x86_64-linux-gnu/libdl.so.2"); /* empty since glibc 2.34 */
    become_threaded();
    uint64_t digest = 0;
    for (int left = PAGES * requested_scale(argc, argv); left > 0; left--) {
        uint8_t *page = escaped(memset(allocated(malloc(PAGE_BYTES)), left, PAGE_BYTES));
        digest = mix(digest, page[left % PAGE_BYTES]);
        free(page);
    }
    print_digest("pages", digest);
    return 0;
}
