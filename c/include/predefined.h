/* What is defined before the first line of every file. */

#define __STDC__ 1
#define __STDC_VERSION__ 201112L
#define __STDC_HOSTED__ 1
#define __PALISADE__ 1
#define __GNUC__ 9
#define __GNUC_MINOR__ 0
#define __GNUC_PATCHLEVEL__ 0
#define __DATE__ "Jan  1 1970"
#define __TIME__ "00:00:00"
#define __has_attribute(name) 1
#define __has_c_attribute(name) 0
#define __has_extension(name) 0
#define __has_feature(name) 0

#define __LP64__ 1
#define _LP64 1
#define __CHAR_BIT__ 8
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__
#define __SIZEOF_SHORT__ 2
#define __SIZEOF_INT__ 4
#define __SIZEOF_LONG__ 8
#define __SIZEOF_LONG_LONG__ 8
#define __SIZEOF_POINTER__ 8
#define __SIZEOF_SIZE_T__ 8
#define __SCHAR_MAX__ 127
#define __SHRT_MAX__ 32767
#define __INT_MAX__ 2147483647
#define __LONG_MAX__ 9223372036854775807L
#define __LONG_LONG_MAX__ 9223372036854775807LL
#define __SIZE_MAX__ 18446744073709551615UL
#define __SIZE_TYPE__ unsigned long
#define __PTRDIFF_TYPE__ long
#define __INTPTR_TYPE__ long
#define __UINTPTR_TYPE__ unsigned long

typedef __int128 __int128_t;
typedef unsigned __int128 __uint128_t;

/* The arguments of `main`. */
static char __program[] = "main", *__arguments[] = { __program, 0 }, *__environment[] = { 0 };

/* The `__atomic` and `__sync` functions that can be said with the others. */

#define __ATOMIC_RELAXED 0
#define __ATOMIC_CONSUME 1
#define __ATOMIC_ACQUIRE 2
#define __ATOMIC_RELEASE 3
#define __ATOMIC_ACQ_REL 4
#define __ATOMIC_SEQ_CST 5

#define __atomic_load(object, to, order) ((void)(*(to) = __atomic_load_n(object, order)))
#define __atomic_store(object, from, order) __atomic_store_n(object, *(from), order)
#define __atomic_exchange(object, from, to, order) \
    ((void)(*(to) = __atomic_exchange_n(object, *(from), order)))
#define __atomic_compare_exchange(object, expected, from, weak, success, failure) \
    __atomic_compare_exchange_n(object, expected, *(from), weak, success, failure)
#define __atomic_test_and_set(object, order) \
    (__atomic_exchange_n((unsigned char *)(object), 1, order) != 0)
#define __atomic_clear(object, order) __atomic_store_n((unsigned char *)(object), 0, order)
#define __atomic_always_lock_free(size, object) ((size) <= 8)
#define __atomic_is_lock_free(size, object) ((size) <= 8)

#define __sync_fetch_and_add(object, value, ...) __atomic_fetch_add(object, value, 5)
#define __sync_add_and_fetch(object, value, ...) __atomic_add_fetch(object, value, 5)
#define __sync_fetch_and_sub(object, value, ...) __atomic_fetch_sub(object, value, 5)
#define __sync_sub_and_fetch(object, value, ...) __atomic_sub_fetch(object, value, 5)
#define __sync_fetch_and_and(object, value, ...) __atomic_fetch_and(object, value, 5)
#define __sync_and_and_fetch(object, value, ...) __atomic_and_fetch(object, value, 5)
#define __sync_fetch_and_or(object, value, ...) __atomic_fetch_or(object, value, 5)
#define __sync_or_and_fetch(object, value, ...) __atomic_or_fetch(object, value, 5)
#define __sync_fetch_and_xor(object, value, ...) __atomic_fetch_xor(object, value, 5)
#define __sync_xor_and_fetch(object, value, ...) __atomic_xor_fetch(object, value, 5)
#define __sync_fetch_and_nand(object, value, ...) __atomic_fetch_nand(object, value, 5)
#define __sync_nand_and_fetch(object, value, ...) __atomic_nand_fetch(object, value, 5)
#define __sync_fetch_and_min(object, value) __atomic_fetch_min((int *)(object), value, 5)
#define __sync_fetch_and_max(object, value) __atomic_fetch_max((int *)(object), value, 5)
#define __sync_fetch_and_umin(object, value) __atomic_fetch_min((unsigned *)(object), value, 5)
#define __sync_fetch_and_umax(object, value) __atomic_fetch_max((unsigned *)(object), value, 5)
#define __sync_lock_test_and_set(object, value, ...) __atomic_exchange_n(object, value, 2)
#define __sync_lock_release(object, ...) __atomic_store_n(object, 0, 3)
#define __sync_synchronize() __atomic_thread_fence(5)

