// The timing loops that are too short to drive from Python, and GSL's side of them.

#include <gsl/gsl_bspline.h>
#include <stdint.h>

typedef double deriv_fn(const double *, const int32_t *, const double *, const int32_t *, const int32_t *,
                        const double *, const int32_t *);
typedef double splint_fn(const double *, const int32_t *, const double *, const int32_t *, const double *,
                         const double *);
typedef void tg03a_fn(const int32_t *, const int32_t *, const double *, const double *, const int32_t *, double *,
                      const int32_t *, const double *, const int32_t *, double *);
typedef void smoot_fn(void *, void *, void *, void *, void *, void *, void *, void *, void *, void *, void *, void *,
                      void *);

// A cubic spline with n knots, and the points to evaluate it at, each with its interval.
struct job {
    int32_t n, count;
    const double *t, *c, *x;
    const int32_t *l;
    double *out;
};

void loop_deriv(deriv_fn *deriv, const struct job *job) {
    const int32_t nk1 = job->n - 4, nu = 0;
    for (int i = 0; i < job->count; i++) job->out[i] = deriv(job->t, &job->n, job->c, &nk1, &nu, &job->x[i], &job->l[i]);
}

// Over about three knot intervals.
void loop_splint(splint_fn *splint, const struct job *job) {
    const int32_t nk1 = job->n - 4;
    for (int i = 0; i < job->count; i++) {
        const double end = job->x[i] + 3.0 / job->n;
        job->out[i] = splint(job->t, &job->n, job->c, &nk1, &job->x[i], &end);
    }
}

void loop_tg03a(tg03a_fn *tg03a, const struct job *job) {
    const int32_t k = 4, mpk = job->n - 4, iw = 8, id = 1;
    double wk[8];
    for (int i = 0; i < job->count; i++) tg03a(&k, &mpk, job->c, job->t, &job->n, wk, &iw, &job->x[i], &id, &job->out[i]);
}

void loop_gsl(const struct job *job) {
    gsl_bspline_workspace *workspace = gsl_bspline_alloc(4, job->n - 6);
    gsl_vector_const_view breaks = gsl_vector_const_view_array(job->t + 3, job->n - 6);
    gsl_bspline_knots(&breaks.vector, workspace);
    double basis[4];
    gsl_vector_view view = gsl_vector_view_array(basis, 4);
    for (int i = 0; i < job->count; i++) {
        size_t first, last;
        gsl_bspline_eval_nonzero(job->x[i], &view.vector, &first, &last, workspace);
        const double *c = job->c + first;
        job->out[i] = basis[0] * c[0] + basis[1] * c[1] + basis[2] * c[2] + basis[3] * c[3];
    }
    gsl_bspline_free(workspace);
}

// Repeats a call of SMOOT, giving N its first value again each time.
void loop_smoot(smoot_fn *smoot, int repeats, void *x, void *y, void *w, void *m, void *xi, void *xe, void *k, void *s,
                int32_t *n, void *t, void *nk1, void *c, void *ier) {
    for (const int32_t room = *n; repeats > 0; repeats--) {
        *n = room;
        smoot(x, y, w, m, xi, xe, k, s, n, t, nk1, c, ier);
    }
}
