// The library inside a demanding host: with traps on and odd rounding, on a small stack, from many
// threads, and under a cap on memory. Usage: host [traps|stack|threads|memory]

#define _GNU_SOURCE
#include <fenv.h>
#include <knotwork.h>
#include <pthread.h>
#include <sys/resource.h>

#include "check.h"

#define OK(call) CHECK((call) == KNOTWORK_OK)

enum { MOST = 1 << 20 };
static double x[MOST], y[2 * MOST], w[MOST], t[MOST + 32], c[MOST], a[MOST], b[MOST], d[MOST];

static void make_data(int32_t m) {
    for (int32_t i = 0; i < m; i++) {
        x[i] = i;
        y[i] = y[m + i] = sin(6.0 * i / m) + 0.1 * sin((double)i * i);
        w[i] = 200;
    }
}

// The calls that switch to the default floating-point modes, and so leave even the flags as they were.
static void fit_everything(int32_t m, int32_t degree, double s, int32_t *n, int32_t *nk1) {
    int32_t ier, one = 1, two = 2, three = 3, count, room = m;
    smoothd_(&one, &m, x, y, w, &s, a, b, c, d);
    double ends[2] = {x[0], x[m - 1]}, pp[10], sdy;
    memcpy(a, x, m * sizeof *x), memcpy(a + m, y, m * sizeof *y);
    splfit_(a, &m, &two, ends, &two, NULL, c, pp, &count, &sdy, d, &ier);
    CHECK(ier == 0);
    for (int32_t sp = 0; sp < 3; sp++, room = m) splval_(ends, &two, c, pp, &count, d, x, &three, &sp, b, &room, &ier);
    CHECK(ier == 0);
    tb06ad_(&m, x, y, &two, &m, x + 1, NULL, NULL, &(int32_t){MOST}, t, c);

    const knotwork_options kinds[] = {
        {.degree = 3},
        {.degree = degree, .method = KNOTWORK_AUTOMATIC_KNOTS},
        {.degree = degree, .method = KNOTWORK_LEAST_SQUARES},
        {.degree = degree > 5 ? 5 : degree, .method = KNOTWORK_INTERPOLATION},
        {.degree = 3, .period = 17.5},
        {.degree = 3, .monotone = KNOTWORK_INCREASING},
        {.degree = 3, .robust = 1},
        {.degree = 3, .smoothing = KNOTWORK_GCV},
        {.degree = degree, .method = KNOTWORK_ADAPTIVE_KNOTS},
        {.degree = 3, .method = KNOTWORK_SHAPE_PRESERVING},
        {.degree = 3, .curvature = KNOTWORK_CONVEX, .nonnegative = 1, .outside = KNOTWORK_OUTSIDE_LINEAR},
        {.degree = 3, .estimate_correlation = 1},
    };
    for (size_t kind = 0; kind < sizeof kinds / sizeof *kinds; kind++) {
        knotwork_options options = kinds[kind];
        const int has_errors = options.method != KNOTWORK_SHAPE_PRESERVING;
        options.size = sizeof options;
        options.threads = 2;
        knotwork_spline *splines[2];
        size_t found;
        OK(knotwork_smooth_columns(m, 2, x, y, w, &options, splines));
        for (int derivative = 0; derivative < 5; derivative++) {
            OK(knotwork_eval(splines[0], derivative, m, y, a));
            if (has_errors) OK(knotwork_standard_errors(splines[0], derivative, m, x, a));
        }
        if (has_errors) OK(knotwork_integral_error(splines[0], 1, 20, a));
        if (has_errors && !options.estimate_correlation) OK(knotwork_leverages(splines[0], m, x, w, a));
        for (int order = -1; order < 2 && options.degree < 25; order += 2) {
            knotwork_spline *derived;
            OK(knotwork_derivative(splines[0], order, &derived));
            knotwork_free(derived);
        }
        OK(knotwork_integrate(splines[0], -3, 40, a));
        OK(knotwork_roots(splines[0], 0, 0, NULL, &found));
        OK(knotwork_extrema(splines[0], 0, NULL, NULL, &found));
        knotwork_free(splines[0]), knotwork_free(splines[1]);
    }
    *n = MOST;
    smootd_(x, y, w, &m, x, &x[m - 1], &degree, &s, n, t, nk1, c, &ier);
    CHECK(ier <= 0);
}

// The per-point routines, which compute in the host's own modes.
static void evaluate_everywhere(int32_t n, int32_t nk1) {
    static float single_t[MOST], single_c[MOST];
    int32_t order = n - nk1;
    for (int32_t i = 0; i < n; i++) single_t[i] = (float)t[i], single_c[i] = (float)c[i];
    for (int32_t l = order; l <= nk1; l++) {
        float out[32];
        for (int32_t nu = -1; nu <= order; nu++) {
            CHECK(isfinite(derivd_(t, &n, c, &nk1, &nu, &t[l - 1], &l)));
            CHECK(isfinite(deriv_(single_t, &n, single_c, &nk1, &nu, &single_t[l], &l)));
            tg03ad_(&order, &nk1, c, t, &n, b, &n, &t[l], &nu, a);
            tg03a_(&order, &nk1, single_c, single_t, &n, out, &n, &single_t[l - 1], &nu, out);
        }
        for (int32_t end = 0; end < n; end++) {
            CHECK(isfinite(splintd_(t, &n, c, &nk1, &t[l - 1], &t[end]) + bsplind_(t, &n, &order, &l, &t[end])));
            CHECK(isfinite(splint_(single_t, &n, single_c, &nk1, &single_t[end], &single_t[l])));
        }
    }
}

