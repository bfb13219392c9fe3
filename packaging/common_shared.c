// TG03A's COMMON blocks for the shared library.
//
// Linkers disagree on whether a program that declares a block gets our initial values, so LP is set
// when the library is loaded. That must spare a program's own BLOCK DATA, even one that sets LP to 0.
// Our blocks are padded to tell the two apart: a declaration grows to our size, and a definition
// keeps its own.
//
// Needs INTEGER, BLOCK and TWIN (the two names).

#define _GNU_SOURCE
#include <dlfcn.h>
#include <link.h>
#include <stddef.h>

enum { PADDED_LENGTH = 4 };

INTEGER BLOCK[PADDED_LENGTH] __attribute__((aligned(64)));
INTEGER TWIN[PADDED_LENGTH] __attribute__((aligned(64)));

static void set_default_unit(INTEGER *block) {
#ifdef __GLIBC__
    Dl_info found;
    void *entry = NULL;
    if (dladdr1(block, &found, &entry, RTLD_DL_SYMENT) && entry &&
        ((ElfW(Sym) *)entry)->st_size != PADDED_LENGTH * sizeof(INTEGER))
        return;
#endif
    if (block[0] == 0) block[0] = 6;
}

__attribute__((constructor)) static void set_default_units(void) {
    set_default_unit(BLOCK);
    set_default_unit(TWIN);
}
