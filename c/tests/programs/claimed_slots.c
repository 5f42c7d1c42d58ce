// Each thread claims a slot in a bitmap, and keeps it in a thread-local structure.
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

static __thread struct {
    int id;
    int *slot;
} me = {.id = -1};

static int slots[2];
static atomic_ulong map;

static int claim(void) {
    for (;;) {
        unsigned long m = atomic_load_explicit(&map, memory_order_relaxed);
        int b = __builtin_ctzl(~m);
        if (!(atomic_fetch_or(&map, 1UL << b) >> b & 1)) return b;
    }
}

static void *run(void *a) {
    static _Atomic int calls;
    assert(me.id == -1);
    me.id = claim();
    me.slot = &slots[me.id];
    ++*me.slot;
    calls++;
    return a;
}

int main(void) {
    enum { T = 2 };

    pthread_t *t = alloca(T * sizeof *t);
    for (pthread_t *p = t; p < t + T; p++) pthread_create(p, 0, run, 0);
    for (int i = 0; i < T; i++) pthread_join(t[i], 0);
    assert(slots[0] == 1 && slots[1] == 1 && __builtin_popcountl(map) == 2);
}
