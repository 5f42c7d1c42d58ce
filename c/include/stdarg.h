#ifndef __PALISADE_STDARG_H
#define __PALISADE_STDARG_H

/* A function may take and pass on further arguments, as a logger does. Reading one is refused. */
typedef __builtin_va_list va_list;

#define va_start(list, ...) ((void)0)
#define va_end(list) ((void)0)
#define va_copy(to, from) ((void)0)
#define va_arg(list, type) __builtin_va_arg(list, type)

#endif
