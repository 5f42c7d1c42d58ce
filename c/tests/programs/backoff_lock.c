// A lock that backs off, and then yields.
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

struct backoff {
    unsigned spins;
};

static inline void snooze(struct backoff *b) {
    if (b->spins < 4) {
        for (unsigned i = 0; i < 1u << b->spins; i++) __asm__ volatile("pause");
        b->spins++;
    } else
        sched_yield();
}

static atomic_int l;
static int c;

static void *run(void *a) {
    struct backoff b = {0};
    while (atomic_exchange(&l, 1)) snooze(&b);
    c++;
    l = 0;
    return a;
}

int main(void) {
    pthread_t t[3];
    for (int i = 0; i < 3; i++)
        if (pthread_create(&t[i], 0, run, 0)) {
            perror("create");
            abort();
        }
    for (int i = 0; i < 3; i++) pthread_join(t[i], 0);
    assert(c == 3);
}
