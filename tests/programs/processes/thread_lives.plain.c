#include <pthread.h>

int plain_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*routine)(void *)) {
    return pthread_create(thread, attributes, routine, NULL);
}
