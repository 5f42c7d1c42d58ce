// The parts of the library that need no threads.
#include <assert.h>
#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int compare(const void *a, const void *b) { return *(const short *)a - *(const short *)b; }

static void numbers(void) {
    char *end;
    assert(strtol("  -12x", &end, 10) == -12 && *end == 'x');
    assert(strtol("0x1F", NULL, 0) == 31 && strtol("017", NULL, 0) == 15 && strtol("z", NULL, 36) == 35);
    assert(strtoul("0xg", &end, 16) == 0 && *end == 'x');
    assert(strtol(" +", &end, 10) == 0 && *end == ' ');
    errno = 0;
    assert(strtoul("-1", NULL, 10) == ULONG_MAX && strtol("-9223372036854775808", NULL, 10) == LONG_MIN);
    assert(errno == 0 && strtoll("9223372036854775808", NULL, 10) == LLONG_MAX && errno == ERANGE);
    assert(strtoull("99999999999999999999", NULL, 10) == ULLONG_MAX && atoi("\t42 ") == 42);
}

static void sorting(void) {
    short row[] = { 300, -1, 7, 7, 0 }, key = 7;
    qsort(row, 5, sizeof *row, compare);
    assert(row[0] == -1 && row[1] == 0 && row[3] == 7 && row[4] == 300);
    assert(*(short *)bsearch(&key, row, 5, sizeof *row, compare) == 7);
    key = 8;
    assert(!bsearch(&key, row, 5, sizeof *row, compare));
}

static void strings(void) {
    char joined[8] = "a:", *copy = strdup("b:c");
    assert(!strcmp(strcat(joined, copy), "a:b:c") && strnlen(joined, 3) == 3);
    assert(strchr(joined, ':') == joined + 1 && strrchr(joined, ':') == joined + 3);
    assert(strchr(joined, 0) == joined + 5 && !strchr(joined, 'd') && !memchr(joined, 'c', 4));
    assert(strstr(joined, ":c") == joined + 3 && strstr(joined, "") == joined && !strstr(copy, "cc"));
    assert(isxdigit('F') && !isxdigit('g') && ispunct('_') && toupper('q') == 'Q' && !isprint(EOF));
    free(copy);
}

static void overflows(void) {
    int n;
    unsigned char byte;
    long wide;
    unsigned long size;
    assert(!__builtin_add_overflow(INT_MAX, -1, &n) && n == INT_MAX - 1);
    assert(__builtin_add_overflow(INT_MAX, 1, &n) && n == INT_MIN);
    assert(__builtin_sub_overflow(0u, 1, &byte) && byte == 255);
    assert(!__builtin_sub_overflow(0u, 1, &n) && n == -1);
    assert(!__builtin_sub_overflow(-1, LONG_MIN, &wide) && wide == LONG_MAX);
    assert(__builtin_mul_overflow(LONG_MIN, -1, &wide) && !__builtin_mul_overflow(LONG_MIN, -1, &size));
    assert(__builtin_mul_overflow(1ul << 32, 1ul << 32, &size) && size == 0);
    assert(__builtin_add_overflow(ULONG_MAX, 1, &size) && !__builtin_mul_overflow(-3, 0, &size));
}

int main(int count, char **arguments) {
    setvbuf(stdout, NULL, _IONBF, 0);
    if (count > 1) errx(2, "`%s` is not expected", arguments[1]);
    numbers(), sorting(), strings(), overflows();
}
