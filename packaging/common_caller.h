// Tells the core where a COMMON block is, and what the program has of a Fortran runtime. Only code that
// is linked with the program can know. src/ffi/legacy has the same two structs.
//
// Needs BLOCK and CALLER (two names), and INTEGER.

#include <stddef.h>
#include <stdint.h>

enum { DEFAULT_UNIT = 6 };

typedef void (*any_function)(void);

struct runtime {
    any_function write_line, begin_write, end_write, descriptor_of, put_character;
};

struct caller {
    INTEGER *block;
    void (*find_runtime)(struct runtime *);
};

#ifdef __APPLE__
// Its linker refuses a weak reference that nothing defines.
#include <dlfcn.h>
#define FIND(name) ((any_function)dlsym(RTLD_DEFAULT, #name))
#else
// In data, because MinGW's compiler forgets that a reference from code is weak.
#define FIND(name) ({ static const volatile any_function address = name; address; })
__attribute__((weak)) void knotwork_tg03_write(void), _gfortran_fnum_i4(void), _gfortran_fputc_i4_sub(void),
    _gfortran_st_wait_async(void), _gfortran_st_write(void), _gfortran_st_write_done(void);
#endif

#ifdef _WIN32
#define HIDDEN
#else
#define HIDDEN __attribute__((visibility("hidden")))
#endif

static void find_runtime(struct runtime *found) {
    found->write_line = FIND(knotwork_tg03_write);
    found->descriptor_of = FIND(_gfortran_fnum_i4);
    found->put_character = FIND(_gfortran_fputc_i4_sub);
#ifndef _WIN32
    // WRITE had another layout before gfortran 8, and this routine came with 9. On Windows a program has
    // only the routines that it calls, so there is no telling.
    if (!FIND(_gfortran_st_wait_async)) return;
#endif
    found->begin_write = FIND(_gfortran_st_write);
    found->end_write = FIND(_gfortran_st_write_done);
}

extern INTEGER BLOCK[];
HIDDEN struct caller CALLER = {BLOCK, find_runtime};
