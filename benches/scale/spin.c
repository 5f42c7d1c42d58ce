// N threads each take a spin lock once.
#include <assert.h>
#include <pthread.h>

#include "../../proofs/c/spin_lock.h"

#ifndef N
#define N 5
#endif

static spin_lock_t lock;
static int count;

static void *work(void *arg) {
    spin_lock(&lock);
    count++;
    spin_unlock(&lock);
    return arg;
}

int main(void) {
    pthread_t threads[N];
    for (int i = 0; i < N; i++) pthread_create(&threads[i], NULL, work, NULL);
    for (int i = 0; i < N; i++) pthread_join(threads[i], NULL);
    assert(count == N);
    return 0;
}
