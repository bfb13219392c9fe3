// The legacy routines from C: with arrays of exactly the documented size, read-only inputs, NULL
// pointers, and one array passed twice. With any argument, no double is aligned to more than four bytes.

#define _DEFAULT_SOURCE
#include <knotwork.h>

#include "arrays.h"
#include "check.h"

#define REAL float
#define NAME(routine) routine##_
#define TOLERANCE 1e-5
#include "legacy_precision.h"
#undef REAL
#undef NAME
#undef TOLERANCE

#define REAL double
#define NAME(routine) routine##d_
#define TOLERANCE 1e-13
#include "legacy_precision.h"

static void nielsen(void) {
    const double *tyw = VALUES(3, 0, 1, 2, 4, 4, 1, 0, 1, 9), *x = VALUES(0, 4);
    double *c = ROOM(double, 4), *pp = ROOM(double, 10), *sdc = ROOM(double, 4), *f = ROOM(double, 2), sdy;
    int32_t np, nf = 2, fail;
    splfit_(tyw, INT(5), INT(2), x, INT(2), VALUES(0, 0, 0, 0, 0, 0, 0, 0), c, pp, &np, &sdy, sdc, &fail);
    CHECK(fail == 0);
    splfit_(tyw, INT(5), INT(2), x, INT(2), NULL, c, pp, &np, &sdy, sdc, &fail);
    CHECK(fail == 0 && np == 2);
    f[0] = -1, f[1] = 2.5;
    splval_(x, INT(2), c, pp, &np, sdc, f, INT(2), INT(0), f, &nf, &fail);
    NEAR(f[0] + f[1], 6.25, TOLERANCE);
    splval_(x, INT(2), c, pp, &np, sdc, NULL, NULL, INT(2), f, &nf, &fail);
    CHECK(fail == 0 && nf == 1);
    nf = 6;
    splval_(x, INT(2), c, pp, &np, sdc, x + 1, INT(1), INT(1), ROOM(double, 6), &nf, &fail);
    CHECK(fail == 0);
    splval_(x, INT(2), c, NULL, &np, sdc, f, INT(2), INT(0), f, &nf, &fail);
    CHECK(fail == 6);
    splfit_(tyw, INT(5), INT(2), x, INT(2), NULL, c, pp, &np, NULL, sdc, &fail);
    CHECK(fail == 6);
    SAYS("SDY is NULL");
}

// Every knot that the integral uses must be in order, however far from the limits.
static void disordered_knots(void) {
    double t[20], c[16];
    for (int wrong = 1; wrong < 20; wrong++) {
        for (int i = 0; i < 20; i++) t[i] = i == wrong ? -500 : i, c[i % 16] = 1;
        CHECK(isnan(splintd_(frozen(t, sizeof t), INT(20), frozen(c, sizeof c), INT(16), VALUES(3.5), VALUES(15.5))));
        char expected[48];
        snprintf(expected, sizeof expected, "SPLINT: T(%d) = -500.0 is less", wrong + 1);
        SAYS(expected);
    }
}

static void modern_evaluation(void) {
    knotwork_spline *line;
    CHECK(knotwork_from_bspline(1, 4, (double[]){0, 0, 1, 1}, 2, (double[]){1, 3}, 0, &line) == KNOTWORK_OK);
    double *values = ROOM(double, 2);
    CHECK(knotwork_eval(line, 0, 2, VALUES(0.25, 0.5), values) == KNOTWORK_OK && values[0] == 1.5 && values[1] == 2);
    CHECK(knotwork_eval(line, 0, 2, values, values) == KNOTWORK_OK && values[0] == 4 && values[1] == 5);
    knotwork_free(line);
}

int main(int argc, char **argv) {
    fence_gap = argc > 1 && argv[1] ? 4 : 0;
    CHECK(*knotwork_last_error() == '\0');
    dierckx_(), dierckxd_();
    band_(), bandd_();
    hsl_(&tg03b_), hsld_(&tg03bd_);
    reinsch_(), reinschd_();
    nielsen();
    disordered_knots();
    modern_evaluation();
    puts("ok");
    return 0;
}
