// A program written for release 1.1. Nothing in this folder may be edited.

#define KNOTWORK_NO_LEGACY_NAMES
#include <knotwork.h>
#include <knotwork_fitpack.h>
#include <knotwork_gcv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) \
    if (!(condition)) return printf("line %d: %s\n", __LINE__, knotwork_last_error()), 1

int main(void) {
    const double x[] = {0, 1, 2, 3, 4, 5, 6, 7}, line[] = {1, 3, 5, 7, 99, 11, 13, 15}, step[] = {0, 0, 0, 0, 1, 1, 1, 1};
    const knotwork_options defaults = KNOTWORK_OPTIONS_INIT;
    knotwork_options *options = malloc(sizeof *options);
    knotwork_info *info = malloc(sizeof *info);
    knotwork_spline *spline, *area;
    double out[8];
    int flags[8];
    size_t count;

    *options = defaults;
    options->robust = 1, options->outlier_threshold = 5, options->curvature = KNOTWORK_CONVEX, options->nonnegative = 1;
    CHECK(!knotwork_smooth(8, x, line, NULL, options, &spline) && !knotwork_outliers(spline, 8, flags, &count));
    CHECK(count == 8 && flags[4] && !flags[3] && fabs(knotwork_value(spline, 0, 4) - 9) < 1e-6);
    knotwork_free(spline);

    *options = defaults;
    options->smoothing = KNOTWORK_DEGREES_OF_FREEDOM, options->amount = 2;
    CHECK(!knotwork_smooth(8, x, step, NULL, options, &spline) && !knotwork_leverages(spline, 8, x, NULL, out));
    // Those of a line: 1/8 + 3.5^2 / 42 at an end, and an integral that is 7 times the mean.
    CHECK(fabs(out[0] - 5.0 / 12) < 1e-9 && !knotwork_describe(spline, info, sizeof *info));
    CHECK(!knotwork_integral_error(spline, 0, 7, out) && fabs(out[0] - 7 * info->noise / sqrt(8)) < 1e-8);
    knotwork_free(spline);

    options->correlation = 0.5;
    CHECK(!knotwork_smooth(8, x, step, NULL, options, &spline) && !knotwork_describe(spline, info, sizeof *info));
    CHECK(info->correlation == 0.5);
    knotwork_free(spline);

    *options = defaults;
    options->method = KNOTWORK_SHAPE_PRESERVING, options->outside = KNOTWORK_OUTSIDE_ZERO;
    CHECK(!knotwork_smooth(8, x, step, NULL, options, &spline) && !knotwork_derivative(spline, -1, &area));
    CHECK(knotwork_value(spline, 0, 8) == 0 && fabs(knotwork_value(area, 0, 8) - 3.5) < 1e-12);
    knotwork_free(spline), knotwork_free(area), free(options), free(info);

    // 1 + 2x on [0, 1], in each further family's basis.
    const double t[] = {0, 0, 1, 1}, c[] = {1, 3}, half = 0.5;
    const int32_t one = 1, two = 2, four = 4;
    int32_t interval = 1;
    CHECK(fabs(knotwork_fitpack_r8_splint_(t, &four, c, &one, t, t + 3, out) - 2) < 1e-15);
    CHECK(fabs(knotwork_gcv_splder_(&one, &one, &two, &half, t + 1, c, &interval, out) - 2) < 1e-15);
    puts("ok");
}