/* Hints and traps. */

#define __builtin_ia32_pause() ((void)0)
#define __builtin_assume_aligned(address, ...) ((void *)(address))
#define __builtin_unreachable() __palisade_fail("`__builtin_unreachable` is reached")
#define __builtin_trap() __palisade_fail("`__builtin_trap` is reached")

/* Arithmetic that tells whether its exact result fits. */

#define __is_signed(x) ((__typeof__(x))-1 < 0)
#define __checked(operator, a, b, result) \
    __overflows(operator, a, __is_signed(a), b, __is_signed(b), result, __is_signed(*(result)), sizeof *(result))
#define __builtin_add_overflow(a, b, result) __checked('+', a, b, result)
#define __builtin_sub_overflow(a, b, result) __checked('-', a, b, result)
#define __builtin_mul_overflow(a, b, result) __checked('*', a, b, result)

/* It works on signs and magnitudes, since no type is wide enough. */
static _Bool __overflows(char __operator, unsigned long __a, _Bool __a_sign, unsigned long __b, _Bool __b_sign,
                         void *__result, _Bool __is_signed_result, int __size) {
    if (__a_sign &= __a >> 63) __a = -__a;
    if (__b_sign &= __b >> 63) __b = -__b;
    __b_sign ^= __operator == '-';
    _Bool __sign = __a_sign, __carry = 0;
    unsigned long __n;
    if (__operator == '*') __n = __a * __b, __carry = __a && __n / __a != __b, __sign ^= __b_sign;
    else if (__a_sign == __b_sign) __n = __a + __b, __carry = __n < __a;
    else if (__a >= __b) __n = __a - __b;
    else __n = __b - __a, __sign = __b_sign;
    unsigned long __bits = __sign ? -__n : __n, __most = -1UL >> 64 - 8 * __size + __is_signed_result;
    if (__size == 1) *(unsigned char *)__result = __bits;
    else if (__size == 2) *(unsigned short *)__result = __bits;
    else if (__size == 4) *(unsigned *)__result = __bits;
    else *(unsigned long *)__result = __bits;
    return __carry || __n > (!__sign ? __most : __is_signed_result ? __most + 1 : 0);
}

/* Counting and moving bits. */

#define __builtin_popcount(x) __builtin_popcountl((unsigned)(x))
#define __builtin_popcountll(x) __builtin_popcountl(x)
#define __builtin_parity(x) (__builtin_popcount(x) & 1)
#define __builtin_parityl(x) (__builtin_popcountl(x) & 1)
#define __builtin_parityll(x) (__builtin_popcountl(x) & 1)
#define __builtin_clz(x) (__builtin_clzl((unsigned)(x)) - 32)
#define __builtin_clzll(x) __builtin_clzl(x)
#define __builtin_ctz(x) __builtin_ctzl((unsigned)(x))
#define __builtin_ctzll(x) __builtin_ctzl(x)
#define __builtin_ffs(x) __builtin_ffsl((unsigned)(x))
#define __builtin_ffsll(x) __builtin_ffsl(x)
#define __builtin_bswap16(x) ((unsigned short)(__builtin_bswap64(x) >> 48))
#define __builtin_bswap32(x) ((unsigned)(__builtin_bswap64(x) >> 32))

static int __builtin_popcountl(unsigned long x) {
    x -= x >> 1 & 0x5555555555555555;
    x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
    return (x + (x >> 4) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
}

static int __builtin_clzl(unsigned long x) {
    if (!x) __palisade_fail("the leading zeros of 0 are counted, which is undefined");
    x |= x >> 1, x |= x >> 2, x |= x >> 4, x |= x >> 8, x |= x >> 16, x |= x >> 32;
    return __builtin_popcountl(~x);
}

static int __builtin_ctzl(unsigned long x) {
    if (!x) __palisade_fail("the trailing zeros of 0 are counted, which is undefined");
    return __builtin_popcountl(~x & x - 1);
}

static int __builtin_ffsl(unsigned long x) { return x ? __builtin_ctzl(x) + 1 : 0; }

static unsigned long __builtin_bswap64(unsigned long x) {
    x = (x & 0x00ff00ff00ff00ff) << 8 | (x >> 8 & 0x00ff00ff00ff00ff);
    x = (x & 0x0000ffff0000ffff) << 16 | (x >> 16 & 0x0000ffff0000ffff);
    return x << 32 | x >> 32;
}
