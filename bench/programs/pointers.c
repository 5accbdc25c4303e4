/* bench/programs/pointers.c: pointer chasing through long-lived heap nodes: a treap, a linked list that
 * is merge-sorted, and a graph that is searched breadth first.
 * An argument multiplies the nodes; the list and the graph then get fewer passes. */
#include "bench/programs/support.h"

#include <stdlib.h>

enum { TREE_KEYS = 100000, TREE_SEARCHES = 500000, LIST_CELLS = 50000, LIST_SORTS = 14 };
enum { VERTICES = 30000, EDGES = 150000, GRAPH_SEARCHES = 35 };

typedef struct Tree {
    struct Tree *child[2];
    uint32_t key, priority;
} Tree;

typedef struct Cell {
    struct Cell *next;
    uint32_t value;
} Cell;

typedef struct Vertex {
    struct Edge *edges;
    struct Vertex *next_in_queue;
    int last_search, distance;
} Vertex;

typedef struct Edge {
    struct Edge *next;
    Vertex *target;
} Edge;

static Tree *tree_insert(Tree *root, Tree *node) {
    if (!root) return node;
    bool side = node->key > root->key;
    Tree *child = root->child[side] = tree_insert(root->child[side], node);
    if (child->priority <= root->priority) return root;
    root->child[side] = child->child[!side];
    child->child[!side] = root;
    return child;
}

static void tree_free(Tree *root) {
    if (!root) return;
    tree_free(root->child[0]);
    tree_free(root->child[1]);
    free(root);
}

static void run_tree(Random *random, int keys) {
    Tree *root = NULL;
    for (int i = 0; i < keys; i++) {
        Tree *node = allocated(calloc(1, sizeof *node));
        node->key = random_below(random, 2 * keys);
        node->priority = random_below(random, UINT32_MAX);
        root = tree_insert(root, node);
    }
    uint64_t digest = 0;
    for (int i = 0; i < TREE_SEARCHES; i++) {
        uint32_t key = random_below(random, 2 * keys);
        const Tree *node = root;
        while (node && node->key != key) node = node->child[key > node->key];
        digest = mix(digest, node ? node->priority : 0);
    }
    print_digest("tree", digest);
    tree_free(root);
}

static Cell *list_merge(Cell *left, Cell *right) {
    Cell *head, **tail = &head;
    while (left && right) {
        Cell **least = right->value < left->value ? &right : &left;
        *tail = *least;
        tail = &(*least)->next;
        *least = *tail;
    }
    *tail = left ? left : right;
    return head;
}

static Cell *list_sort(Cell *head) {
    if (!head || !head->next) return head;
    Cell *middle = head;
    for (Cell *fast = head->next; fast && fast->next; fast = fast->next->next) middle = middle->next;
    Cell *rest = middle->next;
    middle->next = NULL;
    return list_merge(list_sort(head), list_sort(rest));
}

static void run_list(Random *random, int scale) {
    Cell *head = NULL;
    for (int i = 0; i < LIST_CELLS * scale; i++) {
        Cell *cell = allocated(malloc(sizeof *cell));
        *cell = (Cell){.next = head};
        head = cell;
    }
    for (int i = 0; i < LIST_SORTS; i += scale) {
        for (Cell *cell = head; cell; cell = cell->next)
            cell->value = cell->value / 2 + random_below(random, 1 << 30);
        head = list_sort(head);
    }
    uint64_t digest = 0;
    for (Cell *next; head; head = next) {
        next = head->next;
        digest = mix(digest, head->value);
        free(head);
    }
    print_digest("list", digest);
}

static uint64_t total_distance(Vertex *start, int search) {
    uint64_t total = 0;
    *start = (Vertex){.edges = start->edges, .last_search = search};
    for (Vertex *vertex = start, *last = start; vertex; vertex = vertex->next_in_queue) {
        total += vertex->distance;
        for (const Edge *edge = vertex->edges; edge; edge = edge->next) {
            Vertex *target = edge->target;
            if (target->last_search == search) continue;
            *target = (Vertex){target->edges, NULL, search, vertex->distance + 1};
            last->next_in_queue = target;
            last = target;
        }
    }
    return total;
}

static void vertex_free(Vertex *vertex) {
    for (Edge *edge = vertex->edges, *next; edge; edge = next) {
        next = edge->next;
        free(edge);
    }
    free(vertex);
}

static void run_graph(Random *random, int scale) {
    int count = VERTICES * scale;
    Vertex **vertices = allocated(malloc(count * sizeof(Vertex *)));
    for (int i = 0; i < count; i++) vertices[i] = allocated(calloc(1, sizeof(Vertex)));
    for (int i = 0; i < EDGES * scale; i++) {
        Vertex *source = vertices[random_below(random, count)];
        Edge *edge = allocated(malloc(sizeof *edge));
        *edge = (Edge){source->edges, vertices[random_below(random, count)]};
        source->edges = edge;
    }
    uint64_t digest = 0;
    for (int search = 1; search <= GRAPH_SEARCHES; search += scale)
        digest = mix(digest, total_distance(vertices[random_below(random, count)], search));
    print_digest("graph", digest);
    for (int i = 0; i < count; i++) vertex_free(vertices[i]);
    free(vertices);
}

int main(int argc, char **argv) {
    int scale = requested_scale(argc, argv);
    Random random = {8};
    run_tree(&random, TREE_KEYS * scale);
    run_list(&random, scale);
    run_graph(&random, scale);
    return 0;
}
