// A bounded buffer whose mutex is released by the `cleanup` attribute.
#include <assert.h>
#include <pthread.h>
#include <stdlib.h>

typedef struct {
    pthread_mutex_t m;
    pthread_cond_t ne, nf;
    int buf[1], n;
} q_t;

static void unlock(pthread_mutex_t **m) { pthread_mutex_unlock(*m); }

#define GUARD(m)                                                                                   \
    __attribute__((cleanup(unlock))) pthread_mutex_t *guard_ = (pthread_mutex_lock(m), (m))

static void put(q_t *q, int v) {
    GUARD(&q->m);
    while (q->n == 1) pthread_cond_wait(&q->nf, &q->m);
    q->buf[q->n++] = v;
    pthread_cond_signal(&q->ne);
}

static int get(q_t *q) {
    GUARD(&q->m);
    while (!q->n) pthread_cond_wait(&q->ne, &q->m);
    pthread_cond_signal(&q->nf);
    return q->buf[--q->n];
}

static void *prod(void *q) {
    put(q, 1);
    put(q, 2);
    return NULL;
}

int main(void) {
    q_t *q = malloc(sizeof(q_t));
    *q = (q_t){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, PTHREAD_COND_INITIALIZER};
    pthread_t t;
    pthread_create(&t, NULL, prod, q);
    int a = get(q), b = get(q);
    assert(a == 1 && b == 2);
    pthread_join(t, NULL);
    free(q);
}
