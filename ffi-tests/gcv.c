// GCVSPL, SPLDER and CUBGCV from C: with arrays of exactly the documented size, read-only inputs, NULL
// pointers, and doubles that are not aligned. For a variant, define INTEGER and SUFFIX.

#define _DEFAULT_SOURCE
#ifdef INTEGER
#define KNOTWORK_NO_LEGACY_NAMES
#endif
#include <knotwork_gcv.h>

#include "arrays.h"
#include "check.h"

#define JOIN(name, suffix) name##suffix
#define SPELL(name, suffix) JOIN(name, suffix)
#define NAME(name) SPELL(name, SUFFIX)

// A variant's callers have prototypes of their own.
#ifdef INTEGER
typedef const double *reals;
typedef const INTEGER *integer;
void NAME(gcvspl)(reals, reals, integer, reals, reals, integer, integer, integer, integer, reals, double *, integer,
                  double *, INTEGER *);
double NAME(splder)(integer, integer, integer, reals, reals, reals, INTEGER *, double *);
void NAME(cubgcv)(reals, reals, reals, integer, double *, double *, integer, double *, integer, double *, double *,
                  INTEGER *);
#else
#define INTEGER int32_t
#define SUFFIX _
#endif

#define SIZE(value) FIXED(INTEGER, value)
#define REALS(...) FIXED(double, __VA_ARGS__)

// The second column is a line, which every mode keeps. The last one of C ends at row N.
static void woltring(void) {
    const double *x = REALS(0, 1, 3, 4, 6, 7), *w = REALS(1, 1, 1, 1, 1, 1);
    const double *y = REALS(0, 2, 1, 3, 2, 5, NAN, 1, 3, 7, 9, 13, 15);
    double *c = ROOM(double, 8 + 6), *wk = ROOM(double, 6 * (6 * 2 + 1) + 6);
    INTEGER ier, l = -1;
    for (INTEGER md = 4; md >= -4; md--) {
        NAME(gcvspl)(x, y, SIZE(7), w, w + 4, SIZE(2), SIZE(6), SIZE(2), &md, REALS(0.5), c, SIZE(8), wk, &ier);
        CHECK(ier == (md ? 0 : 3));
        NEAR(NAME(splder)(SIZE(0), SIZE(2), SIZE(6), REALS(5), x, c + 8, &l, NULL), 11, 1e-12);
    }
    CHECK(l == 4);
    NEAR(wk[2], 0.5, 1e-9);
    NEAR(NAME(splder)(SIZE(1), SIZE(2), SIZE(6), REALS(9), x, c + 8, (INTEGER *)SIZE(6), NULL), 2, 1e-12);
    CHECK(isnan(NAME(splder)(SIZE(1), SIZE(2), SIZE(6), REALS(9), x, NULL, &l, NULL)));
    SAYS("SPLDER: C is NULL");

    NAME(gcvspl)(x, y, NULL, w, REALS(1), SIZE(3), SIZE(6), SIZE(1), SIZE(2), NULL, c, NULL, wk, &ier);
    CHECK(ier == 0);
    NAME(gcvspl)(x, y, NULL, NULL, REALS(1), SIZE(3), SIZE(6), SIZE(1), SIZE(2), NULL, c, NULL, wk, &ier);
    CHECK(ier == 4);
    SAYS("GCVSPL: WX is NULL");
    NAME(gcvspl)(x, y, NULL, w, w, SIZE(0), SIZE(0), SIZE(1), SIZE(-2), NULL, c, NULL, ROOM(double, 6), &ier);
    CHECK(ier == 3);
}

static void hutchinson(void) {
    const double *x = REALS(0, 1, 2, 3), *df = REALS(2, 2, 2, 2);
    double *y = ROOM(double, 4), *c = ROOM(double, 3 * 3), *wk = ROOM(double, 7 * (4 + 2)), unknown = -1;
    INTEGER ier;
    NAME(cubgcv)(x, REALS(0, 1, 0, 1), df, SIZE(4), y, c, SIZE(3), (double *)REALS(1), SIZE(0), NULL, wk, &ier);
    CHECK(ier == 0 && wk[0] == 1 && wk[6] == 4);
    NEAR(c[2], 0.2, 1e-12);
    NAME(cubgcv)(x, y, df, SIZE(4), y, c, SIZE(3), &unknown, SIZE(1), ROOM(double, 4), wk, &ier);
    CHECK(ier == 0);
    NEAR(y[3] + unknown, 0.8, 1e-12);
    NAME(cubgcv)(x, y, df, SIZE(4), y, c, SIZE(3), &unknown, SIZE(1), NULL, wk, &ier);
    CHECK(ier == 134);
    SAYS("CUBGCV: SE is NULL");
}

int main(void) {
    for (fence_gap = 0; fence_gap <= 4; fence_gap += 4) {
        woltring();
        hutchinson();
    }
    puts("ok");
    return 0;
}
