// A COMMON block for a shared library. LP starts at 6, unless the program's own BLOCK DATA sets it,
// even to 0. Needs what common_caller.h needs.

#define _GNU_SOURCE
#include "common_caller.h"

#if defined _WIN32

// Only for a program that loads the DLL by name. One that links with it has the block of common_static.c.
INTEGER BLOCK[2] __attribute__((aligned(64))) = {DEFAULT_UNIT, 0};

#elif defined __APPLE__

#define QUOTE(name) #name
#define NAME_OF(symbol) QUOTE(symbol)

INTEGER BLOCK[2] __attribute__((aligned(64))) = {DEFAULT_UNIT, 0};

// A program that declares the block has one of its own, which no reference of ours is bound to.
__attribute__((constructor)) static void adopt_the_programs_block(void) {
    INTEGER *first = dlsym(RTLD_DEFAULT, NAME_OF(BLOCK));
    if (first) CALLER.block = first;
    if (CALLER.block[0] == 0) CALLER.block[0] = DEFAULT_UNIT;
}

#else

#include <dlfcn.h>
#include <link.h>
#include <stdbool.h>

// Linkers disagree on whether a program that declares the block gets our initial values, so LP is set
// when the library is loaded. Our block has an odd size and an odd alignment, to tell a declaration from
// BLOCK DATA: the linker gives a declaration our size or, under -flto, at least our alignment. More than
// a page would make chance rarer still, but splits the data segment, and valgrind then finds no symbols.
enum { ODD_LENGTH = 4, ODD_ALIGNMENT = 4096 };

INTEGER BLOCK[ODD_LENGTH] __attribute__((aligned(ODD_ALIGNMENT)));

static bool has_block_data(void) {
#ifdef __GLIBC__
    Dl_info found;
    void *entry = NULL;
    if (!dladdr1(BLOCK, &found, &entry, RTLD_DL_SYMENT) || !entry) return false;
    const ElfW(Sym) *symbol = entry;
    return symbol->st_size != sizeof BLOCK && symbol->st_value % ODD_ALIGNMENT != 0;
#else
    return false;
#endif
}

__attribute__((constructor)) static void set_default_unit(void) {
    if (BLOCK[0] == 0 && !has_block_data()) BLOCK[0] = DEFAULT_UNIT;
}

#endif
