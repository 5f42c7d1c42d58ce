// Workers take jobs from a list, under a mutex and a condition variable.
#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct job {
    void (*fn)(void *);
    void *arg;
    struct job *next;
} job_t;

typedef struct {
    pthread_mutex_t mu;
    pthread_cond_t cv;
    job_t *head, **tail;
    bool stop;
    pthread_t *workers;
    size_t n;
} pool_t;

#define CHECK(call)                                                                                \
    do {                                                                                           \
        int rc_ = (call);                                                                          \
        if (rc_ != 0) {                                                                            \
            fprintf(stderr, "%s:%d: %s: %s\n", __FILE__, __LINE__, #call, strerror(rc_));          \
            exit(EXIT_FAILURE);                                                                    \
        }                                                                                          \
    } while (0)

static void *work(void *p) {
    pool_t *pool = p;
    for (;;) {
        CHECK(pthread_mutex_lock(&pool->mu));
        while (!pool->head && !pool->stop) CHECK(pthread_cond_wait(&pool->cv, &pool->mu));
        job_t *j = pool->head;
        if (!j) {
            pthread_mutex_unlock(&pool->mu);
            pthread_exit(NULL);
        }
        if (!(pool->head = j->next)) pool->tail = &pool->head;
        pthread_mutex_unlock(&pool->mu);
        j->fn(j->arg);
        free(j);
    }
}

static void bump(void *p) { __sync_fetch_and_add((int *)p, 1); }

int main(int argc, char **argv) {
    pool_t pool;
    memset(&pool, 0, sizeof pool);
    pool.n = argc > 1 ? strtoul(argv[1], NULL, 10) : 2;
    pool.tail = &pool.head;
    pthread_attr_t attr;
    pthread_attr_init(&attr);
    pthread_attr_setdetachstate(&attr, PTHREAD_CREATE_JOINABLE);
    pthread_attr_setstacksize(&attr, 1 << 16);
    pthread_mutex_init(&pool.mu, NULL);
    pthread_cond_init(&pool.cv, NULL);
    pool.workers = calloc(pool.n, sizeof(pthread_t));
    for (size_t i = 0; i < pool.n; i++) CHECK(pthread_create(&pool.workers[i], &attr, work, &pool));
    int done = 0;
    job_t *j = malloc(sizeof *j);
    *j = (job_t){.fn = bump, .arg = &done};
    pthread_mutex_lock(&pool.mu);
    *pool.tail = j;
    pool.tail = &j->next;
    pool.stop = true;
    pthread_cond_broadcast(&pool.cv);
    pthread_mutex_unlock(&pool.mu);
    for (size_t i = 0; i < pool.n; i++) pthread_join(pool.workers[i], NULL);
    assert(done == 1);
    free(pool.workers);
    pthread_attr_destroy(&attr);
    pthread_cond_destroy(&pool.cv);
    pthread_mutex_destroy(&pool.mu);
    return EXIT_SUCCESS;
}
