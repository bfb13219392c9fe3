// Fits a sensor's response as a curve that only rises, so that each reading has one inverse.

#include <cstdio>
#include <knotwork.hpp>

int main() {
    const std::vector<double> dose{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10};
    const std::vector<double> reading{0.03, 0.00, 0.05, 0.10, 0.28, 0.50, 0.72, 0.90, 0.95, 1.00, 0.97};
    try {
        knotwork::options options;
        options.monotone = KNOTWORK_INCREASING;
        const knotwork::spline response = knotwork::smooth(dose, reading, {}, options);
        for (double at : response.roots(0.5)) std::printf("half response at a dose of %.2f\n", at);
    } catch (const knotwork::error &error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
