#ifndef __PALISADE_IMMINTRIN_H
#define __PALISADE_IMMINTRIN_H

#define _mm_pause() ((void)0)

#endif
