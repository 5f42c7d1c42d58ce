// A ticket lock in the two halves of one word, in the style of the Linux kernel.
#include <assert.h>
#include <pthread.h>
#include <stdint.h>
#define READ_ONCE(x) __atomic_load_n(&(x), __ATOMIC_RELAXED)
#define smp_store_release(p, v)                                                                    \
    ({                                                                                             \
        __typeof__(*(p)) v_ = (v);                                                                 \
        __atomic_store(p, &v_, __ATOMIC_RELEASE);                                                  \
    })
#define min(a, b)                                                                                  \
    ({                                                                                             \
        __auto_type a_ = (a);                                                                      \
        __auto_type b_ = (b);                                                                      \
        a_ < b_ ? a_ : b_;                                                                         \
    })

typedef union {
    uint32_t all;

    struct {
        uint16_t owner, next;
    };
} __attribute__((aligned(64))) spin_t;

static spin_t l;
static int c;

static inline __attribute__((always_inline)) void lock(spin_t *l) {
    uint16_t me = __atomic_fetch_add(&l->next, 1, __ATOMIC_RELAXED);
    while (__atomic_load_n(&l->owner, __ATOMIC_ACQUIRE) != me) __builtin_ia32_pause();
}

static void *run(void *a) {
    lock(&l);
    int n;
    if (__builtin_add_overflow(c, 1, &n)) __builtin_unreachable();
    c = min(n, 5);
    smp_store_release(&l.owner, READ_ONCE(l.owner) + 1);
    return a;
}

int main(void) {
    pthread_t a, b;
    pthread_create(&a, 0, run, 0);
    pthread_create(&b, 0, run, 0);
    pthread_join(a, 0);
    pthread_join(b, 0);
    assert(c == 2 && l.all == 0x20002);
}
