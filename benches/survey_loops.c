// The survey's timing loops that repeat.c cannot stand in for, and GSL's side of them.

#include <gsl/gsl_spline.h>
#include <stdint.h>
#include <string.h>

typedef double bsplin_fn(const double *, const int32_t *, const int32_t *, const int32_t *, const double *);
typedef void bandet_fn(double *, const int32_t *, const int32_t *, int32_t *);
typedef int make_fn(void *, void *, void *, void *, void *, void *, void *);
typedef int integrate_fn(const void *, double, double, double *);
typedef int roots_fn(const void *, double, size_t, double *, size_t *);

void loop_bsplin(bsplin_fn *bsplin, const double *t, int32_t n, int count, const int32_t *l, const double *y,
                 double *out) {
    const int32_t order = 4;
    for (int i = 0; i < count; i++) out[i] = bsplin(t, &n, &order, &l[i], &y[i]);
}

// Each call gets the matrix afresh. Both arrays have so many rows.
void loop_bandet(bandet_fn *bandet, int calls, const double *matrix, double *g, int rows, int32_t order, int32_t *ier) {
    const int32_t diagonals = 4;
    for (; calls > 0; calls--) {
        for (int j = 0; j < diagonals; j++) memcpy(g + j * rows, matrix + j * rows, order * sizeof *g);
        bandet(g, &diagonals, &order, ier);
    }
}

// For a function of at most seven integers and pointers, one of which is `out`. Frees the splines of the call before.
int loop_making(make_fn *make, void (*release)(void *), int calls, void *const *at, int splines, void **out) {
    int status = 0;
    for (; calls > 0 && status == 0; calls--) {
        for (int i = 0; i < splines; i++) release(out[i]);
        status = make(at[0], at[1], at[2], at[3], at[4], at[5], at[6]);
    }
    return status;
}

int loop_roots(roots_fn *roots, const void *spline, int calls, size_t capacity, double *out, size_t *count) {
    int status = 0;
    for (; calls > 0; calls--) status |= roots(spline, 0.0, capacity, out, count);
    return status;
}

int loop_integrate(integrate_fn *integrate, const void *spline, int count, const double *from, const double *to,
                   double *out) {
    int status = 0;
    for (int i = 0; i < count; i++) status |= integrate(spline, from[i], to[i], &out[i]);
    return status;
}

// The natural cubic interpolant, for gsl_spline_free.
gsl_spline *natural_spline(size_t n, const double *x, const double *y) {
    gsl_spline *spline = gsl_spline_alloc(gsl_interp_cspline, n);
    gsl_spline_init(spline, x, y, n);
    return spline;
}

void loop_gsl_integrate(const gsl_spline *spline, int count, const double *from, const double *to, double *out) {
    for (int i = 0; i < count; i++) out[i] = gsl_spline_eval_integ(spline, from[i], to[i], NULL);
}
