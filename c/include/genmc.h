#ifndef __PALISADE_GENMC_H
#define __PALISADE_GENMC_H

/* What tests written for GenMC use. Its hints to the search change no meaning, and do nothing. */

#include <pthread.h>
#include <stdbool.h>

typedef pthread_t __VERIFIER_thread_t;

void __VERIFIER_assume(bool);

/* These are refused where they are reached. */
typedef struct __hazard { void *__protected; } __VERIFIER_hp_t;
__VERIFIER_hp_t *__VERIFIER_hp_alloc(void);
int __VERIFIER_nondet_int(void);

#define __VERIFIER_spawn(start, argument) __palisade_spawn(start, (void *)(argument))
#define __VERIFIER_spawn_symmetric(start, argument, like) __VERIFIER_spawn(start, argument)
#define __VERIFIER_join(thread) __palisade_join(thread)
#define __VERIFIER_join_symmetric(thread) ((void)__palisade_join(thread))

#define __VERIFIER_local_write(write) do { write; } while (0)
#define __VERIFIER_final_write(write) do { write; } while (0)
#define __VERIFIER_helped_CAS(exchange) do { exchange; } while (0)
#define __VERIFIER_helping_CAS(exchange) do { exchange; } while (0)
#define __VERIFIER_final_CAS(exchange) (exchange)
#define __VERIFIER_confirming_CAS(exchange) (exchange)
#define __VERIFIER_confirming_read(read) (read)
#define __VERIFIER_speculative_read(read) (read)
#define __VERIFIER_optional(code) do { if (__palisade_either()) { code; __VERIFIER_assume(0); } } while (0)

#endif
