// Atomic structures, bytes, pointers and booleans, by calls and by operators.
#include <assert.h>
#include <stdatomic.h>
#include <stdint.h>
#include <string.h>
#include <threads.h>

typedef struct {
    uint16_t lo, hi;
} pair;

typedef union {
    pair p;
    uint32_t w;
} u;

static _Atomic pair ap;
static _Atomic uint8_t bits[2];
static _Atomic(int *) cur;
static int arr[3];
static atomic_bool b;
static _Atomic signed char sc = 127;

static int run(void *a) {
    int id = *(int *)a;
    pair o = atomic_load(&ap), n;
    do {
        n = o;
        id ? n.hi++ : n.lo++;
    } while (!atomic_compare_exchange_strong(&ap, &o, n));
    bits[id] |= 0x80 >> id;
    *atomic_fetch_add(&cur, 1) = id + 1;
    b ^= 1;
    sc++;
    return 0;
}

int main(void) {
    thrd_t t[2];
    int ids[] = {0, 1};
    cur = arr;
    for (int i = 0; i < 2; i++) thrd_create(&t[i], run, &ids[i]);
    for (int i = 0; i < 2; i++) thrd_join(t[i], NULL);
    u x = {.p = ap};
    assert(x.w == 0x10001 && bits[1] == 64 && arr[0] + arr[1] == 3 && !b && sc == -127 &&
           cur - arr == 2);
}
