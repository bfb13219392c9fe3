// The inner loops of a C program that interpolates, with knotwork and with GSL.

#include <gsl/gsl_spline.h>
#include <knotwork.h>

static knotwork_spline *imported;

void import_c(size_t n, const double *knots, const double *coefficients) {
    knotwork_free(imported);
    knotwork_from_bspline(3, n, knots, n - 4, coefficients, KNOTWORK_OUTSIDE_DEFAULT, &imported);
}

void loop_c(size_t count, size_t batch, const double *x, double *out) {
    for (size_t i = 0; i < count; i += batch) knotwork_eval(imported, 0, batch, x + i, out + i);
}

void loop_value(size_t count, size_t batch, const double *x, double *out) {
    for (size_t i = 0; i < count; i += batch) out[i] = knotwork_value(imported, 0, x[i]);
}

gsl_spline *gsl_natural(size_t n, const double *x, const double *y) {
    gsl_spline *spline = gsl_spline_alloc(gsl_interp_cspline, n);
    gsl_spline_init(spline, x, y, n);
    return spline;
}

void loop_gsl_eval(const gsl_spline *spline, size_t count, const double *x, double *out) {
    gsl_interp_accel accelerator = {0, 0, 0};
    for (size_t i = 0; i < count; i++) out[i] = gsl_spline_eval(spline, x[i], &accelerator);
}

// Each of these builds a spline, takes its value at one point, and frees it.
double loop_build(int repeats, size_t n, const double *x, const double *y, const knotwork_options *options, double at) {
    double value = 0;
    for (; repeats > 0; repeats--) {
        knotwork_spline *spline;
        knotwork_smooth(n, x, y, NULL, options, &spline);
        value = knotwork_value(spline, 0, at);
        knotwork_free(spline);
    }
    return value;
}

double loop_gsl_build(int repeats, size_t n, const double *x, const double *y, int is_periodic, double at) {
    double value = 0;
    for (; repeats > 0; repeats--) {
        gsl_spline *spline = gsl_spline_alloc(is_periodic ? gsl_interp_cspline_periodic : gsl_interp_cspline, n);
        gsl_spline_init(spline, x, y, n);
        value = gsl_spline_eval(spline, at, NULL);
        gsl_spline_free(spline);
    }
    return value;
}
