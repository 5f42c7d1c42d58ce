#ifndef __PALISADE_PALISADE_BARRIER_H
#define __PALISADE_PALISADE_BARRIER_H

/* Barriers. Part of <pthread.h>.
 *
 * The last to arrive publishes the end of the round. Waiters read nothing else, so they learn
 * nothing of what a faster thread does in the next round. */

typedef struct { unsigned __count, __arrived, __rounds; } pthread_barrier_t;

#define PTHREAD_BARRIER_SERIAL_THREAD (-1)

static int pthread_barrier_init(pthread_barrier_t *__barrier, const pthread_barrierattr_t *__attributes,
                                unsigned __count) {
    if (!__count) return EINVAL;
    __barrier->__count = __count;
    __barrier->__arrived = 0;
    __barrier->__rounds = 0;
    return 0;
}

static int pthread_barrier_destroy(pthread_barrier_t *__barrier) { return 0; }

static int pthread_barrier_wait(pthread_barrier_t *__barrier) {
    unsigned __count = __barrier->__count;
    if (!__count) __palisade_fail("a barrier is used before it is initialised");
    unsigned __before = __atomic_fetch_add(&__barrier->__arrived, 1, __ATOMIC_ACQ_REL);
    if (__before % __count == __count - 1) {
        __atomic_fetch_add(&__barrier->__rounds, 1, __ATOMIC_RELEASE);
        return PTHREAD_BARRIER_SERIAL_THREAD;
    }
    while (__atomic_load_n(&__barrier->__rounds, __ATOMIC_ACQUIRE) <= __before / __count) {}
    return 0;
}

#endif
