// TG03A's COMMON blocks for the static library. Compiled once for each part.
//
// Each block is alone in its object file, so that a program's own BLOCK DATA wins. When a program
// only declares the block, GNU ld fetches our definition, but lld and gold allocate zeros instead.
// A probe, declared and defined in the same way, shows which has happened.
//
// Needs INTEGER, BLOCK and TWIN (the two names).

#if defined WANT_BLOCK
INTEGER BLOCK[2] __attribute__((aligned(64))) = {6, 0};
#elif defined WANT_TWIN
INTEGER TWIN[2] __attribute__((aligned(64))) = {6, 0};
#elif defined WANT_PROBE
__attribute__((visibility("hidden"))) int knotwork_common_probe = 1;
#elif defined WANT_CONSTRUCTOR
extern INTEGER BLOCK[2], TWIN[2];
__attribute__((common, visibility("hidden"))) int knotwork_common_probe;

__attribute__((constructor(101))) static void set_default_units(void) {
    if (knotwork_common_probe) return;
    if (BLOCK[0] == 0) BLOCK[0] = 6;
    if (TWIN[0] == 0) TWIN[0] = 6;
}
#endif
