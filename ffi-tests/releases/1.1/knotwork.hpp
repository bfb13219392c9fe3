// knotwork for C++17: ownership and exceptions over the C interface in knotwork.h.

#ifndef KNOTWORK_HPP
#define KNOTWORK_HPP

#include <initializer_list>
#include <iterator>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

#include "knotwork.h"

namespace knotwork {

// Any failure. what() names the cause.
class error : public std::runtime_error {
public:
    error(knotwork_status status, const char *message) : std::runtime_error(message), status_(status) {}
    knotwork_status status() const noexcept { return status_; }

private:
    knotwork_status status_;
};

// An argument that is any contiguous array of doubles. It borrows, and must not outlive the call.
class values {
public:
    values() = default;
    values(const double *data, std::size_t size) : data_(data), size_(size) {}
    values(const std::initializer_list<double> &list) : values(std::data(list), list.size()) {}
    template <class Array, class = decltype(std::data(std::declval<const Array &>()))>
    values(const Array &array) : values(std::data(array), std::size(array)) {}

    const double *data() const noexcept { return data_; }
    std::size_t size() const noexcept { return size_; }

private:
    const double *data_ = nullptr;
    std::size_t size_ = 0;
};

// The fields of knotwork_options, with arrays that it owns.
struct options {
    knotwork_method method = KNOTWORK_SMOOTHING_SPLINE;
    int degree = 3;
    knotwork_smoothing smoothing = KNOTWORK_AUTOMATIC;
    knotwork_monotone monotone = KNOTWORK_UNCONSTRAINED;
    bool robust = false;
    knotwork_outside outside = KNOTWORK_OUTSIDE_DEFAULT;
    double amount = 0;
    double period = 0;
    double lower = 0;
    double upper = 0;
    std::vector<double> knots;
    std::vector<knotwork_end_condition> end_conditions;
    std::size_t threads = 1;
    double correlation = 0;
    bool estimate_correlation = false;
    knotwork_curvature curvature = KNOTWORK_ANY_CURVATURE;
    bool nonnegative = false;
    double outlier_threshold = 0;
    bool shared_knots = false;
};

struct extremum {
    double x;
    bool is_maximum;
};

namespace detail {
inline void check(knotwork_status status) {
    if (status != KNOTWORK_OK) throw error(status, knotwork_last_error());
}

inline const double *or_null(values sigma, values x) {
    if (sigma.size() != 0 && sigma.size() != x.size())
        throw error(KNOTWORK_INVALID_ARGUMENT, "the length of sigma differs from that of x");
    return sigma.size() != 0 ? sigma.data() : nullptr;
}

struct deleter {
    void operator()(knotwork_spline *handle) const noexcept { knotwork_free(handle); }
};
using owner = std::unique_ptr<knotwork_spline, deleter>;
} // namespace detail

// An immutable spline. Copies share it, and may be used from any thread. Each member does what the
// C function of the same name does.
class spline {
public:
    // Takes over a spline from the C interface.
    explicit spline(knotwork_spline *handle) : handle_(handle, detail::deleter{}) {}

    static spline from_bspline(int degree, values knots, values coefficients,
                               knotwork_outside outside = KNOTWORK_OUTSIDE_DEFAULT) {
        knotwork_spline *out;
        detail::check(knotwork_from_bspline(degree, knots.size(), knots.data(), coefficients.size(),
                                            coefficients.data(), outside, &out));
        return spline(out);
    }

    spline with_outside(knotwork_outside outside) const {
        knotwork_spline *out;
        detail::check(knotwork_copy(get(), outside, &out));
        return spline(out);
    }

    spline derivative(int order = 1) const {
        knotwork_spline *out;
        detail::check(knotwork_derivative(get(), order, &out));
        return spline(out);
    }

    const knotwork_spline *get() const noexcept { return handle_.get(); }

    knotwork_info describe() const {
        knotwork_info info;
        detail::check(knotwork_describe(get(), &info, sizeof info));
        return info;
    }

    double operator()(double x, int derivative = 0) const {
        double out;
        detail::check(knotwork_eval(get(), derivative, 1, &x, &out));
        return out;
    }

    std::vector<double> eval(values x, int derivative = 0, std::size_t threads = 1) const {
        std::vector<double> out(x.size());
        detail::check(knotwork_eval_threads(get(), derivative, x.size(), x.data(), out.data(), threads));
        return out;
    }

