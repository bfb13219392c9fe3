// A program written for release 1.0. Nothing in this folder may be edited.

#include <cmath>
#include <cstdio>
#include <knotwork.hpp>

int main() {
    const std::vector<double> x{0, 1, 2, 3, 4, 5}, y{1, 3, 5, 7, 9, 11};
    knotwork::options options;
    options.monotone = KNOTWORK_INCREASING;
    options.robust = true;
    const knotwork::spline line = knotwork::smooth(x, y, {}, options);
    const knotwork_info info = line.describe();
    if (info.points != 6 || info.outliers != 0 || std::abs(line.roots(4).at(0) - 1.5) > 1e-9) return 1;

    options = {};
    options.period = 2;
    options.smoothing = KNOTWORK_PENALTY;
    if (std::abs(knotwork::smooth(x, y, {}, options)(7) - 7) > 1e-9) return 2;
    try {
        knotwork::smooth(x, {1, 2, NAN, 4, 5, 6});
    } catch (const knotwork::error &error) {
        if (error.status() == KNOTWORK_INVALID_ARGUMENT) std::puts("ok");
    }
}
