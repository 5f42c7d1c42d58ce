#ifndef __PALISADE_STRING_H
#define __PALISADE_STRING_H

#include <stddef.h>

/* A call of one of these is built in. The bodies serve pointers to them. */
static void *memcpy(void *__to, const void *__from, size_t __n) { return __builtin_memcpy(__to, __from, __n); }
static void *memset(void *__to, int __byte, size_t __n) { return __builtin_memset(__to, __byte, __n); }

static int memcmp(const void *__left, const void *__right, size_t __n) {
    const unsigned char *__a = __left, *__b = __right;
    for (size_t __i = 0; __i < __n; __i++)
        if (__a[__i] != __b[__i]) return __a[__i] - __b[__i];
    return 0;
}

static size_t strlen(const char *__text) {
    size_t __n = 0;
    while (__text[__n]) __n++;
    return __n;
}

static int strncmp(const char *__a, const char *__b, size_t __n) {
    for (size_t __i = 0; __i < __n; __i++) {
        unsigned char __left = __a[__i], __right = __b[__i];
        if (__left != __right || !__left) return __left - __right;
    }
    return 0;
}

static int strcmp(const char *__a, const char *__b) { return strncmp(__a, __b, -1); }

static char *strcpy(char *__to, const char *__from) {
    return __builtin_memcpy(__to, __from, strlen(__from) + 1);
}

static char *strncpy(char *__to, const char *__from, size_t __n) {
    size_t __i = 0;
    for (; __i < __n && __from[__i]; __i++) __to[__i] = __from[__i];
    __builtin_memset(__to + __i, 0, __n - __i);
    return __to;
}

static char *strcat(char *__to, const char *__from) {
    strcpy(__to + strlen(__to), __from);
    return __to;
}

static char *strdup(const char *__text) { return strcpy(__builtin_malloc(strlen(__text) + 1), __text); }

static void *memchr(const void *__bytes, int __byte, size_t __n) {
    for (size_t __i = 0; __i < __n; __i++)
        if (((const char *)__bytes)[__i] == (char)__byte) return (char *)__bytes + __i;
    return 0;
}

static size_t strnlen(const char *__text, size_t __n) {
    const char *__end = memchr(__text, 0, __n);
    return __end ? __end - __text : __n;
}

static char *strchr(const char *__text, int __c) { return memchr(__text, __c, strlen(__text) + 1); }

static char *strrchr(const char *__text, int __c) {
    for (size_t __i = strlen(__text) + 1; __i--;)
        if (__text[__i] == (char)__c) return (char *)__text + __i;
    return 0;
}

static char *strstr(const char *__text, const char *__part) {
    for (size_t __n = strlen(__part); strncmp(__text, __part, __n); __text++)
        if (!*__text) return 0;
    return (char *)__text;
}

static char *strerror(int __number) { return "an error"; }

#endif
