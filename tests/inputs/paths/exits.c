// A function without source may end the program. Each marked access is wrong only if one returns, which is an
// error just where the program expects it to.
#include <stdarg.h>
#include <unistd.h>

void fatal(const char *), vfatal(va_list), insist(int), note(const char *);
int ask(int);
extern void (*on_failure)(void);
static int table[4];

static void die(int status, ...) {
    va_list rest;
    va_start(rest, status);
    vfatal(rest);
    va_end(rest);
}

int main(int argc, char **argv) {
    switch (argc) {
    case 4:
        if (argc >= 4) fatal("too many");
        return table[argc]; // DOUBT
    case 5:
        if (argc >= 4) die(1, argv[0]);
        return table[argc]; // DOUBT
    case 6:
        insist(argc < 4);
        return table[argc]; // DOUBT
    case 7:
        if (argc >= 4) on_failure();
        return table[argc]; // DOUBT
    case 8:
        note("eight");
        return table[argc]; // FAULT global-buffer-overflow
    case 9:
        if (argc >= 4) sleep(argc);
        return table[argc]; // FAULT global-buffer-overflow
    case 10:
        table[0] = ask(argc);
        return table[argc]; // FAULT global-buffer-overflow
    }
}
