#ifndef __PALISADE_PALISADE_RWLOCK_H
#define __PALISADE_PALISADE_RWLOCK_H

/* Locks for readers and writers. Part of <pthread.h>. */

/* The number of readers, or -1 for a writer. */
typedef struct { int __holders; } pthread_rwlock_t;

#define PTHREAD_RWLOCK_INITIALIZER { 0 }

static int pthread_rwlock_init(pthread_rwlock_t *__lock, const pthread_rwlockattr_t *__attributes) {
    return __lock->__holders = 0;
}

static int pthread_rwlock_destroy(pthread_rwlock_t *__lock) {
    if (__lock->__holders) __palisade_fail("a lock is destroyed while it is held");
    return 0;
}

static int pthread_rwlock_tryrdlock(pthread_rwlock_t *__lock) {
    int __seen = 0;
    while (!__atomic_compare_exchange_n(&__lock->__holders, &__seen, __seen + 1, 0, __ATOMIC_ACQUIRE,
                                        __ATOMIC_RELAXED))
        if (__seen < 0) return EBUSY;
    return 0;
}

static int pthread_rwlock_trywrlock(pthread_rwlock_t *__lock) {
    int __seen = 0;
    return __atomic_compare_exchange_n(&__lock->__holders, &__seen, -1, 0, __ATOMIC_ACQUIRE,
                                       __ATOMIC_RELAXED) ? 0 : EBUSY;
}

static int pthread_rwlock_rdlock(pthread_rwlock_t *__lock) {
    while (pthread_rwlock_tryrdlock(__lock)) {}
    return 0;
}

static int pthread_rwlock_wrlock(pthread_rwlock_t *__lock) {
    while (pthread_rwlock_trywrlock(__lock)) {}
    return 0;
}

static int pthread_rwlock_unlock(pthread_rwlock_t *__lock) {
    int __seen = -1;
    if (__atomic_compare_exchange_n(&__lock->__holders, &__seen, 0, 0, __ATOMIC_RELEASE, __ATOMIC_RELAXED))
        return 0;
    if (!__seen) __palisade_fail("a lock is released while it is not held");
    __atomic_fetch_sub(&__lock->__holders, 1, __ATOMIC_RELEASE);
    return 0;
}

#endif
