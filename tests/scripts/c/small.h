#include <assert.h>
#include <stdatomic.h>
#include <stdlib.h>

#define SLOTS 4

struct table {
    unsigned used;
    int slots[SLOTS];
};

static int calls;

static unsigned next(unsigned n) { return n + 1; }
static int successor(int n) { return n + 1; }
static int half(int n) { return n / 2; }
static unsigned char low(int n) { return n; }

static void count(void) { calls = 1; }

static int slot(struct table *t, unsigned i) { return t->slots[i]; }

static struct table *new_table(void) {
    struct table *t = malloc(sizeof *t);
    if (!t) abort();
    t->used = 0;
    for (int i = 0; i < SLOTS; i++) t->slots[i] = i;
    return t;
}

static unsigned doubled(unsigned n) {
    unsigned sum = 0;
    for (unsigned i = 0; i < n; i++) sum += 2;
    return sum;
}

static int put(int *p, int v) { *p = v; return 0; }
static int both(int *p) { put(p, 1) + put(p, 2); return *p; }
