/* runtime/libc/each.h: the preprocessor's missing loop, for the lists in a row of libc.def. */
#ifndef MSAFE_EACH_H
#define MSAFE_EACH_H

#define UNPACK(...) __VA_ARGS__
#define JOIN(a, b) JOIN_EXPANDED(a, b)
#define JOIN_EXPANDED(a, b) a##b

/* Each of these takes a list of one to seven items. */
#define COUNT_OF(...) EIGHTH(__VA_ARGS__, 7, 6, 5, 4, 3, 2, 1, )
#define LAST_INDEX_OF(...) EIGHTH(__VA_ARGS__, 6, 5, 4, 3, 2, 1, 0, )
#define EIGHTH(a, b, c, d, e, f, g, h, ...) h

/* macro(0, first), macro(1, second), ... */
#define EACH(macro, ...) JOIN(EACH_, COUNT_OF(__VA_ARGS__))(macro, __VA_ARGS__)
#define EACH_1(macro, a) macro(0, a)
#define EACH_2(macro, a, b) EACH_1(macro, a), macro(1, b)
#define EACH_3(macro, a, b, c) EACH_2(macro, a, b), macro(2, c)
#define EACH_4(macro, a, b, c, d) EACH_3(macro, a, b, c), macro(3, d)
#define EACH_5(macro, a, b, c, d, e) EACH_4(macro, a, b, c, d), macro(4, e)
#define EACH_6(macro, a, b, c, d, e, f) EACH_5(macro, a, b, c, d, e), macro(5, f)
#define EACH_7(macro, a, b, c, d, e, f, g) EACH_6(macro, a, b, c, d, e, f), macro(6, g)

#endif
