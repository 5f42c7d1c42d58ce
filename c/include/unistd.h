#ifndef __PALISADE_UNISTD_H
#define __PALISADE_UNISTD_H

#include <sys/types.h>

static unsigned sleep(unsigned __seconds) { return 0; }
static int usleep(useconds_t __time) { return 0; }

#endif
