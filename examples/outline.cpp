// Fits a closed curve to a noisy outline, and measures the area inside it.

#include <cmath>
#include <cstdio>
#include <knotwork.hpp>

int main() {
    // A heart, traced with a jitter of 0.1. y holds all the first coordinates, and then all the second.
    const std::size_t count = 400;
    const double turn = 2 * std::acos(-1.0);
    std::vector<double> u(count), y(2 * count);
    for (std::size_t i = 0; i < count; i++) {
        const double a = u[i] = turn * i / count;
        y[i] = 16 * std::pow(std::sin(a), 3) + 0.14 * std::sin(1.0 * i * i);
        y[count + i] = 13 * std::cos(a) - 5 * std::cos(2 * a) - 2 * std::cos(3 * a) - std::cos(4 * a) + 0.14 * std::cos(3.0 * i * i);
    }

    try {
        knotwork::options options;
        options.method = KNOTWORK_ADAPTIVE_KNOTS;
        options.shared_knots = true;
        options.period = turn; // Without it, the curve is open.
        const std::vector<knotwork::spline> curve = knotwork::smooth_columns(u, y, 2, {}, options);

        // Green's theorem.
        double area = 0;
        for (double at : u) area += curve[1](at) * curve[0](at, 1) * turn / count;
        std::printf("%zu control points enclose an area of %.1f\n", curve[0].coefficients().size() - 3, area);
    } catch (const knotwork::error &error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
