// N threads each take a ticket lock once.
#include <assert.h>
#include <pthread.h>

#include "../../proofs/c/ticket_lock.h"

#ifndef N
#define N 8
#endif

static struct ticket_lock lock;
static int count;

static void *work(void *arg) {
    ticket_acquire(&lock);
    count++;
    ticket_release(&lock);
    return arg;
}

int main(void) {
    pthread_t threads[N];
    for (int i = 0; i < N; i++) pthread_create(&threads[i], NULL, work, NULL);
    for (int i = 0; i < N; i++) pthread_join(threads[i], NULL);
    assert(count == N);
    return 0;
}
