#ifndef __PALISADE_PALISADE_CONDITION_H
#define __PALISADE_PALISADE_CONDITION_H

/* Condition variables. Part of <pthread.h>.
 *
 * A waiter sets a bit of its own, and sleeps until a signal clears it. All of this is relaxed, so
 * only the mutex orders anything. */

typedef struct { unsigned long __sleepers, __tickets; } pthread_cond_t;

#define PTHREAD_COND_INITIALIZER { 0 }

static int pthread_condattr_init(pthread_condattr_t *__attributes) { return 0; }
static int pthread_condattr_destroy(pthread_condattr_t *__attributes) { return 0; }

static int pthread_cond_init(pthread_cond_t *__condition, const pthread_condattr_t *__attributes) {
    __condition->__sleepers = 0;
    __condition->__tickets = 0;
    return 0;
}

static int pthread_cond_destroy(pthread_cond_t *__condition) {
    if (__condition->__sleepers) __palisade_fail("a condition variable is destroyed while a thread waits on it");
    return 0;
}

static int pthread_cond_wait(pthread_cond_t *__condition, pthread_mutex_t *__mutex) {
    unsigned long __bit = 0;
    if (!__palisade_wake_early()) {
        __bit = 1UL << __atomic_fetch_add(&__condition->__tickets, 1, __ATOMIC_RELAXED) % 48;
        __atomic_fetch_or(&__condition->__sleepers, __bit, __ATOMIC_RELAXED);
    }
    pthread_mutex_unlock(__mutex);
    if (__bit)
        while (__atomic_load_n(&__condition->__sleepers, __ATOMIC_RELAXED) & __bit) {}
    return pthread_mutex_lock(__mutex);
}

/* Time may run out at any moment. Such a waiter takes one of the top bits, and puts it back. */
static int pthread_cond_timedwait(pthread_cond_t *__condition, pthread_mutex_t *__mutex,
                                  const struct timespec *__deadline) {
    unsigned long __bit = 1UL << 48;
    while (__atomic_fetch_or(&__condition->__sleepers, __bit, __ATOMIC_RELAXED) & __bit) __bit <<= 1;
    pthread_mutex_unlock(__mutex);
    __bit &= __atomic_fetch_and(&__condition->__sleepers, ~__bit, __ATOMIC_RELAXED);
    pthread_mutex_lock(__mutex);
    return __bit && !__palisade_wake_early() ? ETIMEDOUT : 0;
}

static int pthread_cond_broadcast(pthread_cond_t *__condition) {
    __atomic_exchange_n(&__condition->__sleepers, 0, __ATOMIC_RELAXED);
    return 0;
}

/* Wakes any one sleeper. If another signal takes that one first, it picks again. */
static int pthread_cond_signal(pthread_cond_t *__condition) {
    unsigned long __sleepers = __atomic_fetch_or(&__condition->__sleepers, 0, __ATOMIC_RELAXED);
    while (__sleepers) {
        unsigned long __rest = __sleepers;
        while (__rest & __rest - 1 && __palisade_either()) __rest &= __rest - 1;
        unsigned long __bit = __rest & -__rest;
        __sleepers = __atomic_fetch_and(&__condition->__sleepers, ~__bit, __ATOMIC_RELAXED);
        if (__sleepers & __bit) break;
    }
    return 0;
}

#endif
