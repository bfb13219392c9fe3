// The modern interface from C. Run under valgrind, this also shows that failures leak nothing.

#define _DEFAULT_SOURCE
#include <knotwork.h>

#include "arrays.h"
#include "check.h"

#define VALUES(...) FIXED(double, __VA_ARGS__)
#define OK(call) CHECK((call) == KNOTWORK_OK)

static const double *x, *y;

static void queries(void) {
    knotwork_options options = KNOTWORK_OPTIONS_INIT;
    options.method = KNOTWORK_INTERPOLATION;
    knotwork_spline *cubic, *copy;
    OK(knotwork_smooth(5, x, y, VALUES(2, 2, 2, 2, 2), &options, &cubic));

    double *two = ROOM(double, 2), area;
    two[0] = 0.5, two[1] = 3;
    OK(knotwork_eval(cubic, 0, 2, two, two));
    NEAR(two[0], -1.375, 1e-14);
    NEAR(two[1], 11, 1e-13);
    OK(knotwork_eval_threads(cubic, 2, 2, x, two, 4));
    NEAR(two[0], 12, 1e-13);
    OK(knotwork_eval(cubic, 0, 0, NULL, NULL));
    NEAR(knotwork_value(cubic, 0, 0.5), -1.375, 1e-14);
    NEAR(knotwork_value(cubic, 0, 3), 11, 1e-13);
    NEAR(knotwork_value(cubic, 3, 0.5), 6, 1e-13);
    CHECK(knotwork_value(cubic, 4, 0.5) == 0 && isnan(knotwork_value(cubic, -1, 0.5)));
    CHECK(isnan(knotwork_value(NULL, 0, 0.5)) && isnan(knotwork_value(cubic, 0, INFINITY)));
    SAYS("knotwork_value: x[0] = inf is not finite");
    CHECK(knotwork_eval(cubic, 0, 1, NULL, two) && knotwork_eval(cubic, 0, 1, x, NULL) && knotwork_eval(cubic, 0, 2, x, NULL));
    OK(knotwork_standard_errors(cubic, 0, 2, x, two));
    NEAR(two[1], 2, 1e-13);
    OK(knotwork_integrate(cubic, 0, 2, &area));
    NEAR(area, -2, 1e-14);

    size_t count;
    int *is_maximum = ROOM(int, 2);
    OK(knotwork_roots(cubic, 0, 0, NULL, &count));
    CHECK(count == 3 && knotwork_roots(cubic, 0, 2, two, &count) == KNOTWORK_BUFFER_TOO_SMALL && count == 3);
    NEAR(two[0], -sqrt(3), 1e-14);
    OK(knotwork_extrema(cubic, 2, two, is_maximum, &count));
    CHECK(count == 2 && is_maximum[0] == 1 && is_maximum[1] == 0);

    double *knots = ROOM(double, 9), *coefficients = ROOM(double, 5);
    OK(knotwork_knots(cubic, 9, knots, &count));
    OK(knotwork_coefficients(cubic, 5, coefficients, &count));
    OK(knotwork_from_bspline(3, 9, knots, count, coefficients, KNOTWORK_OUTSIDE_ERROR, &copy));
    two[0] = 1, two[1] = 3;
    CHECK(knotwork_eval(copy, 0, 2, two, two) == KNOTWORK_OUTSIDE_DOMAIN && two[0] == 1);
    SAYS("x[1] = 3.0 lies outside");
    CHECK(knotwork_standard_errors(copy, 0, 1, x, two) == KNOTWORK_UNAVAILABLE);
    knotwork_free(copy);

    knotwork_info info;
    OK(knotwork_copy(cubic, KNOTWORK_OUTSIDE_POLYNOMIAL, &copy));
    knotwork_free(cubic);
    OK(knotwork_describe(copy, &info, sizeof info));
    CHECK(info.degree == 3 && info.outside == KNOTWORK_OUTSIDE_POLYNOMIAL && info.lower == -2 && info.points == 5);
    const knotwork_spline *bytes = frozen(copy, info.bytes);
    knotwork_free(copy);
    OK(knotwork_eval(bytes, 0, 2, two, two));
    NEAR(two[1], 18, 1e-13);

    CHECK(knotwork_eval(NULL, 0, 1, x, two) == KNOTWORK_INVALID_ARGUMENT);
    CHECK(knotwork_eval(bytes, -1, 1, x, two) == KNOTWORK_INVALID_ARGUMENT);
    CHECK(knotwork_eval(bytes, 0, (size_t)-1, x, two) == KNOTWORK_INVALID_ARGUMENT);
    CHECK(knotwork_integrate(bytes, 0, 1, NULL) == KNOTWORK_INVALID_ARGUMENT);
    CHECK(knotwork_roots(bytes, 0, 2, NULL, &count) == KNOTWORK_INVALID_ARGUMENT);
    CHECK(knotwork_describe(bytes, &info, 4) == KNOTWORK_INVALID_ARGUMENT);
    knotwork_free(NULL);
}

