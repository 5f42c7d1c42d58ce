#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

typedef int number;
#define maximum(a, b) ({ __auto_type left = (a); __typeof__(b) right = (b); left > right ? left : right; })
#define first_even(list) \
    ({ __label__ found; int at = 0; for (;; at++) if (list[at] % 2 == 0) goto found; found: at; })

static int classify(long n) {
    int sum = 0;
    switch (n) {
        int inside;
    case -1: return -1;
    case 0: sum++;
    default: inside = 10, sum += *&inside; break;
    case 2 ... 4:
        switch (n) { case 3: sum = 3; }
        sum += 100;
    }
    return sum;
}

/* Duff's device. */
static int count(int n) {
    int done = 0, turns = (n + 2) / 3;
    switch (n % 3) {
    case 0: do { done++;
    case 2: done++;
    case 1: done++; } while (--turns);
    }
    return done;
}

static int jumps(int n) {
    int steps = 0;
    if (n) goto inside;
again:
    steps += 10;
    {
        int kept[1];
    inside:
        kept[0] = n--;
        if (kept[0] > 0) goto again;
    }
    return steps;
}

static int closed;
static void close_it(int *it) { closed = closed * 10 + *it; }

static int cleaned(void) {
    __attribute__((cleanup(close_it))) int outer = 1;
    for (int i = 2;; i++) {
        int inner __attribute__((cleanup(close_it))) = i;
        if (i == 2) continue;
        if (i == 4) return closed;
    }
}

static int factorial(int n) { return n ? n * factorial(n - 1) : 1; }
static int early(int n) { return 1 + ({ if (n) return 7; 2; }); }
static void bump(int *n) { ++*n; }
static int bumped(int n) { bump(&n); return n; }
static void say(const char *format, ...) { va_list list; va_start(list, format); vprintf(format, list); va_end(list); }
static double unreached(double x) { return x * 0.5; }

int main(void) {
    assert(classify(-1) == -1 && classify(0) == 11 && classify(9) == 10 && classify(3) == 103);
    assert(count(7) == 7 && count(9) == 9 && jumps(2) == 20 && jumps(0) == 10);
    assert(factorial(5) == 120 && early(1) == 7 && early(0) == 3 && bumped(1) == 2);

    assert(cleaned() == 23 && closed == 2341);

    int sum = 0, list[] = { 1, 3, 4 }, unused;
    for (int i = 0; i < 500; i++) {
        if (i % 2) continue;
        if (i > 400) break;
        int i = 1;
        sum += i;
    }
    do { if (sum) continue; sum = -1; } while (0);
    assert(sum == 201 && maximum(sum++, 3) == 201 && (sum ?: 1) == 202);
    assert(first_even(list) == 2 && first_even((list + 1)) == 1);
    {
        number number = 2;
        assert(number * number == 4 && sizeof(number++) == 4 && number == 2);
    }
    (void)unused;
    __asm__ __volatile__("" ::: "memory");
    say("", sum++);
    printf("%.0s", (sum++, ""));
    assert(sum == 204);
}
