#ifndef __PALISADE_STDALIGN_H
#define __PALISADE_STDALIGN_H

#define alignas _Alignas
#define alignof _Alignof

#endif