static void refuses(size_t n, const double *ordinates, const knotwork_options *options, knotwork_status status, const char *why) {
    knotwork_spline *out = (knotwork_spline *)&out;
    CHECK(knotwork_smooth(n, x, ordinates, NULL, options, &out) == status && out == NULL);
    SAYS(why);
}

static void failures(void) {
    knotwork_options options = KNOTWORK_OPTIONS_INIT;
    refuses(5, NULL, NULL, KNOTWORK_INVALID_ARGUMENT, "y is NULL");
    refuses(5, VALUES(0, 1, NAN, 1, 0), NULL, KNOTWORK_INVALID_ARGUMENT, "y[2] = NaN");
    refuses(0, y, NULL, KNOTWORK_TOO_FEW_POINTS, "too few active points: 0");
    refuses((size_t)-3, y, NULL, KNOTWORK_INVALID_ARGUMENT, "n = -3");
    refuses(INT32_MAX, y, NULL, KNOTWORK_INVALID_ARGUMENT, "limit");
    options.period = 1, options.monotone = KNOTWORK_INCREASING;
    refuses(5, y, &options, KNOTWORK_INCOMPATIBLE_OPTIONS, "a period cannot be combined with a monotone fit");
    options.period = 0, options.amount = 0.001;
    refuses(5, y, &options, KNOTWORK_INCOMPATIBLE_OPTIONS, "an amount of smoothing");
    options.smoothing = KNOTWORK_RESIDUAL;
    refuses(5, y, &options, KNOTWORK_UNREACHABLE_TARGET, "monotone");
    options.method = 17;
    refuses(5, y, &options, KNOTWORK_INVALID_ARGUMENT, "method = 17");
    options.size = 0;
    refuses(5, y, &options, KNOTWORK_INVALID_ARGUMENT, "KNOTWORK_OPTIONS_INIT");
    CHECK(knotwork_smooth(5, x, y, NULL, NULL, NULL) == KNOTWORK_INVALID_ARGUMENT);

    knotwork_spline **pair = ROOM(knotwork_spline *, 2);
    CHECK(knotwork_smooth_columns(2, 2, x, VALUES(0, 1, 2, INFINITY), NULL, NULL, pair) == KNOTWORK_INVALID_ARGUMENT);
    CHECK(pair[0] == NULL && pair[1] == NULL);
    SAYS("y[3] = inf");
}

// A program compiled against a later header works for as long as it leaves the new fields alone.
static void later_options(void) {
    struct {
        knotwork_options known;
        double added;
    } later = {KNOTWORK_OPTIONS_INIT, 0};
    later.known.size = sizeof later;
    knotwork_spline *spline;
    OK(knotwork_smooth(5, x, x, NULL, &later.known, &spline));
    knotwork_free(spline);
    later.added = 1;
    refuses(5, y, &later.known, KNOTWORK_INVALID_ARGUMENT, "later release");
}

