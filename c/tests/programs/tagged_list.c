// An intrusive list whose links are integers with a tag in their lowest bit.
#include <assert.h>
#include <pthread.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#define container_of(p, T, m) ((T *)((char *)(p) - offsetof(T, m)))
#define likely(x) __builtin_expect(!!(x), 1)

struct link {
    _Atomic(uintptr_t) next;
};

struct item {
    int key;
    alignas(64) struct link link;
    char name[];
};
static struct link head;

static void *ins(void *k) {
    struct item *it = aligned_alloc(64, sizeof *it + 64);
    it->key = (intptr_t)k;
    it->name[0] = 'x';
    uintptr_t old = atomic_load(&head.next);
    do atomic_init(&it->link.next, old & ~(uintptr_t)1);
    while (!likely(atomic_compare_exchange_weak(&head.next, &old, (uintptr_t)&it->link | 1)));
    return NULL;
}

int main(void) {
    pthread_t t[2];
    for (intptr_t i = 0; i < 2; i++) pthread_create(t + i, 0, ins, (void *)(i + 1));
    for (int i = 0; i < 2; i++) pthread_join(t[i], 0);
    int sum = 0;
    for (uintptr_t p = head.next & ~1ul; p;) {
        struct item *it = container_of(p, struct item, link);
        assert((uintptr_t)it % 64 == 0);
        sum += it->key;
        p = it->link.next;
        free(it);
    }
    assert(sum == 3);
}
