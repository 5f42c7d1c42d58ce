#ifndef __PALISADE_CTYPE_H
#define __PALISADE_CTYPE_H

/* The locale is always "C". */
static int isdigit(int __c) { return __c >= '0' && __c <= '9'; }
static int islower(int __c) { return __c >= 'a' && __c <= 'z'; }
static int isupper(int __c) { return __c >= 'A' && __c <= 'Z'; }
static int isalpha(int __c) { return islower(__c) || isupper(__c); }
static int isalnum(int __c) { return isalpha(__c) || isdigit(__c); }
static int isxdigit(int __c) { return isdigit(__c) || (__c | 32) >= 'a' && (__c | 32) <= 'f'; }
static int isblank(int __c) { return __c == ' ' || __c == '\t'; }
static int isspace(int __c) { return __c == ' ' || __c >= '\t' && __c <= '\r'; }
static int iscntrl(int __c) { return __c >= 0 && __c < ' ' || __c == 127; }
static int isprint(int __c) { return __c >= ' ' && __c <= '~'; }
static int isgraph(int __c) { return __c > ' ' && __c <= '~'; }
static int ispunct(int __c) { return isgraph(__c) && !isalnum(__c); }
static int tolower(int __c) { return isupper(__c) ? __c + 32 : __c; }
static int toupper(int __c) { return islower(__c) ? __c - 32 : __c; }

#endif
