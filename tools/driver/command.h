/* tools/driver/command.h: the clang command that carries out a request. */
#ifndef MSAFE_COMMAND_H
#define MSAFE_COMMAND_H

#include "tools/common/request.h"

Words command_for(const Request *request);

/* Replaces this process, so that clang's output, status and signals are the caller's to see. */
__attribute__((noreturn)) void command_run(Words command);

#endif
