#ifndef __PALISADE_STDLIB_H
#define __PALISADE_STDLIB_H

#include <errno.h>
#include <sys/types.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1

/* A call of one of these is built in. The bodies serve pointers to them. */
static void *malloc(size_t __size) { return __builtin_malloc(__size); }
static void *calloc(size_t __count, size_t __size) { return __builtin_calloc(__count, __size); }
static void free(void *__object) { __builtin_free(__object); }
static void abort(void) { __builtin_abort(); }

static int posix_memalign(void **__result, size_t __alignment, size_t __size) {
    *__result = __builtin_aligned_alloc(__alignment, __size);
    return 0;
}

static int abs(int __n) { return __n < 0 ? -__n : __n; }
static long labs(long __n) { return __n < 0 ? -__n : __n; }
static long long llabs(long long __n) { return __n < 0 ? -__n : __n; }

/* `main` is run with no arguments and an empty environment. */
static char *getenv(const char *__name) { return 0; }

/* The number at `__text`. Past `__most`, or below 0 past `__least`, it is that bound instead. */
static unsigned long __number(const char *__text, char **__end, int __base, unsigned long __most,
                              unsigned long __least) {
    const char *__at = __text, *__last = __text;
    while (*__at == ' ' || *__at >= '\t' && *__at <= '\r') __at++;
    _Bool __is_negative = *__at == '-', __is_past = 0;
    if (*__at == '-' || *__at == '+') __at++;
    if (*__at == '0' && (__at[1] | 32) == 'x' && (!__base || __base == 16))
        __last = __at + 1, __at += 2, __base = 16;
    if (!__base) __base = *__at == '0' ? 8 : 10;
    unsigned long __n = 0, __bound = __is_negative ? __least : __most;
    for (;; __last = ++__at) {
        int __c = *__at, __letter = (__c | 32) - 'a';
        int __digit = __c >= '0' && __c <= '9' ? __c - '0' : __letter >= 0 ? __letter + 10 : __base;
        if (__digit >= __base) break;
        __is_past |= __n > (__bound - __digit) / __base;
        __n = __n * __base + __digit;
    }
    if (__end) *__end = (char *)__last;
    if (__is_past) errno = ERANGE;
    return __is_past ? __bound : __is_negative ? -__n : __n;
}

static long strtol(const char *__text, char **__end, int __base) {
    return __number(__text, __end, __base, __LONG_MAX__, __LONG_MAX__ + 1UL);
}

static unsigned long strtoul(const char *__text, char **__end, int __base) {
    return __number(__text, __end, __base, -1, -1);
}

static long long strtoll(const char *__text, char **__end, int __base) { return strtol(__text, __end, __base); }
static unsigned long long strtoull(const char *__text, char **__end, int __base) { return strtoul(__text, __end, __base); }
static long atol(const char *__text) { return strtol(__text, 0, 10); }
static long long atoll(const char *__text) { return atol(__text); }
static int atoi(const char *__text) { return atol(__text); }

/* An insertion sort. C leaves the order of equal elements open, and here they keep theirs. */
static void qsort(void *__row, size_t __count, size_t __size, int (*__compare)(const void *, const void *)) {
    for (size_t __i = 1; __i < __count; __i++)
        for (char *__at = __row + __i * __size; __at != __row && __compare(__at - __size, __at) > 0; __at -= __size) {
            char __spare[__size];
            __builtin_memcpy(__spare, __at, __size);
            __builtin_memcpy(__at, __at - __size, __size);
            __builtin_memcpy(__at - __size, __spare, __size);
        }
}

static void *bsearch(const void *__key, const void *__row, size_t __count, size_t __size,
                     int (*__compare)(const void *, const void *)) {
    for (size_t __low = 0; __low < __count;) {
        size_t __middle = __low + (__count - __low) / 2;
        int __order = __compare(__key, __row + __middle * __size);
        if (!__order) return (void *)__row + __middle * __size;
        if (__order < 0) __count = __middle;
        else __low = __middle + 1;
    }
    return 0;
}

/* These are refused where they are reached. */
void *realloc(void *, size_t);
int rand(void);

#endif
