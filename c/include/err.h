#ifndef __PALISADE_ERR_H
#define __PALISADE_ERR_H

#define warn(...) ((void)__builtin_printf(__VA_ARGS__))
#define warnx(...) warn(__VA_ARGS__)
#define err(status, ...) (warn(__VA_ARGS__), __builtin_exit(status))
#define errx(status, ...) err(status, __VA_ARGS__)

#endif
