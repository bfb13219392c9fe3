// The checks of legacy.c that exist in both precisions. Needs REAL, NAME(routine) and TOLERANCE.

#define VALUES(...) FIXED(REAL, __VA_ARGS__)

static void NAME(dierckx)(void) {
    const REAL *x = VALUES(0, 1, 2, 3, 4, 5, 6), *y = VALUES(0, 1, 8, 27, 64, 125, 216), *w = VALUES(1, 1, 1, 1, 1, 1, 1);
    REAL *t = ROOM(REAL, 11), *c = ROOM(REAL, 7);
    int32_t n = 11, nk1, ier;
    NAME(smoot)(x, y, w, INT(7), x, x + 6, INT(3), VALUES(-1), &n, t, &nk1, c, &ier);
    CHECK(ier == -1 && n == 11 && nk1 == 7);
    NEAR(NAME(deriv)(t, &n, c, &nk1, INT(1), VALUES(6), &nk1), 108, 100 * TOLERANCE);
    NEAR(NAME(knotwork_splint)(t, &n, c, &nk1, VALUES(-9), VALUES(9)), 324, 100 * TOLERANCE);
    NEAR(NAME(bsplin)(t, &n, INT(4), &nk1, t + 6), t[10] - t[6], TOLERANCE);

    // One array as X and T, and another as Y and C.
    REAL *knots = memcpy(ROOM(REAL, 11), x, 7 * sizeof *x), *coefficients = memcpy(ROOM(REAL, 7), y, 7 * sizeof *y);
    NAME(smoot)(knots, coefficients, w, INT(7), knots, knots + 6, INT(3), VALUES(0), &n, knots, &nk1, coefficients, &ier);
    CHECK(ier == -1 && !memcmp(knots, t, 11 * sizeof *t) && !memcmp(coefficients, c, 7 * sizeof *c));

    NAME(smoot)(x, NULL, w, INT(7), x, x + 6, INT(3), VALUES(0), &n, t, &nk1, c, &ier);
    CHECK(ier == 10);
    SAYS("Y is NULL");
    NAME(smoot)(NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
    CHECK(isnan(NAME(deriv)(t, &n, NULL, &nk1, INT(1), x, &nk1)));
    CHECK(isnan(NAME(splint)(t, &n, c, &nk1, NULL, x)) && isnan(NAME(bsplin)(NULL, &n, INT(4), &nk1, x)));
}

static void NAME(band)(void) {
    // Only the elements that lie in the matrix exist: G(2,1), G(1,2) and G(2,2).
    REAL *g = ROOM(REAL, 102), *z = ROOM(REAL, 2);
    int32_t ier;
    g[1] = 2, g[100] = 4, g[101] = 10, z[0] = 8, z[1] = 22;
    NAME(bandet)(g, INT(2), INT(2), &ier);
    CHECK(ier == 0 && g[100] == 0.5 && g[1] == 1);
    NAME(bansol)(frozen(g, 102 * sizeof *g), INT(2), INT(2), z, z);
    NEAR(z[0] + 10 * z[1], 21, TOLERANCE);
    NAME(bandet)(NULL, INT(2), INT(2), &ier);
    NAME(bansol)(g, INT(2), INT(2), NULL, z);
    CHECK(ier == -1 && isnan(z[0]) && isnan(z[1]));
}

static void NAME(hsl)(knotwork_tg03_common *common) {
    const REAL *x = VALUES(0, 1, 2, 3), *f = VALUES(0, 1, 4, 9);
    REAL *wk = ROOM(REAL, 17), *a = ROOM(REAL, 4), *s = ROOM(REAL, 3);
    NAME(tb06a)(INT(4), x, f, INT(3), INT(1), VALUES(1.5), ROOM(int32_t, 4), ROOM(REAL, 12), INT(17), wk, a);
    const REAL *t = frozen(wk, 7 * sizeof *wk);
    s[0] = 3; // XVALUE and S are one array, and ID asks for more than there is.
    NAME(tg03a)(INT(3), INT(4), a, t, INT(0), NULL, INT(0), s, INT(99), s);
    CHECK(common->lp == 6 && common->ifail == 0);
    NEAR(s[0] + s[1] + s[2], 17, 10 * TOLERANCE);

    NAME(tg03a)(INT(3), INT(2), a, t, INT(7), wk, INT(6), x, INT(1), s);
    CHECK(common->ifail == 2);
    common->lp = 0;
    NAME(tg03a)(INT(0), INT(4), a, t, INT(7), wk, INT(6), x, INT(1), s);
    CHECK(common->ifail == 1);
    NAME(tg03a)(INT(3), INT(4), a, NULL, INT(7), wk, INT(6), x, INT(1), s);
    NAME(tb06a)(INT(4), x, f, INT(3), INT(1), NULL, NULL, NULL, INT(17), wk, a);
    CHECK(isnan(s[0]) && isnan(a[3]));
}

static void NAME(reinsch)(void) {
    const REAL *x = VALUES(0, 1, 2), *dy = VALUES(1, 1, 1);
    REAL *y = ROOM(REAL, 3), *b = ROOM(REAL, 3), *c = ROOM(REAL, 3), *d = ROOM(REAL, 3);
    y[1] = 3; // Y and A are one array. The regression line is 1.
    NAME(smooth)(INT(1), INT(3), x, y, dy, VALUES(7), y, b, c, d);
    NEAR(y[0] * y[1] * y[2] + b[0] + c[1] + d[0], 1, TOLERANCE);
    NAME(smooth)(INT(1), INT(3), x, x, dy, VALUES(7), y, NULL, c, d);
    CHECK(isnan(y[0]) && isnan(d[2]));
    SAYS("B is NULL");
}
