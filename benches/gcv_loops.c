// The timing loop for SPLDER, which is too short to drive from Python.

#include <stdint.h>

// Simbody's takes the stride of C as well, which knotwork's ignores.
typedef double splder_fn(const int32_t *, const int32_t *, const int32_t *, const double *, const double *,
                         const double *, int32_t *, double *, int);

// Each call gets the L of the one before, as callers pass it.
void loop_splder(splder_fn *splder, int32_t derivative, int32_t m, int32_t n, const double *x, const double *c,
                 int count, const double *at, double *out) {
    double q[12];
    int32_t l = 1;
    for (int i = 0; i < count; i++) out[i] = splder(&derivative, &m, &n, &at[i], x, c, &l, q, 1);
}