    // Like eval, without allocating. out has room for x.size() results.
    void eval_into(values x, double *out, int derivative = 0) const {
        detail::check(knotwork_eval(get(), derivative, x.size(), x.data(), out));
    }

    std::vector<double> standard_errors(values x, int derivative = 0) const {
        std::vector<double> out(x.size());
        detail::check(knotwork_standard_errors(get(), derivative, x.size(), x.data(), out.data()));
        return out;
    }

    double integrate(double from, double to) const {
        double out;
        detail::check(knotwork_integrate(get(), from, to, &out));
        return out;
    }

    double integral_error(double from, double to) const {
        double out;
        detail::check(knotwork_integral_error(get(), from, to, &out));
        return out;
    }

    std::vector<double> leverages(values x, values sigma = {}) const {
        std::vector<double> out(x.size());
        detail::check(knotwork_leverages(get(), x.size(), x.data(), detail::or_null(sigma, x), out.data()));
        return out;
    }

    std::vector<bool> outliers() const {
        const auto flags = list<int>(knotwork_outliers);
        return std::vector<bool>(flags.begin(), flags.end());
    }

    std::vector<double> roots(double level = 0) const {
        return list([level](auto handle, auto... room) { return knotwork_roots(handle, level, room...); });
    }

    std::vector<extremum> extrema() const {
        std::vector<int> is_maximum;
        const auto x = list([&](auto handle, std::size_t capacity, double *out, std::size_t *count) {
            is_maximum.resize(capacity);
            return knotwork_extrema(handle, capacity, out, is_maximum.data(), count);
        });
        std::vector<extremum> out;
        for (std::size_t i = 0; i < x.size(); i++) out.push_back({x[i], is_maximum[i] != 0});
        return out;
    }

    std::vector<double> knots() const { return list(knotwork_knots); }
    std::vector<double> coefficients() const { return list(knotwork_coefficients); }

private:
    template <class Result = double, class Query> std::vector<Result> list(Query query) const {
        std::size_t count;
        detail::check(query(get(), std::size_t{0}, nullptr, &count));
        std::vector<Result> out(count);
        detail::check(query(get(), count, out.data(), &count));
        return out;
    }

    std::shared_ptr<const knotwork_spline> handle_;
};

// Fits one spline to each column. y holds them end to end, and an empty sigma means equal and unknown.
inline std::vector<spline> smooth_columns(values x, values y, std::size_t columns, values sigma = {},
                                          const options &settings = {}) {
    if (columns == 0 || y.size() / columns != x.size() || y.size() % columns != 0)
        throw error(KNOTWORK_INVALID_ARGUMENT, "the length of y is not that of x times the number of columns");

    knotwork_options raw = KNOTWORK_OPTIONS_INIT;
    raw.method = settings.method;
    raw.degree = settings.degree == 3 ? 0 : settings.degree; // The default, which very few points lower.
    raw.smoothing = settings.smoothing;
    raw.monotone = settings.monotone;
    raw.robust = settings.robust;
    raw.outside = settings.outside;
    raw.amount = settings.amount;
    raw.period = settings.period;
    raw.lower = settings.lower;
    raw.upper = settings.upper;
    raw.knot_count = settings.knots.size();
    raw.knots = settings.knots.data();
    raw.end_condition_count = settings.end_conditions.size();
    raw.end_conditions = settings.end_conditions.data();
    raw.threads = settings.threads;
    raw.correlation = settings.correlation;
    raw.estimate_correlation = settings.estimate_correlation;
    raw.curvature = settings.curvature;
    raw.nonnegative = settings.nonnegative;
    raw.outlier_threshold = settings.outlier_threshold;
    raw.shared_knots = settings.shared_knots;

    // Every handle gets an owner before anything else can throw.
    std::vector<knotwork_spline *> handles(columns);
    std::vector<detail::owner> owners(columns);
    detail::check(knotwork_smooth_columns(x.size(), columns, x.data(), y.data(), detail::or_null(sigma, x), &raw,
                                          handles.data()));
    for (std::size_t i = 0; i < columns; i++) owners[i].reset(handles[i]);
    std::vector<spline> splines;
    for (auto &owner : owners) splines.push_back(spline(owner.release()));
    return splines;
}

// Fits one spline: by default a cubic smoothing spline, smoothed as the data suggest.
inline spline smooth(values x, values y, values sigma = {}, const options &settings = {}) {
    return smooth_columns(x, y, 1, sigma, settings).front();
}

} // namespace knotwork

#endif // KNOTWORK_HPP
