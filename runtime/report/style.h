/* runtime/report/style.h: the escape sequences that color a terminal's text. */
#ifndef MSAFE_STYLE_H
#define MSAFE_STYLE_H

#define PLAIN "\033[0m"
#define BOLD "\033[1m"
#define FAINT "\033[2m"
#define RED "\033[1;31m"
#define GREEN "\033[1;32m"
#define MAGENTA "\033[1;35m"
#define CYAN "\033[1;36m"

#endif
