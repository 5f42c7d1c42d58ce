#ifndef __PALISADE_SIGNAL_H
#define __PALISADE_SIGNAL_H

typedef int sig_atomic_t;
typedef struct { unsigned long __signals[16]; } sigset_t;

#endif
