#ifndef __PALISADE_SCHED_H
#define __PALISADE_SCHED_H

#include <time.h>

static int sched_yield(void) { return 0; }

#endif
