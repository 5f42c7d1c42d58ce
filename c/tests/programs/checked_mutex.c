// Polling under a mutex that knows its holder.
#include <assert.h>
#include <pthread.h>
#include <stdbool.h>
static pthread_mutex_t m;
static bool done;
static int data;

static void *run(void *a) {
    data = 1;
    pthread_mutex_lock(&m);
    done = true;
    pthread_mutex_unlock(&m);
    return a;
}

int main(void) {
    pthread_mutexattr_t at;
    pthread_mutexattr_init(&at);
    pthread_mutexattr_settype(&at, PTHREAD_MUTEX_ERRORCHECK);
    pthread_mutex_init(&m, &at);
    pthread_t t;
    pthread_create(&t, 0, run, 0);
    for (bool seen = false; !seen;) {
        if (pthread_mutex_trylock(&m) == 0) {
            seen = done;
            pthread_mutex_unlock(&m);
        }
    }
    assert(data);
    pthread_join(t, 0);
}
