// FITPACK from C, in whichever dialect is defined. Each array is only as long as the documentation
// says is used.

#define _DEFAULT_SOURCE
#include <knotwork_fitpack.h>

#include "arrays.h"
#include "check.h"

#if defined(KNOTWORK_FITPACK_E) || defined(KNOTWORK_FITPACK_R8)
typedef double real;
#else
typedef float real;
#endif
#if defined(KNOTWORK_FITPACK_E)
#define WITH_E(value) value,
#else
#define WITH_E(value)
#endif

#define R(value) FIXED(real, value)

enum { M = 40, NEST = M + 4, LWRK = 4 * M + 16 * NEST };

#define FIT(iopt, s) \
    curfit_(INT(iopt), INT(M), x, y, w, x, x + M - 1, INT(3), R(s), INT(NEST), &n, t, c, &fp, wrk, INT(LWRK), iwrk, &ier)

int main(void) {
    real *x = ROOM(real, M), *y = ROOM(real, M), *w = ROOM(real, M), fp;
    real *t = ROOM(real, NEST), *c = ROOM(real, NEST), *wrk = ROOM(real, LWRK);
    int32_t *iwrk = ROOM(int32_t, NEST), n, ier;
    for (int i = 0; i < M; i++) x[i] = (real)i / 8, y[i] = (real)sin(x[i]), w[i] = 1;

    // From an interpolant, IOPT = 1 smooths on the same knots, and a large S gives the polynomial.
    FIT(0, 0);
    CHECK(ier == -1 && n == NEST && fp == 0);
    FIT(1, 1e-4);
    CHECK(ier == 0 && n == NEST);
    FIT(1, 1e4);
    CHECK(ier == -2 && n == 8);
    FIT(1, 1e-6);
    CHECK(ier == 0 && n < NEST);
    NEAR(fp, 1e-6, 1e-9);

    const real *knots = frozen(t, n * sizeof(real)), *coefficients = frozen(c, (n - 4) * sizeof(real));
    real *values = memcpy(ROOM(real, M), x, M * sizeof(real)), *integrals = ROOM(real, n - 4), *zeros = ROOM(real, 2);
    splder_(knots, &n, coefficients, INT(3), INT(1), values, values, INT(M), WITH_E(INT(0)) NULL, &ier);
    for (int i = 0; i < M; i++) NEAR(values[i], cos(x[i]), 0.01);
    splev_(knots, &n, coefficients, INT(3), x, values, INT(M), WITH_E(INT(0)) &ier);
    for (int i = 0; i < M; i++) NEAR(values[i], y[i], 1e-3);
    splev_(knots, &n, coefficients, INT(3), R(1), values, INT(1), WITH_E(INT(0)) &ier);
    NEAR(values[0], sin(1), 1e-3);
    NEAR(splint_(knots, &n, coefficients, INT(3), R(1), R(9), integrals), cos(1) - cos(x[M - 1]), 1e-3);
    int32_t count;
    sproot_(knots, &n, coefficients, zeros, INT(2), &count, &ier);
    CHECK(ier == 0 && count >= 1);
    NEAR(zeros[count - 1], acos(-1), 1e-3);

    // Doubles that are carved out of an INTEGER array are not aligned.
    fence_gap = 4;
    void *carved = ROOM(real, M);
    splev_(frozen(knots, n * sizeof(real)), &n, coefficients, INT(3), frozen(x, M * sizeof(real)), carved, INT(M),
           WITH_E(INT(0)) &ier);
    memcpy(values, carved, M * sizeof(real));
    for (int i = 0; i < M; i++) NEAR(values[i], y[i], 1e-3);
    curfit_(INT(0), INT(M), frozen(x, M * sizeof(real)), frozen(y, M * sizeof(real)), w, x, x + M - 1, INT(3), R(1e-4),
            INT(NEST), &count, ROOM(real, NEST), ROOM(real, NEST), &fp, ROOM(real, LWRK), INT(LWRK), iwrk, &ier);
    CHECK(ier == 0);
    NEAR(fp, 1e-4, 1e-7);

    y[7] = (real)NAN;
    FIT(0, 1);
    CHECK(ier == 10 && memcmp(t, knots, n * sizeof(real)) == 0);
    SAYS("CURFIT: Y(8) = NaN");
    splev_(knots, &n, NULL, INT(3), x, values, INT(M), WITH_E(INT(0)) &ier);
    CHECK(ier == 10);
    SAYS("C is NULL");
    puts("ok");
    return 0;
}
