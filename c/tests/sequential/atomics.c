#include <assert.h>
#include <limits.h>
#include <stdatomic.h>

static int loaded(atomic_int *object, memory_order order) { return atomic_load_explicit(object, order); }

int main(void) {
    atomic_int n = ATOMIC_VAR_INIT(INT_MAX);
    assert(atomic_fetch_add(&n, 1) == INT_MAX && n == INT_MIN && atomic_exchange(&n, 6) == INT_MIN);
    assert(atomic_fetch_and(&n, 3) == 6 && atomic_fetch_or(&n, 8) == 2 && atomic_fetch_xor(&n, 1) == 10);
    assert(n++ == 11 && --n == 11 && (n *= 3) == 33 && (n >>= 1) == 16 && (n -= 6) == 10);
    assert(loaded(&n, memory_order_acquire) == 10);

    int expected = 1, in_memory[1] = { 1 };
    assert(!atomic_compare_exchange_strong(&n, &expected, 2) && expected == 10);
    assert(atomic_compare_exchange_strong(&n, &expected, 2) && n == 2);
    assert(!atomic_compare_exchange_strong(&n, in_memory, 3) && in_memory[0] == 2);
    while (!atomic_compare_exchange_weak(&n, in_memory, 3)) {}
    assert(n == 3);

    long list[4];
    long *_Atomic cursor = list;
    assert(++cursor == list + 1 && (cursor += 2) == list + 3);

    atomic_flag flag = ATOMIC_FLAG_INIT;
    assert(!atomic_flag_test_and_set(&flag) && atomic_flag_test_and_set(&flag));
    atomic_flag_clear(&flag);
    assert(!atomic_flag_test_and_set(&flag));

    unsigned char byte = 250, seen, next = 9;
    assert(__atomic_add_fetch(&byte, 10, __ATOMIC_RELAXED) == 4 && __sync_sub_and_fetch(&byte, 5) == 255);
    assert(__atomic_nand_fetch(&byte, 15, __ATOMIC_RELAXED) == 240 && byte == 240);
    assert(__sync_val_compare_and_swap(&byte, 240, 1) == 240 && !__sync_bool_compare_and_swap(&byte, 0, 2));
    __atomic_exchange(&byte, &next, &seen, __ATOMIC_ACQ_REL);
    assert(seen == 1 && __sync_lock_test_and_set(&byte, 1) == 9);
    __sync_lock_release(&byte);
    __sync_synchronize();
    assert(byte == 0);

    struct tagged { short index; int tag; } first = { 1, 2 }, second = { 3, 4 };
    _Atomic struct tagged top;
    atomic_init(&top, second);
    top = first;
    struct tagged old = top;
    assert(atomic_compare_exchange_strong(&top, &old, second) && atomic_load(&top).tag == 4);
    assert(!atomic_compare_exchange_strong(&top, &old, first) && old.index == 3);
    assert(atomic_exchange(&top, first).index == 3);

    long *bytewise = list;
    assert(__atomic_add_fetch(&bytewise, 8, __ATOMIC_SEQ_CST) == list + 1);
}
