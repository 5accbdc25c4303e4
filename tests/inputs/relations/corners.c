// Hidden addresses, and rare outcomes of libc. With SLIP=1, each function has one fault.
#include <malloc.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

void release(uintptr_t);
void release_posted(void);
unsigned char posted[sizeof(char *)];

static void pass_in_pieces(void) {
    char *block = malloc(4);
    uintptr_t address = 0;
    for (int i = sizeof block; i-- > 0;) address = address << 8 | ((unsigned char *)&block)[i];
    char *copy = block;
    release(SLIP ? address : 0);
    *copy = 0; // FAULT
}

static void post_in_pieces(void) {
    char *block = malloc(4), *copy = block;
    for (size_t i = 0; i < sizeof block; i++) posted[i] = SLIP ? ((unsigned char *)&block)[i] : 0;
    release_posted();
    *copy = 0; // FAULT
}

static void pass_as_text(void) {
    char text[32], *block = malloc(4);
    uintptr_t address = 0;
    sprintf(text, "%p", SLIP ? block : NULL);
    sscanf(text, "%lx", &address);
    release(address);
    *block = 0; // FAULT
}

static void parse_in_no_base(void) {
    char text[] = "1", *end = NULL;
    strtol(text, &end, 2 - SLIP);
    *end = 0; // FAULT
}

static void read_after_error(void) {
    char *line = NULL;
    size_t size = 0;
    if (getline(&line, &size, stdin) > 0 || SLIP) *line = 0; // FAULT
}

static void align_impossibly(void) {
    *(char *)memalign(SLIP ? SIZE_MAX : 64, 8) = 0; // FAULT
}

int main(void) {
    switch (rand()) {
    case 0: pass_in_pieces(); break;
    case 1: post_in_pieces(); break;
    case 2: pass_as_text(); break;
    case 3: parse_in_no_base(); break;
    case 4: read_after_error(); break;
    case 5: align_impossibly(); break;
    }
}