// One point is evaluated in the host's modes only where that cannot trap.
static void one_point_with_traps(int fatal) {
    const double knots[] = {0, 0, 0, 0, 1e-9, 1e-9, 1e-9, 1e-9}, points[] = {5e-10, 0, 1e-320, 1e300, NAN, __builtin_nans(""), -INFINITY};
    const double sizes[] = {1e-310, 1, 1e240, 1e300};
    for (int size = 0; size < 4; size++) {
        knotwork_spline *spline;
        OK(knotwork_from_bspline(3, 8, knots, 4, (double[]){0, sizes[size], 0, sizes[size]}, 0, &spline));
        for (int all = 0; all < 2; all++) {
            // As in any program that has rounded a result.
            volatile double third = 1;
            third /= 3;
            feenableexcept(all ? fatal | FE_UNDERFLOW : fatal);
            for (int call = 0; call < 4 * 7; call++) {
                double value = 0, again;
                const knotwork_status status = knotwork_eval(spline, call % 4, 1, &points[call / 4], &value);
                CHECK(call > 0 || status == KNOTWORK_OK);
                if (all) continue;
                again = knotwork_value(spline, call % 4, points[call / 4]);
                CHECK(status == KNOTWORK_OK ? again == value : isnan(again));
            }
            CHECK(fetestexcept(fatal) == 0);
            fedisableexcept(FE_ALL_EXCEPT);
            feclearexcept(FE_ALL_EXCEPT);
        }
        knotwork_free(spline);
    }
}

static void traps(void) {
    const int fatal = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
    one_point_with_traps(fatal);
    feenableexcept(fatal);
    const int enabled = fegetexcept();
    fesetround(FE_UPWARD);
    // Every remainder of the vector length, so that every number of lanes is idle at some point.
    for (int32_t m = 30; m < 64; m++) {
        int32_t n, nk1;
        make_data(m);
        const double s = m % 5 ? m : 0;
        feclearexcept(FE_ALL_EXCEPT);
        fit_everything(m, 2 + m % 7, s, &n, &nk1);
        CHECK(fetestexcept(FE_ALL_EXCEPT) == 0);
        evaluate_everywhere(n, nk1);
        // Again with the end knots and one more repeated, where some differences of knots are zero.
        for (int32_t i = 0; i < n - nk1; i++) t[i] = t[n - nk1 - 1], t[n - 1 - i] = t[nk1];
        evaluate_everywhere(n, nk1);
        volatile double third = 1, three = 3;
        third /= three;
        CHECK(fetestexcept(fatal | FE_UNDERFLOW) == 0 && fegetexcept() == enabled && third > 1.0 / 3);
    }
}

static void *on_small_stack(void *unused) {
    for (int32_t degree = 3; degree <= 25; degree += 11) {
        int32_t n, nk1;
        make_data(5000);
        fit_everything(5000, degree, 5000, &n, &nk1);
        evaluate_everywhere(n, nk1);
    }
    return unused;
}

// Each thread's own mistake shows in its own message, while all of them set IFAIL.
static void *with_own_error(void *number) {
    const double knots[] = {0, 0, 1, 1}, coefficients[] = {2, 4};
    const int32_t two = 2, order = -(int32_t)(intptr_t)number;
    char expected[32];
    snprintf(expected, sizeof expected, "K = %d ", (int)order);
    for (int round = 0; round < 200; round++) {
        double value = 0.5;
        tg03ad_(&order, &two, coefficients, knots, &two, NULL, &two, &value, &two, &value);
        tg03ad_(&two, &two, coefficients, knots, &two, NULL, &two, &value, &order, &value);
        CHECK(value == 3);
        SAYS(expected);
    }
    return NULL;
}

static void run_threads(int count, void *(*work)(void *)) {
    pthread_t threads[8];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    CHECK(pthread_attr_setstacksize(&attributes, 256 * 1024) == 0);
    for (intptr_t i = 0; i < count; i++) CHECK(pthread_create(&threads[i], &attributes, work, (void *)i) == 0);
    for (int i = 0; i < count; i++) pthread_join(threads[i], NULL);
}

static void memory(void) {
    int32_t m = MOST, n = MOST + 4, nk1, ier, one = 1, degree = 3;
    make_data(m);
    knotwork_spline *spline;
    OK(knotwork_smooth(100, x, y, NULL, NULL, &spline));

    // The address space may grow no further than it is now, plus one megabyte.
    unsigned long pages;
    FILE *status = fopen("/proc/self/statm", "r");
    CHECK(status && fscanf(status, "%lu", &pages) == 1);
    const struct rlimit cap = {pages * 4096 + (1 << 20), pages * 4096 + (1 << 20)};
    CHECK(setrlimit(RLIMIT_AS, &cap) == 0);

    OK(knotwork_eval_threads(spline, 0, MOST, x, a, 4));
    CHECK(knotwork_smooth(MOST, x, y, NULL, NULL, &spline) == KNOTWORK_OUT_OF_MEMORY && spline == NULL);
    smoothd_(&one, &m, x, y, w, w, a, b, c, d);
    CHECK(isnan(a[0]));
    smootd_(x, y, w, &m, x, &x[m - 1], &degree, x, &n, t, &nk1, c, &ier);
    CHECK(ier == 1);
    SAYS("SMOOT: out of memory");
    // With few knots it needs no memory in proportion to the points.
    smootd_(x, y, w, &m, x, &x[m - 1], &degree, &(double){1.05 * MOST}, &n, t, &nk1, c, &ier);
    CHECK(ier <= 0);
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    tg03bd_.lp = 0;
    if (!strcmp(argv[1], "traps")) traps();
    else if (!strcmp(argv[1], "stack")) run_threads(1, on_small_stack);
    else if (!strcmp(argv[1], "threads")) run_threads(8, with_own_error);
    else if (!strcmp(argv[1], "memory")) memory();
    else return 1;
    puts("ok");
    return 0;
}
