#ifndef __PALISADE_STDNORETURN_H
#define __PALISADE_STDNORETURN_H

#define noreturn _Noreturn

#endif
