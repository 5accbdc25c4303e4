// A callee is given an array member, and runs from it into the next member.
#include <stdio.h>
#include <stdlib.h>

struct account { char name[8]; int balance; };

__attribute__((noinline)) void fill(char *text, int length) {
    for (int i = 0; i < length; i++)
        text[i] = 'x'; // FAULT
}

int main(void) {
    volatile int length = 9;
    struct account *account = calloc(1, sizeof *account);
    fill(account->name, length);
    printf("%d\n", account->balance);
    free(account);
    return 0;
}
