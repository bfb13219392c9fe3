# The geometric mean of robust loess's rms error, with the span that is best for each curve.
# Usage: Rscript loess.R FILE POINTS SAMPLES CURVES    The file holds each sample's x, truth and y, as doubles.
arguments <- commandArgs(trailingOnly = TRUE)
sizes <- as.integer(arguments[-1])
data <- array(readBin(arguments[1], "double", 3 * prod(sizes)), c(sizes[1], 3, sizes[2:3]))
spans <- c(0.05, 0.08, 0.12, 0.18, 0.27, 0.4, 0.6, 0.9)
log_error <- function(sample, curve, span) {
  x <- data[, 1, sample, curve]
  y <- data[, 3, sample, curve]
  control <- loess.control(statistics = "none", trace.hat = "approximate")
  fit <- suppressWarnings(loess(y ~ x, span = span, family = "symmetric", control = control))
  log(mean((fitted(fit) - data[, 2, sample, curve])^2)) / 2
}
best <- function(curve) {
  min(sapply(spans[spans * sizes[1] >= 7], function(span) mean(sapply(seq_len(sizes[2]), log_error, curve, span))))
}
cat(format(exp(mean(sapply(seq_len(sizes[3]), best))), digits = 6))
