// States made by macros, and a step that is called through a table and retries by `goto`.
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#define STATES(X) X(IDLE) X(RUN) X(DONE)
#define E(n) S_##n,
#define N(n) [S_##n] = #n,

enum { STATES(E) S_MAX };

static const char *const names[] = {STATES(N)};

struct ops {
    int (*step)(atomic_int *);
};

static int step(atomic_int *s) {
    int v = atomic_load(s);
retry:
    switch (v) {
    case S_IDLE:
    case S_RUN:
        if (!atomic_compare_exchange_weak(s, &v, v + 1)) goto retry;
        __attribute__((fallthrough));
    default:
        return v;
    }
}
static const struct ops ops = {.step = step};
static atomic_int st;

static void *run(void *p) {
    const struct ops *o = p;
    return (void *)names[(*o->step)(&st)];
}

int main(void) {
    pthread_t t[2];
    void *r[2];
    for (int i = 0; i < 2; ++i) pthread_create(&t[i], NULL, &run, (void *)&ops);
    for (int i = 2; i--;) pthread_join(t[i], &r[i]);
    assert(r[0] != r[1] && st == S_DONE);
}
