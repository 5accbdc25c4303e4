// expect: clean
// Input is judged by the data that arrives, and output by what is handed over.
// flags: -fno-builtin
// options: symbolize=0
// twin: -D_FILE_OFFSET_BITS=64
#include "edge.h"

#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <time.h>

char *gets(char *line);

static int socket_with(const char *text) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_DGRAM, 0, ends) || send(ends[1], text, strlen(text), 0) < 0) exit(2);
    return ends[0];
}

static char *standard_line(char *line) {
    dup2(DESCRIPTOR("abc\n"), STDIN_FILENO);
    return gets(line);
}

static void streams(void) {
    size_t capacity = plenty;
    char *line;
    WRITES(4, fgets(p, plenty, STREAM("ab\ncd")))
    WRITES(5, fgets(p, plenty, STREAM("a\0b\ncd")))
    WRITES(3, fgets_unlocked(p, plenty, STREAM("ab")))
    WRITES(3, fgets(p, HIDDEN(3), STREAM("abcdef")))
    LEGAL(NULL, 2, fgets(p, plenty, STREAM("")))
    LEGAL(NULL, 2, fgets(p, HIDDEN(-1), STREAM("abcdef")))
    WRITES(4, standard_line(p))
    WRITES(5, fread(p, 2, plenty, STREAM("abcde")))
    WRITES(4, (line = p, getline(&line, &capacity, STREAM("ab\ncd"))))
    READS_ONLY("abc\n", fwrite(p, 2, 2, stdout))
    READS_STRING("abc", puts(p))
    READS_STRING("abc", fputs(p, stdout))
    READS_STRING("missing", fopen(p, "r"))
    FILE *closed;
    FAULTY("heap-use-after-free", "", 1, (fclose(closed = tmpfile()), fputs(p, closed)))
    LEGAL("", 0, fflush(NULL))
}

static void descriptors(void) {
    char head[2];
    WRITES(3, read(DESCRIPTOR("abc"), p, plenty))
    WRITES(2, pread(DESCRIPTOR("abc"), p, plenty, 1))
    LEGAL(NULL, 2, read(-1, p, plenty))
    LEGAL("", 0, read(DESCRIPTOR("abc"), HIDDEN(NULL), 3))
    WRITES(3, recv(socket_with("abc"), p, plenty, 0))
    WRITES(3, recvfrom(socket_with("abc"), p, plenty, 0, NULL, NULL))
    WRITES(3, readv(DESCRIPTOR("abcde"), (struct iovec[]){{head, 2}, {p, plenty}}, 2))
    WRITES(3, recvmsg(socket_with("abc"), &(struct msghdr){.msg_iov = &(struct iovec){p, plenty}, .msg_iovlen = 1}, 0))
    READS_ONLY("abc", write(DESCRIPTOR(""), p, 3))
    READS_ONLY("abc", writev(DESCRIPTOR(""), &(struct iovec){p, 3}, 1))
    READS_ONLY("abc", send(socket_with(""), p, 3, MSG_DONTWAIT))
}

static void files(void) {
    if (symlink("target", "link")) exit(2);
    WRITES(6, readlink("link", p, plenty))
    if (unlink("link") || chdir("/usr")) exit(2);
    WRITES(5, getcwd(p, plenty))
    LEGAL("", 0, strlen(getcwd(NULL, 0)))
    WRITES(5, realpath(".", p))
    WRITES(sizeof(struct stat), stat(".", p) + !memset(p, 0, sizeof(struct stat) - 1))
    WRITES(5, strftime(p, plenty, "%Y", &(struct tm){.tm_year = 70}))
    READS_STRING("NO_SUCH_VARIABLE", getenv(p))
}

int main(void) {
    streams();
    descriptors();
    files();
    return missed;
}