// A quintic does not penalise a parabola, whatever the noise.
static void noise(void) {
    knotwork_options options = KNOTWORK_OPTIONS_INIT;
    options.degree = 5, options.smoothing = KNOTWORK_KNOWN_NOISE, options.correlation = 0.5;
    refuses(5, y, &options, KNOTWORK_INCOMPATIBLE_OPTIONS, "a missing sigma");
    knotwork_spline *spline;
    struct {
        knotwork_info known;
        double added;
    } later = {.added = 1};
    double curvature;
    OK(knotwork_smooth(5, x, VALUES(4, 1, 0, 1, 4), VALUES(1, 1, 0, 1, 1), &options, &spline));
    OK(knotwork_eval(spline, 2, 1, x, &curvature));
    NEAR(curvature, 2, 1e-12);
    OK(knotwork_describe(spline, &later.known, sizeof later));
    CHECK(later.known.correlation == 0.5 && later.added == 0);
    knotwork_free(spline);
}

static void shapes(void) {
    const double *steps = VALUES(0, 1, 2, 3, 4, 5, 6, 7, 8), *ones = VALUES(1, 1, 1, 1, 1, 1, 1, 1, 1);
    knotwork_options options = KNOTWORK_OPTIONS_INIT;
    options.robust = options.nonnegative = 1, options.outlier_threshold = 5, options.curvature = KNOTWORK_CONVEX;
    knotwork_spline *ramp, *area;
    OK(knotwork_smooth(9, steps, VALUES(1, 2, 3, 4, 90, 6, 7, 8, 9), ones, &options, &ramp));
    int *flags = ROOM(int, 9);
    double *leverages = ROOM(double, 9), result;
    size_t count;
    CHECK(knotwork_outliers(ramp, 5, flags, &count) == KNOTWORK_BUFFER_TOO_SMALL && count == 9);
    CHECK(flags[3] == 0 && flags[4] == 1);
    OK(knotwork_leverages(ramp, 9, steps, ones, leverages));
    NEAR(leverages[0] + leverages[4], 1 / 8.0 + 16 / 60.0, 1e-9);
    OK(knotwork_integral_error(ramp, 0, 8, &result));
    NEAR(result, sqrt(8), 1e-9);
    OK(knotwork_derivative(ramp, -1, &area));
    OK(knotwork_roots(area, 12, 1, &result, &count));
    NEAR(result, 4, 1e-9);
    knotwork_free(area);
    CHECK(knotwork_derivative(ramp, -30, &area) == KNOTWORK_INVALID_ARGUMENT && area == NULL);
    knotwork_free(ramp);
    options.shared_knots = 1;
    refuses(5, y, &options, KNOTWORK_INCOMPATIBLE_OPTIONS, "use adaptive knots");
}

// Only the first column has a corner, and the second gets a knot there too.
static void shared_knots(void) {
    knotwork_options options = KNOTWORK_OPTIONS_INIT;
    options.method = KNOTWORK_ADAPTIVE_KNOTS;
    options.degree = options.shared_knots = 1;
    options.smoothing = KNOTWORK_RESIDUAL;
    options.amount = 1e-6;
    knotwork_spline *curve[2];
    OK(knotwork_smooth_columns(5, 2, x, VALUES(2, 1, 0, 1, 2, 2, -1, 0, 1, -2), NULL, &options, curve));
    double *knots = ROOM(double, 5);
    size_t count;
    OK(knotwork_knots(curve[1], 5, knots, &count));
    CHECK(count == 5 && knots[2] == 0);
    knotwork_free(curve[0]);
    knotwork_free(curve[1]);
}

int main(void) {
    x = VALUES(2, -1, 0, 1, -2);
    y = VALUES(2, 2, 0, -2, -2); // x^3 - 3x
    queries();
    failures();
    later_options();
    noise();
    shapes();
    shared_knots();
    CHECK(strlen(knotwork_version()) >= 5 && strlen(knotwork_simd_level()) >= 4);
    puts("ok");
    return 0;
}
