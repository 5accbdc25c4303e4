/* runtime/libc/internet.h: the handlers of inet_ntop and inet_pton, whose first argument is the family
 * that decides the size of an address. */
#ifndef MSAFE_INTERNET_H
#define MSAFE_INTERNET_H

#include "runtime/libc/call.h"

Word print_address(Call *call);
Word parse_address(Call *call);

#endif
