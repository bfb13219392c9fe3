// The C++ wrapper. Run under valgrind, this also shows that it frees what it owns.

#include <array>
#include <knotwork.hpp>

#include "check.h"

template <class Call> static bool throws(knotwork_status status, const char *why, Call call) {
    try {
        call();
    } catch (const knotwork::error &error) {
        return error.status() == status && strstr(error.what(), why) != nullptr;
    }
    return false;
}

int main() {
    const double x[] = {2, -1, 0, 1, -2};
    const std::array<double, 5> y{2, 2, 0, -2, -2}; // x^3 - 3x
    knotwork::options options;
    options.method = KNOTWORK_LEAST_SQUARES;
    options.knots = {0.5};
    options.end_conditions = {{KNOTWORK_RIGHT, 1, 9}};

    knotwork::spline cubic = knotwork::smooth(x, x);
    const knotwork::spline line = cubic;
    cubic = knotwork::smooth(x, y, {1, 1, 1, 1, 1}, options);
    NEAR(line(0.25), 0.25, 1e-14);
    NEAR(cubic(0.5, 1), -2.25, 1e-13);
    NEAR(cubic.eval({0.5, 1.5})[1], -1.125, 1e-13);
    double two[2];
    cubic.eval_into({0.5, 1.5}, two);
    NEAR(two[1], -1.125, 1e-13);
    NEAR(cubic.integrate(0, 2), -2, 1e-13);
    NEAR(cubic.standard_errors({2}, 1)[0], 0, 1e-6);
    CHECK(cubic.roots().size() == 3 && cubic.roots(7).empty() && cubic.extrema().at(0).is_maximum);
    CHECK(cubic.describe().degrees_of_freedom == 4);

    const auto copy = knotwork::spline::from_bspline(3, cubic.knots(), cubic.coefficients());
    NEAR(copy.with_outside(KNOTWORK_OUTSIDE_POLYNOMIAL)(3), 18, 1e-12);
    NEAR(knotwork::smooth_columns({0, 1}, {0, 1, 5, 3}, 2).at(1)(0.5), 4, 1e-14);

    // A quintic does not penalise a parabola, whatever the noise.
    knotwork::options quintic;
    quintic.degree = 5;
    quintic.smoothing = KNOTWORK_KNOWN_NOISE;
    quintic.correlation = 0.5;
    const auto parabola = knotwork::smooth(x, {4, 1, 0, 1, 4}, {1, 1, 0, 1, 1}, quintic);
    NEAR(parabola(0.5, 2), 2, 1e-12);
    CHECK(parabola.describe().correlation == 0.5);
    quintic.estimate_correlation = true;
    CHECK(throws(KNOTWORK_INCOMPATIBLE_OPTIONS, "set only one", [&] { knotwork::smooth(x, y, {}, quintic); }));

    knotwork::options robust;
    robust.robust = robust.nonnegative = true;
    robust.outlier_threshold = 5;
    robust.curvature = KNOTWORK_CONCAVE;
    const std::vector<double> steps{0, 1, 2, 3, 4, 5, 6, 7, 8}, ones(9, 1);
    const auto ramp = knotwork::smooth(steps, {1, 2, 3, 4, 90, 6, 7, 8, 9}, ones, robust);
    CHECK(ramp.outliers() == std::vector<bool>({0, 0, 0, 0, 1, 0, 0, 0, 0}));
    NEAR(ramp.leverages(steps, ones)[0], 1 / 8.0 + 16 / 60.0, 1e-9);
    NEAR(ramp.integral_error(0, 8), sqrt(8), 1e-9);
    NEAR(ramp.derivative(-1)(8), 40, 1e-9);
    NEAR(cubic.derivative().roots().at(1), 1, 1e-12);
    knotwork::options through;
    through.method = KNOTWORK_INTERPOLATION;
    NEAR(knotwork::smooth({0, 1, 3}, {0, 1, 9}, {}, through)(2), 4, 1e-14);

    CHECK(throws(KNOTWORK_OUTSIDE_DOMAIN, "3.0", [&] { copy.with_outside(KNOTWORK_OUTSIDE_ERROR)(3); }));
    CHECK(throws(KNOTWORK_INVALID_ARGUMENT, "length of y", [&] { knotwork::smooth(x, {1, 2}); }));
    CHECK(throws(KNOTWORK_INVALID_ARGUMENT, "sigma[1]", [&] { knotwork::smooth(x, y, {1, -1, 1, 1, 1}); }));
    puts("ok");
}
