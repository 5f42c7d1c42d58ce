#include <assert.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

#define HAS_TYPE(value, type) _Static_assert(_Generic(value, type: 1, default: 0), #value)

HAS_TYPE(2147483648, long);
HAS_TYPE(0x80000000, unsigned);
HAS_TYPE(1u + 1L, long);
HAS_TYPE(1ul + 1LL, unsigned long long);
HAS_TYPE((char)1 + (unsigned short)1, int);
HAS_TYPE('a', int);
HAS_TYPE(1 << 1L, int);
HAS_TYPE(1 ? 1u : -1, unsigned);
HAS_TYPE(sizeof 1, unsigned long);
HAS_TYPE((char)1, char);

enum colour { RED, GREEN = 5, BLUE, TOP = 1 << 31 };
enum __attribute__((packed)) small { ONE = 1 };
_Static_assert(BLUE == 6 && TOP < 0 && sizeof(enum colour) == 4 && sizeof(enum small) == 1, "");

int main(void) {
    int minus = -7, two = 2;
    unsigned one = 1;
    assert(minus / two == -3 && minus % two == -1 && minus >> 1 == -4 && !(minus < one));
    assert(one - two == UINT_MAX && -one == UINT_MAX && ~one == UINT_MAX - 1);

    uint8_t byte = 255;
    assert(byte + 1 == 256 && ++byte == 0 && (byte -= 2) == 254 && ~byte == -255);
    signed char small = 127;
    assert(small++ == 127 && small == -128 && (char)200 == -56 && '\377' == -1);
    short half = minus;
    assert((unsigned short)half == 65529 && (uint64_t)half == UINT64_MAX - 6);

    uint64_t wide = UINT64_MAX;
    assert(wide / 3 == 0x5555555555555555 && wide >> 63 == 1 && wide * wide == 1 && wide > one);
    assert((int)wide == -1 && wide % 10 == 5);

    assert((1 << 31) == INT_MIN && (~0 << 4) == -16 && (0xffffffffLL << 32) < 0);

    bool flag = 256;
    flag += 1;
    assert(flag == 1 && (flag--, !flag) && (bool)&flag);
    assert(0b101 == 5 && 017 == 15 && '\x41' == 'A' && L'é' == 233 && sizeof "é" == 3);

    assert(__builtin_popcount(minus) == 30 && __builtin_popcountll(wide) == 64);
    assert(__builtin_clz(one) == 31 && __builtin_clzl(two) == 62 && __builtin_ctz(two * 4) == 3);
    assert(__builtin_ffs(0) == 0 && __builtin_ffs(two) == 2 && __builtin_parity(7) == 1);
    assert(__builtin_bswap32(0x01020304) == 0x04030201 && __builtin_bswap16(one) == 256);
    assert(__builtin_expect(two, 0) == 2 && __builtin_constant_p(3 * 4));
}
