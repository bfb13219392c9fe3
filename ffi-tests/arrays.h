// Arrays whose misuse is caught at once. Needs _DEFAULT_SOURCE.

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

// Ends at an unmapped page, so that one element too many is a crash.
static inline void *fenced(size_t bytes) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE), room = (bytes + page - 1) / page * page;
    char *start = mmap(NULL, room + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    mprotect(start + room, page, PROT_NONE);
    return start + room - bytes;
}

// A fenced copy that cannot be written, like a Fortran literal.
static inline const void *frozen(const void *source, size_t bytes) {
    char *copy = memcpy(fenced(bytes), source, bytes);
    size_t skipped = (uintptr_t)copy % (size_t)sysconf(_SC_PAGESIZE);
    mprotect(copy - skipped, bytes + skipped, PROT_READ);
    return copy;
}

#define ROOM(type, count) ((type *)fenced((count) * sizeof(type)))
#define FIXED(type, ...) ((const type *)frozen((type[]){__VA_ARGS__}, sizeof((type[]){__VA_ARGS__})))
#define INT(value) FIXED(int32_t, value)
