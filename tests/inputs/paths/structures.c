// Reverses a list and builds a tree, of a hundred nodes each, whose data come from input.
#include <stdio.h>
#include <stdlib.h>

struct node {
    struct node *left, *right;
    int data;
};

static struct node *make(struct node *left, struct node *right) {
    struct node *node = malloc(sizeof *node);
    *node = (struct node){left, right, rand()};
    return node;
}

static struct node *reverse(struct node *list) {
    struct node *done = NULL;
    for (struct node *rest; list; done = list, list = rest) rest = list->right, list->right = done;
    return done;
}

static struct node *tree(int size) {
    return size ? make(tree(size / 2), tree(size - size / 2 - 1)) : NULL;
}

static int fell(struct node *node) {
    if (!node) return 0;
    int sum = node->data + fell(node->left);
#ifdef EARLY_FREE
    free(node);
#endif
    sum += fell(node->right); // FAULT heap-use-after-free
    free(node);
    return sum;
}

int main(int argc, char **argv) {
    if (argc > 1) return fell(tree(100));
    struct node *list = NULL;
    for (int i = 0; i < 100; i++) list = make(NULL, list), list->data = getchar();
    for (struct node *next, *node = reverse(list); node; node = next) {
#ifdef EARLY_FREE
        free(node);
#endif
        next = node->right; // FAULT heap-use-after-free
        free(node);
    }
}
