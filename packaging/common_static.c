// A COMMON block for a static library. Compiled once for each part.
//
// The definition is alone in its object file, so that a program's own BLOCK DATA wins. When a program
// only declares the block, some linkers fetch our definition, and others allocate zeros instead.
//
// Needs PROBE (a name), and what common_caller.h needs.

#if defined WANT_DEFINITION

#include <stdint.h>

INTEGER BLOCK[2] __attribute__((aligned(64))) = {6, 0};

#elif defined WANT_PROBE && !defined _WIN32

__attribute__((visibility("hidden"))) int PROBE = 1;

#elif defined WANT_CALLER

#include "common_caller.h"

#ifdef _WIN32
// The linker never fetches it. It puts the blocks that are only declared after all defined zeros.
static char PROBE __attribute__((section(".bss")));
#define MAY_LACK_ITS_VALUES ((uintptr_t)BLOCK > (uintptr_t)&PROBE)
#else
// Declared and defined as the block is, this shows which has happened.
__attribute__((common, visibility("hidden"))) int PROBE;
#define MAY_LACK_ITS_VALUES (PROBE == 0)
#endif

__attribute__((constructor(101))) static void set_default_unit(void) {
    if (MAY_LACK_ITS_VALUES && BLOCK[0] == 0) BLOCK[0] = DEFAULT_UNIT;
}

#endif
