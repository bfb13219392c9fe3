// The binary interface of release 1.0, frozen: never edit this file. A changed prototype, layout or
// code stops it from compiling, and a lost symbol stops it from linking.

#include <knotwork.h>
#include <stdio.h>

#define HOLDS(name, condition) typedef char holds_##name[(condition) ? 1 : -1]
#define CODE(name, value) HOLDS(name, name == value)
#define FIELD(type, name)                                                                 \
    HOLDS(type##_##name, offsetof(knotwork_##type, name) == offsetof(struct type, name) && \
                             sizeof((knotwork_##type *)0)->name == sizeof((struct type *)0)->name)

CODE(KNOTWORK_OK, 0); CODE(KNOTWORK_INVALID_ARGUMENT, 1); CODE(KNOTWORK_INCOMPATIBLE_OPTIONS, 2);
CODE(KNOTWORK_TOO_FEW_POINTS, 3); CODE(KNOTWORK_UNREACHABLE_TARGET, 4); CODE(KNOTWORK_OUTSIDE_DOMAIN, 5);
CODE(KNOTWORK_OUT_OF_MEMORY, 6); CODE(KNOTWORK_NUMERICAL_FAILURE, 7); CODE(KNOTWORK_UNAVAILABLE, 8);
CODE(KNOTWORK_BUFFER_TOO_SMALL, 9); CODE(KNOTWORK_INTERNAL_ERROR, 10);
CODE(KNOTWORK_SMOOTHING_SPLINE, 0); CODE(KNOTWORK_AUTOMATIC_KNOTS, 1); CODE(KNOTWORK_LEAST_SQUARES, 2);
CODE(KNOTWORK_INTERPOLATION, 3);
CODE(KNOTWORK_AUTOMATIC, 0); CODE(KNOTWORK_REML, 1); CODE(KNOTWORK_GCV, 2); CODE(KNOTWORK_RESIDUAL, 3);
CODE(KNOTWORK_PENALTY, 4); CODE(KNOTWORK_DEGREES_OF_FREEDOM, 5);
CODE(KNOTWORK_UNCONSTRAINED, 0); CODE(KNOTWORK_INCREASING, 1); CODE(KNOTWORK_DECREASING, 2);
CODE(KNOTWORK_OUTSIDE_DEFAULT, 0); CODE(KNOTWORK_OUTSIDE_LINEAR, 1); CODE(KNOTWORK_OUTSIDE_ERROR, 2);
CODE(KNOTWORK_OUTSIDE_CONSTANT, 3); CODE(KNOTWORK_OUTSIDE_POLYNOMIAL, 4); CODE(KNOTWORK_OUTSIDE_PERIODIC, 5);
CODE(KNOTWORK_LEFT, 0); CODE(KNOTWORK_RIGHT, 1);

struct end_condition {
    int end; int derivative; double value;
};
FIELD(end_condition, end); FIELD(end_condition, derivative); FIELD(end_condition, value);

struct options {
    size_t size; int method; int degree; int smoothing; int monotone; int robust; int outside; double amount;
    double period; double lower; double upper; size_t knot_count; const double *knots; size_t end_condition_count;
    const struct knotwork_end_condition *end_conditions; size_t threads;
};
FIELD(options, size); FIELD(options, method); FIELD(options, degree); FIELD(options, smoothing);
FIELD(options, monotone); FIELD(options, robust); FIELD(options, outside); FIELD(options, amount);
FIELD(options, period); FIELD(options, lower); FIELD(options, upper); FIELD(options, knot_count);
FIELD(options, knots); FIELD(options, end_condition_count); FIELD(options, end_conditions); FIELD(options, threads);

struct info {
    int degree; int outside; double lower; double upper; size_t knot_count; size_t bytes; size_t points;
    size_t outliers; double residual; double penalty; double degrees_of_freedom; double noise;
};
FIELD(info, degree); FIELD(info, outside); FIELD(info, lower); FIELD(info, upper); FIELD(info, knot_count);
FIELD(info, bytes); FIELD(info, points); FIELD(info, outliers); FIELD(info, residual); FIELD(info, penalty);
FIELD(info, degrees_of_freedom); FIELD(info, noise);

struct tg03_common {
    int32_t lp; int32_t ifail;
};
FIELD(tg03_common, lp); FIELD(tg03_common, ifail);
HOLDS(arrays_keep_their_stride, sizeof(knotwork_end_condition) == sizeof(struct end_condition));

#define I int32_t *
#define F float *
#define D double *
#define SPLINE knotwork_spline *
knotwork_status knotwork_smooth(size_t, const D, const D, const D, const knotwork_options *, SPLINE*);
knotwork_status knotwork_smooth_columns(size_t, size_t, const D, const D, const D, const knotwork_options *, SPLINE*);
knotwork_status knotwork_from_bspline(int, size_t, const D, size_t, const D, int, SPLINE*);
knotwork_status knotwork_copy(const SPLINE, int, SPLINE*);
void knotwork_free(SPLINE);
knotwork_status knotwork_describe(const SPLINE, knotwork_info *, size_t);
knotwork_status knotwork_eval(const SPLINE, int, size_t, const D, D);
knotwork_status knotwork_eval_threads(const SPLINE, int, size_t, const D, D, size_t);
knotwork_status knotwork_standard_errors(const SPLINE, int, size_t, const D, D);
knotwork_status knotwork_integrate(const SPLINE, double, double, D);
knotwork_status knotwork_roots(const SPLINE, double, size_t, D, size_t *);
knotwork_status knotwork_extrema(const SPLINE, size_t, D, int *, size_t *);
knotwork_status knotwork_knots(const SPLINE, size_t, D, size_t *);
knotwork_status knotwork_coefficients(const SPLINE, size_t, D, size_t *);
const char *knotwork_last_error(void);
const char *knotwork_version(void);
const char *knotwork_simd_level(void);
typedef void smoot_type(const F, const F, const F, const I, const F, const F, const I, const F, I, F, I, F, I);
smoot_type smoot_, knotwork_smoot_;
typedef void smootd_type(const D, const D, const D, const I, const D, const D, const I, const D, I, D, I, D, I);
smootd_type smootd_, knotwork_smootd_;
typedef float deriv_type(const F, const I, const F, const I, const I, const F, const I);
deriv_type deriv_, knotwork_deriv_;
typedef double derivd_type(const D, const I, const D, const I, const I, const D, const I);
derivd_type derivd_, knotwork_derivd_;
typedef float splint_type(const F, const I, const F, const I, const F, const F);
splint_type splint_, knotwork_splint_;
typedef double splintd_type(const D, const I, const D, const I, const D, const D);
splintd_type splintd_, knotwork_splintd_;
typedef float bsplin_type(const F, const I, const I, const I, const F);
bsplin_type bsplin_, knotwork_bsplin_;
typedef double bsplind_type(const D, const I, const I, const I, const D);
bsplind_type bsplind_, knotwork_bsplind_;
typedef void bandet_type(F, const I, const I, I);
bandet_type bandet_, knotwork_bandet_;
typedef void bandetd_type(D, const I, const I, I);
bandetd_type bandetd_, knotwork_bandetd_;
typedef void bansol_type(const F, const I, const I, const F, F);
bansol_type bansol_, knotwork_bansol_;
typedef void bansold_type(const D, const I, const I, const D, D);
bansold_type bansold_, knotwork_bansold_;
typedef void tg03a_type(const I, const I, const F, const F, const I, F, const I, const F, const I, F);
tg03a_type tg03a_, knotwork_tg03a_;
typedef void tg03ad_type(const I, const I, const D, const D, const I, D, const I, const D, const I, D);
tg03ad_type tg03ad_, knotwork_tg03ad_;
typedef void tb06a_type(const I, const F, const F, const I, const I, const F, I, F, const I, F, F);
tb06a_type tb06a_, knotwork_tb06a_;
typedef void tb06ad_type(const I, const D, const D, const I, const I, const D, I, D, const I, D, D);
tb06ad_type tb06ad_, knotwork_tb06ad_;
typedef void smooth_type(const I, const I, const F, const F, const F, const F, F, F, F, F);
smooth_type smooth_, knotwork_smooth_;
typedef void smoothd_type(const I, const I, const D, const D, const D, const D, D, D, D, D);
smoothd_type smoothd_, knotwork_smoothd_;
typedef void splfit_type(const D, const I, const I, const D, const I, const D, D, D, I, D, D, I);
splfit_type splfit_, knotwork_splfit_;
typedef void splval_type(const D, const I, const D, const D, const I, const D, const D, const I, const I, D, I, I);
splval_type splval_, knotwork_splval_;

#define LINKED(name) (void (*)(void))name
void (*symbols[])(void) = {
    LINKED(knotwork_smooth), LINKED(knotwork_smooth_columns), LINKED(knotwork_from_bspline), LINKED(knotwork_copy),
    LINKED(knotwork_free), LINKED(knotwork_describe), LINKED(knotwork_eval), LINKED(knotwork_eval_threads),
    LINKED(knotwork_standard_errors), LINKED(knotwork_integrate), LINKED(knotwork_roots), LINKED(knotwork_extrema),
    LINKED(knotwork_knots), LINKED(knotwork_coefficients), LINKED(knotwork_last_error), LINKED(knotwork_version),
    LINKED(knotwork_simd_level), LINKED(smoot_), LINKED(knotwork_smoot_), LINKED(smootd_), LINKED(knotwork_smootd_),
    LINKED(deriv_), LINKED(knotwork_deriv_), LINKED(derivd_), LINKED(knotwork_derivd_), LINKED(splint_),
    LINKED(knotwork_splint_), LINKED(splintd_), LINKED(knotwork_splintd_), LINKED(bsplin_), LINKED(knotwork_bsplin_),
    LINKED(bsplind_), LINKED(knotwork_bsplind_), LINKED(bandet_), LINKED(knotwork_bandet_), LINKED(bandetd_),
    LINKED(knotwork_bandetd_), LINKED(bansol_), LINKED(knotwork_bansol_), LINKED(bansold_),
    LINKED(knotwork_bansold_), LINKED(tg03a_), LINKED(knotwork_tg03a_), LINKED(tg03ad_), LINKED(knotwork_tg03ad_),
    LINKED(tb06a_), LINKED(knotwork_tb06a_), LINKED(tb06ad_), LINKED(knotwork_tb06ad_), LINKED(smooth_),
    LINKED(knotwork_smooth_), LINKED(smoothd_), LINKED(knotwork_smoothd_), LINKED(splfit_), LINKED(knotwork_splfit_),
    LINKED(splval_), LINKED(knotwork_splval_),
};

int main(void) { return tg03b_.lp != 6 || tg03bd_.lp != 6 || puts("ok") < 0; }
