#ifndef __PALISADE_THREADS_H
#define __PALISADE_THREADS_H

#include <pthread.h>

typedef pthread_t thrd_t;
typedef pthread_mutex_t mtx_t;
typedef pthread_cond_t cnd_t;
typedef pthread_once_t once_flag;
typedef pthread_key_t tss_t;
typedef void (*tss_dtor_t)(void *);
typedef int (*thrd_start_t)(void *);

enum { thrd_success, thrd_busy, thrd_error, thrd_nomem, thrd_timedout };
enum { mtx_plain, mtx_recursive, mtx_timed };

#define thread_local _Thread_local
#define ONCE_FLAG_INIT 0

static int thrd_create(thrd_t *__handle, thrd_start_t __start, void *__argument) {
    *__handle = __palisade_spawn(__start, __argument);
    return thrd_success;
}

static int thrd_join(thrd_t __handle, int *__result) {
    int __value = (long)__palisade_join(__handle);
    if (__result) *__result = __value;
    return thrd_success;
}

static void thrd_exit(int __value) { __palisade_halt(__value); }
static thrd_t thrd_current(void) { return __palisade_self(); }
static int thrd_equal(thrd_t __a, thrd_t __b) { return __a == __b; }
static int thrd_detach(thrd_t __handle) { return thrd_success; }
static void thrd_yield(void) {}
static int thrd_sleep(const struct timespec *__time, struct timespec *__left) { return 0; }
static void call_once(once_flag *__flag, void (*__routine)(void)) { pthread_once(__flag, __routine); }

#define tss_create(key, destructor) (pthread_key_create(key, destructor) ? thrd_error : thrd_success)
static void tss_delete(tss_t __key) {}
static void *tss_get(tss_t __key) { return pthread_getspecific(__key); }
static int tss_set(tss_t __key, void *__value) { return pthread_setspecific(__key, __value); }

static int mtx_init(mtx_t *__mutex, int __kind) {
    pthread_mutex_init(__mutex, 0);
    __mutex->__kind = __kind & mtx_recursive ? PTHREAD_MUTEX_RECURSIVE : PTHREAD_MUTEX_NORMAL;
    return thrd_success;
}

static void mtx_destroy(mtx_t *__mutex) { pthread_mutex_destroy(__mutex); }
static int mtx_lock(mtx_t *__mutex) { return pthread_mutex_lock(__mutex); }
static int mtx_trylock(mtx_t *__mutex) { return pthread_mutex_trylock(__mutex) ? thrd_busy : thrd_success; }
static int mtx_unlock(mtx_t *__mutex) { return pthread_mutex_unlock(__mutex) ? thrd_error : thrd_success; }

static int mtx_timedlock(mtx_t *__mutex, const struct timespec *__deadline) {
    return pthread_mutex_trylock(__mutex) ? thrd_timedout : thrd_success;
}

static int cnd_init(cnd_t *__condition) { return pthread_cond_init(__condition, 0); }
static void cnd_destroy(cnd_t *__condition) { pthread_cond_destroy(__condition); }
static int cnd_signal(cnd_t *__condition) { return pthread_cond_signal(__condition); }
static int cnd_broadcast(cnd_t *__condition) { return pthread_cond_broadcast(__condition); }
static int cnd_wait(cnd_t *__condition, mtx_t *__mutex) { return pthread_cond_wait(__condition, __mutex); }

static int cnd_timedwait(cnd_t *__condition, mtx_t *__mutex, const struct timespec *__deadline) {
    return pthread_cond_timedwait(__condition, __mutex, __deadline) ? thrd_timedout : thrd_success;
}

#endif
