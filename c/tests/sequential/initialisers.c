#include <assert.h>
#include <string.h>

struct inner { int a[2]; char name[4]; };
struct outer { int first; struct inner inner; union { char c; long l; } either; int last; };

static int grid[][3] = { 1, 2, 3, { 4 }, [3][1] = 5, 6 };
static struct outer flat = { 1, 2, 3, "abc", 4, 5 };
static struct outer named = { .inner.a[1] = 7, 'x', .either.l = -1, .either.c = 1, .first = 2 };
static int range[6] = { [1 ... 3] = 8, 9, [2] = 0 };
static char exact[2] = "ab", open[] = { "ab" };
static struct ring { struct ring *next; } ring = { &ring };
static int *middle = &grid[1][0] + 1, *literal = (int[]){ 3, 4 };
static const char *words[] = { "one", "two" };
static struct inner copied = (struct inner){ { 1, 2 } };
static const int LENGTH = 3;
extern int tentative;
int tentative;
int tentative = 4;

static int next(void) {
    static int calls = 10;
    return calls++;
}

static int (*const table[])(void) = { next, &next };
static int constructed;
__attribute__((constructor)) static void construct(void) { constructed = 1; }

int main(int count, char **arguments) {
    assert(count == 1 && arguments[0][0] && !arguments[1] && constructed);
    assert(sizeof grid == 48 && grid[1][0] == 4 && grid[1][1] == 0 && grid[3][2] == 6);
    assert(flat.inner.a[1] == 3 && flat.inner.name[2] == 'c' && flat.either.c == 4 && flat.last == 5);
    assert(named.inner.name[0] == 'x' && named.either.c == 1 && named.first == 2);
    assert(range[1] == 8 && range[2] == 0 && range[4] == 9 && exact[1] == 'b' && sizeof open == 3);
    assert(ring.next == &ring && middle[-1] == 4 && 1[literal] == 4 && strlen(words[1]) == 3);
    assert(copied.a[1] == 2 && tentative == 4);
    assert(table[0]() == 10 && (*table[1])() == 11);

    struct outer local = { count, copied, .last = { 2 } };
    struct ring own = { &own };
    int fixed[LENGTH], varying[count + 1], zeros[3] = { 0 };
    fixed[2] = varying[1] = 5;
    assert(local.inner.a[0] == 1 && local.either.l == 0 && local.last == 2 && own.next == &own);
    assert(sizeof fixed == 12 && fixed[2] + varying[1] + zeros[2] == 10);
    struct { double mean; int count; } statistics = { 0 };
    const int labelled = ({ here: statistics.count; });
    assert(labelled == 0);
    int *made = &(int){ count };
    assert(++*made == 2);
}
