#ifndef __PALISADE_SCHED_H
#define __PALISADE_SCHED_H

#include <time.h>

typedef struct { unsigned long __processors[16]; } cpu_set_t;

static int sched_yield(void) { return 0; }

#endif
