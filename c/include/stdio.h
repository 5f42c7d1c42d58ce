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
#define BUFSIZ 8192
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
#define vprintf(format, list) printf(format)
#define vfprintf(file, format, list) fprintf(file, format)

int printf(const char *, ...);
int fprintf(FILE *, const char *, ...);

static int setvbuf(FILE *__file, char *__buffer, int __mode, size_t __size) { return 0; }
static void setbuf(FILE *__file, char *__buffer) {}

/* These are refused where they are reached. */
int sprintf(char *, const char *, ...);
int snprintf(char *, size_t, const char *, ...);

#endif
