// N threads each take an MCS lock once.
#include <assert.h>
#include <pthread.h>

#include "../../proofs/c/mcs_lock.h"

#ifndef N
#define N 5
#endif

static struct mcs_lock lock;
static int count;

static void *work(void *arg) {
    struct mcs_node node;
    mcs_lock(&lock, &node);
    count++;
    mcs_unlock(&lock, &node);
    return arg;
}

int main(void) {
    pthread_t threads[N];
    for (int i = 0; i < N; i++) pthread_create(&threads[i], NULL, work, NULL);
    for (int i = 0; i < N; i++) pthread_join(threads[i], NULL);
    assert(count == N);
    return 0;
}
