// The inner loop of a C++ program that interpolates.

#include <knotwork.hpp>
#include <optional>

static std::optional<knotwork::spline> spline;

extern "C" void import_cpp(std::size_t n, const double *knots, const double *coefficients) {
    spline = knotwork::spline::from_bspline(3, {knots, n}, {coefficients, n - 4});
}

extern "C" void loop_cpp(std::size_t count, std::size_t batch, const double *x, double *out) {
    if (batch == 1)
        for (std::size_t i = 0; i < count; i++) out[i] = (*spline)(x[i]);
    else
        for (std::size_t i = 0; i < count; i += batch) spline->eval_into({x + i, batch}, out + i);
}
