#ifndef __PALISADE_STDIO_H
#define __PALISADE_STDIO_H

#include <stdarg.h>
#include <sys/types.h>

/* Printing computes its arguments, and does nothing more. */
typedef struct __file FILE;

#define stdin ((FILE *)0)
#define stdout ((FILE *)0)
#define stderr ((FILE *)0)
#define EOF (-1)
#define vprintf(format, list) printf(format)
#define vfprintf(file, format, list) fprintf(file, format)

int printf(const char *, ...);
int fprintf(FILE *, const char *, ...);

#endif
