// N threads each push a value and pop one.
#include <assert.h>
#include <pthread.h>

#include "../../proofs/c/treiber_stack.h"

#ifndef N
#define N 4
#endif

static ts_stack stack;

static void *work(void *arg) {
    ts_push(&stack, 1);
    assert(ts_pop(&stack)->value == 1);
    return arg;
}

int main(void) {
    pthread_t threads[N];
    for (int i = 0; i < N; i++) pthread_create(&threads[i], NULL, work, NULL);
    for (int i = 0; i < N; i++) pthread_join(threads[i], NULL);
    assert(ts_pop(&stack) == NULL);
    return 0;
}
