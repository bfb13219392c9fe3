// What release 1.1 added to libknotwork's binary interface, frozen: never edit this file. A changed prototype,
// layout or code stops it from compiling, and a lost symbol stops it from linking.

#include <knotwork.h>
#include <stdio.h>

#define HOLDS(name, condition) typedef char holds_##name[(condition) ? 1 : -1]
#define CODE(name, value) HOLDS(name, name == value)
#define FIELD(type, name)                                                                 \
    HOLDS(type##_##name, offsetof(knotwork_##type, name) == offsetof(struct type, name) && \
                             sizeof((knotwork_##type *)0)->name == sizeof((struct type *)0)->name)

CODE(KNOTWORK_SHAPE_PRESERVING, 4); CODE(KNOTWORK_ADAPTIVE_KNOTS, 5); CODE(KNOTWORK_KNOWN_NOISE, 6);
CODE(KNOTWORK_ANY_CURVATURE, 0); CODE(KNOTWORK_CONVEX, 1); CODE(KNOTWORK_CONCAVE, 2); CODE(KNOTWORK_OUTSIDE_ZERO, 6);

struct options {
    char first_release[offsetof(knotwork_options, threads) + sizeof(size_t)];
    double correlation; int estimate_correlation; int curvature; int nonnegative; int shared_knots;
    double outlier_threshold;
};
FIELD(options, correlation); FIELD(options, estimate_correlation); FIELD(options, curvature);
FIELD(options, nonnegative); FIELD(options, shared_knots); FIELD(options, outlier_threshold);

struct info {
    char first_release[offsetof(knotwork_info, noise) + sizeof(double)];
    double correlation;
};
FIELD(info, correlation);

#define SPLINE knotwork_spline *
double knotwork_value(const SPLINE, int, double);
knotwork_status knotwork_derivative(const SPLINE, int, SPLINE*);
knotwork_status knotwork_integral_error(const SPLINE, double, double, double *);
knotwork_status knotwork_leverages(const SPLINE, size_t, const double *, const double *, double *);
knotwork_status knotwork_outliers(const SPLINE, size_t, int *, size_t *);

#define LINKED(name) (void (*)(void))name
void (*symbols[])(void) = {
    LINKED(knotwork_value), LINKED(knotwork_derivative), LINKED(knotwork_integral_error), LINKED(knotwork_leverages),
    LINKED(knotwork_outliers),
};

int main(void) { return puts("ok") < 0; }
