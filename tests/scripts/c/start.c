#include <assert.h>

#include "small.h"

struct mixed { char tag; long wide[2]; int *to; };
union either { int whole; char part; };

static int row[40] = { [1] = 5, [30] = -2 };
static struct mixed both_ends[2] = { [1] = { 'x', { 0, 9 }, &row[30] } };
static const int primes[2] = { 2, 3 };
static union either overlaid = { 1 };
static char *member = &overlaid.part;
static long *past_a_field = &both_ends[0].wide[2];

static int tenth(void) { return successor(9); }
static void spoil(void) { *(int *)&primes[1] = 4; }

int main(void) {
    assert(row[0] == 0 && row[1] == 5 && row[29] == 0 && row[39] == 0);
    assert(both_ends[0].wide[1] == 0 && both_ends[1].tag == 'x' && both_ends[1].wide[1] == 9);
    assert(*both_ends[1].to == -2 && primes[1] == 3);
    return calls;
}
