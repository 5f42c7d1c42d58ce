#ifndef __PALISADE_TIME_H
#define __PALISADE_TIME_H

#include <sys/types.h>

struct timespec { time_t tv_sec; long tv_nsec; };

#define CLOCK_REALTIME 0
#define CLOCK_MONOTONIC 1
#define TIME_UTC 1

/* Any thread may be slow at any point, so sleeping adds nothing. */
static int nanosleep(const struct timespec *__time, struct timespec *__left) { return 0; }

/* A verdict must not depend on the clock, so these are refused where they are reached. */
time_t time(time_t *);
int clock_gettime(clockid_t, struct timespec *);
int timespec_get(struct timespec *, int);

#endif
