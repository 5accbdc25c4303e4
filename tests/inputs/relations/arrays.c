// Arrays whose sizes and indices come from input. With SLIP=1, each function has one fault.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int ask(void) {
    int n;
    if (scanf("%d", &n) != 1) exit(1);
    return n;
}

static int compare(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

static void sort_and_search(void) {
    int n = ask(), wanted = ask();
    if (n <= 0) return;
    int *v = malloc(n * sizeof *v);
    for (int *p = v; p != v + n; p++) *p = ask();
    for (int i = 1; i < n; i++)
        for (int j = i; j > 0 && v[j - 1] > v[j]; j--) v[j] = v[j - 1];
    qsort(v, n, sizeof *v, compare);
    for (int low = 0, high = n - 1 + SLIP; low <= high;) {
        int middle = low + (high - low) / 2;
        if (v[middle] < wanted) // FAULT
            low = middle + 1;
        else
            high = middle - 1;
    }
    free(v);
}

typedef struct {
    int *items;
    size_t count, capacity;
} Vector;

static void append(Vector *vector, int item) {
    if (vector->count == vector->capacity + SLIP) {
        vector->capacity = vector->capacity * 2;
        vector->items = realloc(vector->items, vector->capacity * sizeof(int));
        if (!vector->items) exit(1);
    }
    vector->items[vector->count++] = item; // FAULT
}

static void grow(void) {
    Vector vector = {malloc(4 * sizeof(int)), 0, 4};
    for (int item; (item = ask());) append(&vector, item);
    for (size_t i = 0; i < vector.count; i++) printf("%d\n", vector.items[i]);
    free(vector.items);
}

static struct {
    int top, items[16];
} stack;

static int is_full(void) {
    return stack.top == 16 + SLIP;
}

static void use_stack(void) {
    for (int c; (c = getchar()) != EOF;)
        if (c == '(' && !is_full())
            stack.items[stack.top++] = c; // FAULT
        else if (c == ')' && stack.top > 0)
            putchar(stack.items[--stack.top]);
}

static void use_ring(void) {
    int size = ask(), head = 0, tail = 0;
    if (size < 1 || size > 1000) return;
    char ring[size];
    for (int c; (c = getchar()) != EOF;)
        if (c == '-' && head != tail) {
            putchar(ring[head]);
            head = (head + 1) % size;
        } else {
            ring[tail] = c; // FAULT
            if (++tail == size + SLIP) tail = 0;
        }
}

static void use_rows(void) {
    int rows = ask(), columns = ask();
    if (rows < 1 || columns < 1) return;
    int **matrix = malloc(rows * sizeof *matrix);
    for (int i = 0; i < rows; i++) matrix[i] = calloc(columns, sizeof(int));
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns + SLIP; j++) matrix[i][j] = i; // FAULT
    for (int i = 0; i < rows; i++) free(matrix[i]);
    free(matrix);
}

static void wrap_size(void) {
    unsigned n = ask(), i = ask();
    if (n > 0x3fffffffU + SLIP || i >= n) return;
    int *v = malloc(n * 4U);
    v[i] = 0; // FAULT
    free(v);
}

static int sum(const int *v, int n) {
    return n <= 0 ? 0 : v[0] + sum(v + 1, n - 1); // FAULT
}

static void recurse(void) {
    int v[100] = {0}, n = ask();
    if (n <= 100 + SLIP) printf("%d\n", sum(v, n));
}

static void look_up(void) {
    static const char *const names[] = {"one", "three", "seventeen"};
    char name[10 - SLIP];
    puts(strcpy(name, names[(unsigned)ask() % 3])); // FAULT
}

int main(void) {
    switch (ask()) {
    case 0: sort_and_search(); break;
    case 1: grow(); break;
    case 2: use_stack(); break;
    case 3: use_ring(); break;
    case 4: use_rows(); break;
    case 5: wrap_size(); break;
    case 6: recurse(); break;
    case 7: look_up(); break;
    }
}
