// A program written for release 1.0. Nothing in this folder may be edited.

#include <knotwork.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) \
    if (!(condition)) return printf("line %d: %s\n", __LINE__, knotwork_last_error()), 1

int main(void) {
    const double x[] = {2, -1, 0, 1, -2}, y[] = {2, 2, 0, -2, -2}, sigma[] = {2, 2, 2, 2, 2}, knot = 0.5; // x^3 - 3x
    const knotwork_end_condition steep = {KNOTWORK_RIGHT, 1, 9};
    const knotwork_options defaults = KNOTWORK_OPTIONS_INIT;
    knotwork_options *options = malloc(sizeof *options);
    knotwork_info *info = malloc(sizeof *info);
    knotwork_spline *spline, *copy;
    double out[9], coefficients[5];
    int is_maximum[2];
    size_t count;

    *options = defaults;
    CHECK(!knotwork_smooth(5, x, x, NULL, options, &spline) && !knotwork_eval(spline, 1, 1, &knot, out));
    CHECK(fabs(out[0] - 1) < 1e-12);
    knotwork_free(spline);

    options->smoothing = KNOTWORK_DEGREES_OF_FREEDOM, options->amount = 2, options->threads = 2;
    CHECK(!knotwork_smooth_columns(5, 1, x, y, sigma, options, &spline) && !knotwork_describe(spline, info, sizeof *info));
    // The least-squares line is 0.4 x.
    CHECK(info->degree == 3 && info->points == 5 && fabs(info->residual - 3.6) < 1e-9 && fabs(info->noise - sqrt(1.2)) < 1e-9);
    CHECK(!knotwork_standard_errors(spline, 0, 1, x + 2, out) && fabs(out[0] - sqrt(0.8)) < 1e-9);
    knotwork_free(spline);

    *options = defaults;
    options->method = KNOTWORK_LEAST_SQUARES, options->outside = KNOTWORK_OUTSIDE_ERROR;
    options->knot_count = options->end_condition_count = 1, options->knots = &knot, options->end_conditions = &steep;
    CHECK(!knotwork_smooth(5, x, y, NULL, options, &spline) && !knotwork_describe(spline, info, sizeof *info));
    CHECK(info->outside == KNOTWORK_OUTSIDE_ERROR && info->lower == -2 && info->upper == 2 && info->knot_count == 9);
    CHECK(knotwork_integrate(spline, 0, 3, out) == KNOTWORK_OUTSIDE_DOMAIN && strstr(knotwork_last_error(), "outside"));
    CHECK(!knotwork_roots(spline, 0, 9, out, &count) && count == 3 && fabs(out[2] - sqrt(3)) < 1e-12);
    CHECK(!knotwork_extrema(spline, 2, out, is_maximum, &count) && is_maximum[0] && fabs(out[1] - 1) < 1e-12);
    CHECK(!knotwork_knots(spline, 9, out, &count) && !knotwork_coefficients(spline, 5, coefficients, &count));
    knotwork_free(spline);
    CHECK(!knotwork_from_bspline(3, 9, out, 5, coefficients, KNOTWORK_OUTSIDE_DEFAULT, &spline));
    CHECK(!knotwork_copy(spline, KNOTWORK_OUTSIDE_POLYNOMIAL, &copy) && !knotwork_integrate(copy, 0, 4, out));
    CHECK(fabs(out[0] - 40) < 1e-10);
    knotwork_free(spline), knotwork_free(copy), free(options), free(info);
    puts("ok");
}
