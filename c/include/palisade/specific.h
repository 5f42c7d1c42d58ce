#ifndef __PALISADE_PALISADE_SPECIFIC_H
#define __PALISADE_PALISADE_SPECIFIC_H

/* Values of which each thread has its own, under keys. Part of <pthread.h>. */

typedef unsigned pthread_key_t;

#define PTHREAD_KEYS_MAX 128

static unsigned __keys;
static _Thread_local void *__specifics[PTHREAD_KEYS_MAX];

static int __key_create(pthread_key_t *__key) {
    *__key = __atomic_fetch_add(&__keys, 1, __ATOMIC_RELAXED);
    return *__key < PTHREAD_KEYS_MAX ? 0 : EAGAIN;
}

/* With a null destructor the condition is a constant, and the refusal is dropped. */
#define pthread_key_create(key, destructor) \
    ((destructor) ? __palisade_refuse("a destructor for a key") : __key_create(key))

static int pthread_key_delete(pthread_key_t __key) { return 0; }
static void *pthread_getspecific(pthread_key_t __key) { return __specifics[__key]; }

static int pthread_setspecific(pthread_key_t __key, const void *__value) {
    __specifics[__key] = (void *)__value;
    return 0;
}

#endif
