#include <assert.h>
#include <stdalign.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct padded { char a; long b; short c; };
struct __attribute__((packed)) tight { char a; long b; };
struct line { alignas(64) int a; int b __attribute__((aligned(128))); };
struct flexible { int length; long items[]; };
struct anonymous { int tag; union { int whole; struct { short low, high; }; }; };
struct bits { char a; unsigned b : 3, c : 12; int d : 4, : 0, e : 30; long f : 40; _Bool g : 1; };

_Static_assert(sizeof(struct padded) == 24 && offsetof(struct padded, c) == 16, "");
_Static_assert(sizeof(struct tight) == 9 && sizeof(struct line) == 256, "");
_Static_assert(sizeof(struct flexible) == 8 && offsetof(struct anonymous, high) == 6, "");
_Static_assert(sizeof(struct bits) == 16 && alignof(struct bits) == 8, "");

#pragma pack(push, 2)
struct paired { char a; long b; int c : 30, d : 10; };
#pragma pack(pop)
struct after { char a; long b; };
_Static_assert(sizeof(struct paired) == 16 && offsetof(struct paired, b) == 2, "");
_Static_assert(alignof(struct paired) == 2 && sizeof(struct after) == 16, "");

typedef struct { int x, y; } point;
struct link { struct link *next; };
struct item { int value; struct link link; };
#define container_of(address, type, member) ((type *)((char *)(address) - offsetof(type, member)))

static point flipped(point p) {
    int x = p.x;
    p.x = p.y;
    p.y = x;
    return p;
}

static struct bits shared = { 1, 7, 0xabc, -3, .f = -1 };

int main(void) {
    point a = { 1, 2 }, b = flipped(a), c, partial;
    assert(a.x == 1 && b.x == 2 && flipped(flipped(b)).y == 1);
    assert((c = a).y == 2 && (a.x ? b : c).x == 2 && ({ point d = { 5, 6 }; d; }).y == 6);
    a = flipped(a);
    partial.x = 3;
    c = partial;
    assert(a.x == 2 && a.y == 1 && c.x == 3);

    struct anonymous it = { .whole = 0x00020001 };
    assert(it.low == 1 && it.high == 2 && ((unsigned char *)&it.whole)[2] == 2);

    struct item item = { 9 };
    assert(container_of(&item.link, struct item, link)->value == 9);
    uintptr_t tagged = (uintptr_t)&item | 1;
    assert(((struct item *)(tagged & ~1ul))->value == 9);

    struct flexible *list = calloc(1, sizeof *list + 2 * sizeof(long));
    list->items[1] += 4;
    assert(list->items[0] == 0 && list->items[1] == 4 && &list->items[2] - list->items == 2);
    free(list);
    free(NULL);

    memset(&a, 0xff, sizeof a);
    assert(((point *)memcpy(&b, &a, sizeof a.x))->x == -1 && b.y == 1 && memcmp(&a, &b, 4) == 0);

    char text[8];
    assert(atoi(strcpy(text, " -12x")) == -12 && strncpy(text, "ab", 4)[3] == 0 && text[4] == 'x');

    struct bits own;
    own.b = 9 + c.x;
    own.d = 7;
    assert(own.b == 4 && own.b - 5 < 0 && ++own.d == -8 && (own.c = 0x1fff - c.x) == 0xffc && own.b == 4);
    assert(shared.b == 7 && shared.c == 0xabc && shared.d == -3 && shared.e == 0 && shared.f == -1);
    shared.g = 2;
    assert(shared.g == 1 && shared.f-- == -1 && shared.f == -2 && shared.a == 1);
}
