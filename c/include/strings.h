#ifndef __PALISADE_STRINGS_H
#define __PALISADE_STRINGS_H

#include <stddef.h>

static int ffs(int __n) { return __builtin_ffs(__n); }
static int ffsl(long __n) { return __builtin_ffsl(__n); }
static void bzero(void *__to, size_t __n) { __builtin_memset(__to, 0, __n); }

#endif
