// Arrays whose misuse is caught at once. Needs _DEFAULT_SOURCE.

#include <stdint.h>
#include <string.h>

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
// Left over from 16-bit pointers, and too useful as names.
#undef NEAR
#undef near
#undef far

enum { NO_ACCESS = PAGE_NOACCESS, READ_ONLY = PAGE_READONLY };
static inline size_t page_size(void) { return 4096; }
static inline char *new_pages(size_t bytes) { return VirtualAlloc(NULL, bytes, MEM_COMMIT, PAGE_READWRITE); }
static inline void protect(void *start, size_t bytes, int access) { VirtualProtect(start, bytes, access, &(DWORD){0}); }
#else
#include <sys/mman.h>
#include <unistd.h>

enum { NO_ACCESS = PROT_NONE, READ_ONLY = PROT_READ };
static inline size_t page_size(void) { return (size_t)sysconf(_SC_PAGESIZE); }
static inline char *new_pages(size_t bytes) {
    return mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}
static inline void protect(void *start, size_t bytes, int access) { mprotect(start, bytes, access); }
#endif

// The bytes left between an array and its fence. With 4, no array of doubles is aligned.
static size_t fence_gap;

// Ends at an unmapped page, so that one element too many is a crash.
static inline void *fenced(size_t bytes) {
    size_t page = page_size(), room = (bytes + fence_gap + page - 1) / page * page;
    char *start = new_pages(room + page);
    protect(start + room, page, NO_ACCESS);
    return start + room - fence_gap - bytes;
}

// A fenced copy that cannot be written, like a Fortran literal.
static inline const void *frozen(const void *source, size_t bytes) {
    char *copy = memcpy(fenced(bytes), source, bytes);
    size_t skipped = (uintptr_t)copy % page_size();
    protect(copy - skipped, bytes + skipped, READ_ONLY);
    return copy;
}

#define ROOM(type, count) ((type *)fenced((count) * sizeof(type)))
#define FIXED(type, ...) ((const type *)frozen((type[]){__VA_ARGS__}, sizeof((type[]){__VA_ARGS__})))
#define INT(value) FIXED(int32_t, value)
