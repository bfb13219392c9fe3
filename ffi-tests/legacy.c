// The legacy routines from C: with arrays of exactly the documented size, read-only inputs, NULL
// pointers, and one array passed twice.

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

int main(void) {
    CHECK(*knotwork_last_error() == '\0');
    dierckx_(), dierckxd_();
    band_(), bandd_();
    hsl_(&tg03b_), hsld_(&tg03bd_);
    reinsch_(), reinschd_();
    nielsen();
    puts("ok");
    return 0;
}
