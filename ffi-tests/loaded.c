// The library loaded at run time, as by Python, R or Julia. Usage: loaded [memory|reload] LIBRARY

#define _GNU_SOURCE
#include <dlfcn.h>
#include <knotwork.h>
#include <pthread.h>
#include <sys/resource.h>

static __typeof__(knotwork_smooth) *smooth;
static __typeof__(knotwork_last_error) *last_error;
#define knotwork_last_error last_error
#include "check.h"

static const double x[] = {0, 1, 2, 3, 4}, y[] = {0, 1, 0, 1, 0};

static void *load(const char *path) {
    void *library = dlopen(path, RTLD_NOW);
    if (!library) puts(dlerror()), exit(1);
    *(void **)&smooth = dlsym(library, "knotwork_smooth");
    *(void **)&last_error = dlsym(library, "knotwork_last_error");
    return library;
}

// More than the library has spare messages for.
enum { THREADS = 24 };
static pthread_barrier_t all_here;

// The last error of each starts empty. They stay alive together, so that none inherits another's.
static void *fail_without_memory(void *unused) {
    knotwork_spline *spline;
    CHECK(*last_error() == '\0');
    pthread_barrier_wait(&all_here);
    pthread_barrier_wait(&all_here);
    CHECK(smooth(5, x, y, NULL, NULL, &spline) == KNOTWORK_OUT_OF_MEMORY);
    SAYS("out of memory");
    pthread_barrier_wait(&all_here);
    return unused;
}

static void memory(const char *path) {
    pthread_t threads[THREADS];
    knotwork_spline *spline;
    load(path);
    pthread_barrier_init(&all_here, NULL, THREADS + 1);
    for (int i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, fail_without_memory, NULL) == 0);
    pthread_barrier_wait(&all_here);

    // Below what is already in use, so that nothing more can be mapped.
    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){1 << 20, 1 << 20}) == 0);
    for (size_t size = 1 << 20; size >= 8; size = size > 2048 ? size / 2 : size - 8)
        for (void *volatile block = &size; block;) block = malloc(size);

    CHECK(smooth(5, x, y, NULL, NULL, &spline) == KNOTWORK_OUT_OF_MEMORY);
    SAYS("knotwork_smooth: out of memory");
    CHECK(smooth(5, x, NULL, NULL, NULL, &spline) == KNOTWORK_INVALID_ARGUMENT);
    SAYS("y is NULL");
    pthread_barrier_wait(&all_here);
    pthread_barrier_wait(&all_here);
    for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
}

// More often than there are keys for threads.
static void reload(const char *path) {
    for (int round = 0; round < 1100; round++) {
        knotwork_spline *spline;
        void *library = load(path);
        CHECK(smooth(5, x, NULL, NULL, NULL, &spline) == KNOTWORK_INVALID_ARGUMENT);
        dlclose(library);
    }
    load(path);
    CHECK(pthread_key_create(&(pthread_key_t){0}, NULL) == 0);
}

int main(int argc, char **argv) {
    if (argc != 3) return 1;
    setvbuf(stdout, NULL, _IONBF, 0);
    if (!strcmp(argv[1], "memory")) memory(argv[2]);
    else if (!strcmp(argv[1], "reload")) reload(argv[2]);
    else return 1;
    puts("ok");
    return 0;
}
