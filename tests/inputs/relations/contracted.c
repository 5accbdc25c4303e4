// Calls a function of which there is only a contract. With SLIP=1, each case has one fault.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

long read_name(char *name, size_t size);

int main(void) {
    char name[16];
    if (rand()) return (int)read_name(name, sizeof name + SLIP); // FAULT
    char *copy = malloc(read_name(name, sizeof name) + 1 - SLIP);
    puts(strcpy(copy, name)); // FAULT
    free(copy);
}
