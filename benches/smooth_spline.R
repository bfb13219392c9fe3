# Reads x and y, and writes the values of smooth.spline as it comes. Then fits again for each line of input.
files <- commandArgs(trailingOnly = TRUE)
data <- matrix(readBin(files[1], "double", file.size(files[1]) / 8), ncol = 2)
x <- data[, 1]
y <- data[, 2]
writeBin(predict(smooth.spline(x, y), x)$y, files[2])
requests <- file("stdin", "r")
while (length(readLines(requests, 1)) > 0) {
    smooth.spline(x, y)
    cat("done\n")
    flush(stdout())
}
