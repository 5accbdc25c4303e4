/* runtime/report/output.c: writes reports and fatal messages straight to a descriptor, never through stdio,
 * whose locks and buffers may be in any state. */
#include "runtime/report/output.h"

#include "runtime/base/system.h"
#include "runtime/report/environment.h"
#include "runtime/report/options.h"
#include "runtime/report/report.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

static char start_directory[PATH_MAX];

void output_start(void) {
    Text directory = text_in(start_directory, sizeof start_directory);
    working_directory(&directory);
}

void output_add_path(Text *path, const char *given) {
    if (given[0] != '/') text_add_raw(path, start_directory);
    text_add_raw(path, given);
}

int output_write(int descriptor, const Text *text) {
    for (size_t done = 0; done < text->length;) {
        long written = SYSTEM_CALL(SYS_write, descriptor, text->bytes + done, text->length - done);
        if (written > 0) {
            done += (size_t)written;
        } else if (written == -EAGAIN) {
            struct pollfd writable = {.fd = descriptor, .events = POLLOUT};
            SYSTEM_CALL(SYS_poll, &writable, 1, -1);
        } else if (written != -EINTR) {
            return written ? (int)-written : EIO;
        }
    }
    return 0;
}

static bool wants_color(int descriptor) {
    if (options.color != WHEN_AUTO) return options.color == WHEN_ALWAYS;
    const char *refusal = environment_find("NO_COLOR"), *terminal = environment_find("TERM");
    if ((refusal && *refusal) || (terminal && strcmp(terminal, "dumb") == 0)) return false;
    struct termios settings;
    return SYSTEM_CALL(SYS_ioctl, descriptor, TCGETS, &settings) == 0;
}

/* Returns the descriptor, or a negative number after saying why there is none. */
static int open_log(void) {
    char path_bytes[LOG_PATH_BYTES], message_bytes[3 * PATH_MAX];
    Text path = text_in(path_bytes, sizeof path_bytes);
    output_add_path(&path, options.log_path);
    text_format(&path, ".%d", (int)SYSTEM_CALL(SYS_getpid));
    int log = (int)SYSTEM_CALL(SYS_open, path.bytes, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (log >= 0) return log;

    Text message = text_in(message_bytes, sizeof message_bytes);
    text_format(&message, "msafe: cannot write to log_path '%s': %s; reporting here instead\n", path.bytes,
                strerrordesc_np(-log));
    output_write(STDERR_FILENO, &message);
    return log;
}

Output output_open(void) {
    Output output = {.descriptor = STDERR_FILENO};
    if (strcmp(options.log_path, "stdout") == 0) {
        output.descriptor = STDOUT_FILENO;
    } else if (strcmp(options.log_path, "stderr") != 0) {
        int log = open_log();
        if (log >= 0) output = (Output){.descriptor = log, .owned = true};
    }
    output.colored = wants_color(output.descriptor);
    return output;
}

void output_close(Output output) {
    if (output.owned) SYSTEM_CALL(SYS_close, output.descriptor);
}

static void print_line(const char *format, va_list arguments) {
    char bytes[1024];
    Text line = text_in(bytes, sizeof bytes - 1);
    text_add_raw(&line, "msafe: ");
    text_vformat(&line, format, arguments);
    line.capacity++; /* a line that was cut short still ends */
    text_add_raw(&line, "\n");
    output_write(STDERR_FILENO, &line);
}

void runtime_warn(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(format, arguments);
    va_end(arguments);
}

_Noreturn void runtime_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(format, arguments);
    va_end(arguments);
    for (;;) SYSTEM_CALL(SYS_exit_group, 1);
}
