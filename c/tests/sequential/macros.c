#include <assert.h>
#include <string.h>

#define TEXT(...) #__VA_ARGS__
#define EXPANDED(...) TEXT(__VA_ARGS__)
#define BECOMES(text, ...) assert(strcmp(EXPANDED(__VA_ARGS__), text) == 0)

#define self self + 1
#define ping pong
#define pong ping
#define twice(f, x) f(f(x))
#define wrap(x) [x]
#define later wrap
#define glue(a, b) a##b
#define glue3(a, b, c) a ## b ## c
#define nothing
#define defer(f) f nothing
#define again(...) __VA_ARGS__
#define call(f, ...) f(0, ##__VA_ARGS__)
#define optional(...) f(0 __VA_OPT__(,) __VA_ARGS__)
#define named(first, rest...) rest:first
#define none() empty
#define tail(a) a*head
#define head(a) tail(a)
#define LONG_NA\
ME 7

#if defined self && !defined(missing) && -1 < 0 && -1 > 0u && 'a' == 97 && (0 && 1 / 0) == 0
#define BRANCH 1
#elif 1 / 0
#else
#error it's skipped
#endif

#if 0
#if whatever ( "
#else
#unknown
#endif
#elif 0xffffffff + 1 == 0x100000000 && __has_include(<stdint.h>) && !__has_include("absent.h")
#define WIDE 1
#endif

#define SAVED 1
#pragma push_macro("SAVED")
#undef SAVED
#define SAVED 2
_Pragma("pop_macro(\"SAVED\")")

#define HEADER <limits.h>
#include HEADER

int main(void) <%
    BECOMES("self + 1", self);
    BECOMES("ping pong", ping pong);
    BECOMES("[[1]]", twice(wrap, 1));
    BECOMES("[2] wrap", later(2) later);
    BECOMES("self1 a b 12 +=", glue(self, 1) glue(a,) glue(,b) glue3(1,,2) glue(+,=));
    BECOMES("[3]", again(defer(wrap)(3)));
    BECOMES("g(0) g(0,1)", call(g) call(g,1));
    BECOMES("f(0 , 1)", optional(1));
    BECOMES("2, 3:1", named(1, 2, 3));
    BECOMES("empty", none());
    BECOMES("2*9*head", tail(2)(9));
    BECOMES("\"a\\n\" '\"' x y", "a\n"   '"' x/* gap */y);
    assert(again(
#ifdef missing
        0
#else
        1
#endif
    ));
    assert(LONG_NAME == 7 && BRANCH && WIDE && SAVED == 1 && CHAR_BIT == 8);
    int first = __COUNTER__, second = __COUNTER__;
    assert(second == first + 1);
#line 500 "other.c"
    assert(__LINE__ == 500 && strcmp(__FILE__, "other.c") == 0 && strcmp(__func__, "main") == 0);
%>
