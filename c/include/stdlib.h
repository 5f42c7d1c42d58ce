#ifndef __PALISADE_STDLIB_H
#define __PALISADE_STDLIB_H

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

static long atol(const char *__text) {
    while (*__text == ' ' || *__text >= '\t' && *__text <= '\r') __text++;
    long __sign = *__text == '-' ? -1 : 1, __n = 0;
    if (*__text == '-' || *__text == '+') __text++;
    for (; *__text >= '0' && *__text <= '9'; __text++) __n = __n * 10 + __sign * (*__text - '0');
    return __n;
}

static int atoi(const char *__text) { return atol(__text); }

void *realloc(void *, size_t);
int rand(void);

#endif
