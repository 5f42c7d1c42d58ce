#ifndef __PALISADE_ALLOCA_H
#define __PALISADE_ALLOCA_H

#include <stddef.h>

void *alloca(size_t);

#endif
