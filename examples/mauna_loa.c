// The trend of CO2 at Mauna Loa and its growth rate, each with a 95% band, from weekly readings.
// Usage: mauna_loa data/co2.csv

#include <knotwork.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST = 4096 };
static double year[MOST], ppm[MOST], sigma[MOST], rest[MOST], season[MOST];
static double trend[2][MOST], error[2][MOST];

static void check(knotwork_status status) {
    if (status == KNOTWORK_OK) return;
    fprintf(stderr, "%s\n", knotwork_last_error());
    exit(1);
}

// Fits what the other component leaves of the readings, and evaluates that fit at every week.
static knotwork_spline *fit(size_t n, const double *other, const knotwork_options *options, double *values) {
    knotwork_spline *spline;
    for (size_t i = 0; i < n; i++) rest[i] = ppm[i] - other[i];
    check(knotwork_smooth(n, year, rest, sigma, options, &spline));
    check(knotwork_eval(spline, 0, n, year, values));
    return spline;
}

int main(int argc, char **argv) {
    FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
    if (!file) return fprintf(stderr, "usage: mauna_loa data/co2.csv\n"), 1;
    size_t n = 0;
    for (char line[80]; n < MOST && fgets(line, sizeof line, file);) {
        int y, month, day, fields = sscanf(line, "%4d%2d%2d,%lf", &y, &month, &day, &ppm[n]);
        if (fields < 3) continue;
        year[n] = y + (month - 1) / 12.0 + (day - 1) / 365.25;
        sigma[n++] = fields == 4 ? 1 : INFINITY; // An infinite sigma switches a blank week off.
    }
    fclose(file);

    knotwork_options slow = KNOTWORK_OPTIONS_INIT, yearly = KNOTWORK_OPTIONS_INIT;
    slow.smoothing = KNOTWORK_DEGREES_OF_FREEDOM;
    slow.amount = 40;
    slow.estimate_correlation = 1; // One week's departure from the trend is much like the last one's.
    yearly.period = 1;
    knotwork_free(fit(n, season, &slow, trend[0]));
    knotwork_free(fit(n, trend[0], &yearly, season));
    knotwork_spline *spline = fit(n, season, &slow, trend[0]);
    for (int derivative = 0; derivative < 2; derivative++) {
        check(knotwork_eval(spline, derivative, n, year, trend[derivative]));
        check(knotwork_standard_errors(spline, derivative, n, year, error[derivative]));
    }
    // The readings' sigma was only relative, so the errors are in units of the estimated noise.
    knotwork_info info;
    check(knotwork_describe(spline, &info, sizeof info));
    const double band = 1.96 * info.noise;
    knotwork_free(spline);

    puts("year,ppm,trend,trend_band,growth,growth_band");
    for (size_t i = 0; i < n; i++)
        printf("%.3f,%.1f,%.3f,%.3f,%.3f,%.3f\n", year[i], isinf(sigma[i]) ? NAN : ppm[i], trend[0][i],
               band * error[0][i], trend[1][i], band * error[1][i]);
    return 0;
}
