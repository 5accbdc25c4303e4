// Lists and trees of any size. With SLIP=1, each use has one fault.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Node {
    struct Node *next;
    char *name;
} Node;

static Node *read_list(void) {
    Node *head = NULL;
    char line[64];
    while (fgets(line, sizeof line, stdin)) {
        Node *node = malloc(sizeof *node);
        node->name = strdup(line);
        node->next = head;
        head = node;
    }
    return head;
}

static Node *reversed(Node *list) {
    Node *result = NULL;
    while (list) {
        Node *next = list->next;
        list->next = result;
        result = list;
        list = next;
    }
    return result;
}

static void print_and_free(void) {
    Node *list = reversed(read_list());
    for (Node *node = list; node; node = node->next) puts(node->name);
    while (list) {
        Node *next = list->next;
        free(list->name);
        free(list);
        list = SLIP ? list->next : next; // FAULT
    }
}

static void append_and_free(void) {
    Node *head = NULL, *tail = NULL;
    while (getchar() != EOF) {
        Node *node = calloc(1, sizeof *node);
        if (tail)
            tail->next = node;
        else
            head = node;
        tail = node;
    }
    if (SLIP && tail) tail->next = head;
    for (Node *next; head; head = next) {
        next = head->next; // FAULT
        free(head);
    }
}

static void free_shared_names(void) {
    Node *head = NULL;
    while (getchar() != EOF) {
        Node *node = malloc(sizeof *node);
        *node = (Node){head, SLIP && head ? head->name : malloc(8)};
        head = node;
    }
    for (; head; head = head->next) free(head->name); // FAULT
}

typedef struct Tree {
    struct Tree *left, *right;
    int key;
} Tree;

static Tree *insert(Tree *tree, int key) {
    if (!tree) {
        tree = calloc(1, sizeof *tree);
        tree->key = key;
    } else if (key < tree->key) {
        tree->left = insert(tree->left, key);
    } else {
        tree->right = insert(tree->right, key);
    }
    return tree;
}

static void free_tree(Tree *tree) {
    if (!tree) return;
    free_tree(tree->left);
    if (SLIP) free(tree);
    free_tree(tree->right); // FAULT
    free(tree);
}

static void build_tree(void) {
    Tree *tree = NULL;
    for (int key; scanf("%d", &key) == 1;) tree = insert(tree, key);
    free_tree(tree);
}

int main(void) {
    switch (rand()) {
    case 0: print_and_free(); break;
    case 1: append_and_free(); break;
    case 2: free_shared_names(); break;
    case 3: build_tree(); break;
    }
}
