// The line joiner of fixwrites. Without REPAIR it has two faults; each value of it repairs them another way.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void remove_newline(char *s) {
    char *temp = strrchr(s, '\n');
    if (temp == NULL) exit(1);
    *temp = 0;
}

static void join(char *cp, char *end, size_t room) {
    char temp[BUFSIZ], *tp;
    if (!fgets(temp, BUFSIZ, stdin)) return;
    remove_newline(temp);
    *cp++ = ' ';
    for (tp = temp; *tp == ' '; ++tp) continue;
#if REPAIR == 1
    if (strlen(tp) + 2 > room) exit(1);
    strcpy(cp, tp);
#elif REPAIR == 2
    if (cp + strlen(tp) >= end) exit(1);
    strcpy(cp, tp);
#elif REPAIR == 3
    snprintf(cp, room - 1, "%s", tp);
    end[-1] = 0;
#elif REPAIR == 4
    strncpy(cp, tp, end - cp);
    end[-1] = 0;
#else
    strcpy(cp, tp); // FAULT
#endif
}

int main(void) {
    char buf[BUFSIZ];
    char *cp;
    while (fgets(buf, BUFSIZ, stdin)) {
        remove_newline(buf);
        for (cp = buf; *cp; ++cp) continue;
#if REPAIR
        while (cp > buf && *--cp == ' ') continue;
#else
        while (*--cp == ' ') continue; // FAULT
#endif
        while (*cp == '.') {
            join(cp + 1, buf + BUFSIZ, BUFSIZ - (cp + 1 - buf));
#if REPAIR <= 2
            for (; *cp; ++cp) continue;
            while (cp > buf && *--cp == ' ') continue;
#endif
        }
#if REPAIR <= 2
        puts(buf);
#endif
    }
}
