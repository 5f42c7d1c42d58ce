#ifndef __PALISADE_PTHREAD_H
#define __PALISADE_PTHREAD_H

#include <errno.h>
#include <sched.h>

/* Threads. Their attributes change nothing that a program can see. */

typedef unsigned long pthread_t;
typedef struct { int __nothing; } pthread_attr_t, pthread_condattr_t, pthread_barrierattr_t, pthread_rwlockattr_t;

enum { PTHREAD_CREATE_JOINABLE, PTHREAD_CREATE_DETACHED };
enum { PTHREAD_PROCESS_PRIVATE, PTHREAD_PROCESS_SHARED };

static int pthread_create(pthread_t *__handle, const pthread_attr_t *__attributes,
                          void *(*__start)(void *), void *__argument) {
    *__handle = __palisade_spawn(__start, __argument);
    return 0;
}

static int pthread_join(pthread_t __handle, void **__result) {
    void *__value = __palisade_join(__handle);
    if (__result) *__result = __value;
    return 0;
}

static void pthread_exit(void *__value) { __palisade_halt(__value); }
static pthread_t pthread_self(void) { return __palisade_self(); }
static int pthread_equal(pthread_t __a, pthread_t __b) { return __a == __b; }
static int pthread_detach(pthread_t __handle) { return 0; }
static int pthread_yield(void) { return 0; }
static int pthread_attr_init(pthread_attr_t *__attributes) { return 0; }
static int pthread_attr_destroy(pthread_attr_t *__attributes) { return 0; }
static int pthread_attr_setdetachstate(pthread_attr_t *__attributes, int __state) { return 0; }
static int pthread_attr_setstacksize(pthread_attr_t *__attributes, size_t __size) { return 0; }

#include <palisade/mutex.h>
#include <palisade/condition.h>
#include <palisade/barrier.h>
#include <palisade/rwlock.h>
#include <palisade/specific.h>

#endif
