#ifndef __PALISADE_SEMAPHORE_H
#define __PALISADE_SEMAPHORE_H

#include <errno.h>

typedef struct { unsigned __value; } sem_t;

static int sem_init(sem_t *__semaphore, int __shared, unsigned __value) {
    __semaphore->__value = __value;
    return 0;
}

static int sem_destroy(sem_t *__semaphore) { return 0; }

static int sem_post(sem_t *__semaphore) {
    __atomic_fetch_add(&__semaphore->__value, 1, __ATOMIC_RELEASE);
    return 0;
}

static int __sem_take(sem_t *__semaphore) {
    unsigned __seen = __atomic_load_n(&__semaphore->__value, __ATOMIC_RELAXED);
    while (__seen)
        if (__atomic_compare_exchange_n(&__semaphore->__value, &__seen, __seen - 1, 0, __ATOMIC_ACQUIRE,
                                        __ATOMIC_RELAXED))
            return 1;
    return 0;
}

static int sem_trywait(sem_t *__semaphore) { return __sem_take(__semaphore) ? 0 : (errno = EAGAIN, -1); }

static int sem_wait(sem_t *__semaphore) {
    while (!__sem_take(__semaphore)) {}
    return 0;
}

#endif
