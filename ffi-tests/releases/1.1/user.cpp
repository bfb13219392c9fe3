// A program written for release 1.1. Nothing in this folder may be edited.

#include <cmath>
#include <cstdio>
#include <knotwork.hpp>

int main() {
    const std::vector<double> x{0, 1, 2, 3, 4, 5}, lines{1, 3, 5, 7, 9, 11, 5, 4, 3, 2, 1, 0};
    knotwork::options options;
    options.method = KNOTWORK_ADAPTIVE_KNOTS;
    options.shared_knots = true;
    const std::vector<knotwork::spline> curve = knotwork::smooth_columns(x, lines, 2, {}, options);
    double slopes[2];
    curve[1].eval_into({0.5, 4.5}, slopes, 1);
    if (std::abs(slopes[1] + 1) > 1e-9 || std::abs(curve[0].derivative(-1)(2) - 6) > 1e-9) return 1;

    options = {};
    options.smoothing = KNOTWORK_KNOWN_NOISE;
    const std::vector<double> sigma(6, 0.1);
    const knotwork::spline line = knotwork::smooth(x, x, sigma, options);
    if (line.outliers().at(5) || std::abs(line.leverages(x, sigma).at(0) - 11.0 / 21) > 1e-6) return 2;
    if (std::abs(line.integral_error(0, 5) - 0.5 / std::sqrt(6)) < 1e-6) std::puts("ok");
}
