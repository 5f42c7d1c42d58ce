#ifndef __PALISADE_PALISADE_MUTEX_H
#define __PALISADE_PALISADE_MUTEX_H

/* Mutexes, spin locks and `pthread_once`. Part of <pthread.h>. */

enum {
    PTHREAD_MUTEX_NORMAL,
    PTHREAD_MUTEX_RECURSIVE,
    PTHREAD_MUTEX_ERRORCHECK,
    PTHREAD_MUTEX_DEFAULT = PTHREAD_MUTEX_NORMAL
};

typedef struct { int __kind; } pthread_mutexattr_t;

/* A normal mutex is its word alone. The other kinds count how often they are held, and are in a
 * list of their holder's. No other thread reads that, so polling under one is still waiting. */
typedef struct __mutex { int __word, __kind; struct __mutex *__next; unsigned long __depth; } pthread_mutex_t;

static _Thread_local pthread_mutex_t *__held;

#define PTHREAD_MUTEX_INITIALIZER { 0 }
#define PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP { 0, PTHREAD_MUTEX_RECURSIVE }

static int pthread_mutexattr_init(pthread_mutexattr_t *__it) { return __it->__kind = 0; }
static int pthread_mutexattr_destroy(pthread_mutexattr_t *__it) { return 0; }

static int pthread_mutexattr_settype(pthread_mutexattr_t *__it, int __kind) {
    __it->__kind = __kind;
    return 0;
}

static int pthread_mutex_init(pthread_mutex_t *__mutex, const pthread_mutexattr_t *__attributes) {
    __mutex->__word = 0;
    __mutex->__kind = __attributes ? __attributes->__kind : PTHREAD_MUTEX_NORMAL;
    return 0;
}

/* A thread that uses the mutex afterwards, or at the same time, finds it marked or races. */
static int pthread_mutex_destroy(pthread_mutex_t *__mutex) {
    if (__mutex->__word) __palisade_fail("a mutex is destroyed while it is held");
    __mutex->__kind = -1;
    return 0;
}

static int __mutex_kind(pthread_mutex_t *__mutex) {
    int __kind = __mutex->__kind;
    if (__kind < 0) __palisade_fail("a mutex is used after it is destroyed");
    return __kind;
}

/* The link of this thread's list that leads to the mutex, or else the null one at its end. */
static pthread_mutex_t **__mutex_link(pthread_mutex_t *__mutex) {
    pthread_mutex_t **__link = &__held;
    while (*__link && *__link != __mutex) __link = &(*__link)->__next;
    return __link;
}

static int __mutex_is_mine(pthread_mutex_t *__mutex) { return *__mutex_link(__mutex) != 0; }

static void __mutex_make_mine(pthread_mutex_t *__mutex) {
    __mutex->__next = __held;
    __mutex->__depth = 1;
    __held = __mutex;
}

static int pthread_mutex_lock(pthread_mutex_t *__mutex) {
    int __kind = __mutex_kind(__mutex);
    if (__kind && __mutex_is_mine(__mutex))
        return __kind == PTHREAD_MUTEX_RECURSIVE ? (__mutex->__depth++, 0) : EDEADLK;
    __palisade_lock(&__mutex->__word);
    if (__kind) __mutex_make_mine(__mutex);
    return 0;
}

static int pthread_mutex_trylock(pthread_mutex_t *__mutex) {
    int __kind = __mutex_kind(__mutex);
    if (__kind == PTHREAD_MUTEX_RECURSIVE && __mutex_is_mine(__mutex)) return __mutex->__depth++, 0;
    if (!__palisade_try_lock(&__mutex->__word)) return EBUSY;
    if (__kind) __mutex_make_mine(__mutex);
    return 0;
}

static int pthread_mutex_timedlock(pthread_mutex_t *__mutex, const struct timespec *__deadline) {
    return pthread_mutex_trylock(__mutex) ? ETIMEDOUT : 0;
}

static int pthread_mutex_unlock(pthread_mutex_t *__mutex) {
    if (__mutex_kind(__mutex)) {
        if (!__mutex_is_mine(__mutex)) return EPERM;
        if (--__mutex->__depth) return 0;
        pthread_mutex_t **__link = __mutex_link(__mutex);
        *__link = __mutex->__next;
    }
    __palisade_unlock(&__mutex->__word);
    return 0;
}

typedef int pthread_spinlock_t;

static int pthread_spin_init(pthread_spinlock_t *__lock, int __shared) { return *__lock = 0; }
static int pthread_spin_destroy(pthread_spinlock_t *__lock) { return 0; }
static int pthread_spin_lock(pthread_spinlock_t *__lock) { return __palisade_lock(__lock), 0; }
static int pthread_spin_trylock(pthread_spinlock_t *__lock) { return __palisade_try_lock(__lock) ? 0 : EBUSY; }
static int pthread_spin_unlock(pthread_spinlock_t *__lock) { return __palisade_unlock(__lock), 0; }

/* 0 at first, 1 while the routine runs, and then 2. */
typedef int pthread_once_t;

#define PTHREAD_ONCE_INIT 0

static int pthread_once(pthread_once_t *__once, void (*__routine)(void)) {
    int __seen = 0;
    if (__atomic_compare_exchange_n(__once, &__seen, 1, 0, __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
        __routine();
        __atomic_store_n(__once, 2, __ATOMIC_RELEASE);
    } else {
        while (__atomic_load_n(__once, __ATOMIC_ACQUIRE) != 2) {}
    }
    return 0;
}

#endif
