// The operands of these builtins are not evaluated, and the sizes that they tell leave out our padding.
// expect: clean
#include <stdio.h>

struct Node {
    char *name;
};

static char letters[10];
static volatile int three = 3;

__attribute__((noinline)) static void ask(const char *text, const struct Node *nodes) {
    printf("%d\n", __builtin_constant_p(text[100] + text[200]));
    printf("%zu\n", __builtin_object_size(nodes[100].name, 0));
    __builtin_assume(text[300] != text[400] * 1000 + 500);
}

int main(void) {
    int count = three;
    char buffer[count];
    struct Node node = {buffer};
    const char *volatile text = letters;
    struct Node *volatile nodes = &node;
    ask(text, nodes);
    printf("%zu %zu\n", __builtin_dynamic_object_size(letters + count, 0),
           __builtin_dynamic_object_size(buffer, 0));
}
