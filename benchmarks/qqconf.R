# Prints the CPU seconds of one call of qqconf, and then its result.
#   Rscript qqconf.R search N     the 95% equal-local band: N lower bounds, then N upper
#   Rscript qqconf.R level FILE   the chance of leaving the band in FILE, a line of bounds for each side
library(qqconf)
arguments <- commandArgs(trailingOnly = TRUE)

if (arguments[1] == "search") {
  clock <- system.time(band <- get_bounds_two_sided(0.05, as.integer(arguments[2]), method = "search"))
  result <- c(band$lower_bound, band$upper_bound)
} else {
  sides <- lapply(strsplit(readLines(arguments[2]), ","), as.numeric)
  clock <- system.time(result <- get_level_from_bounds_two_sided(sides[[1]], sides[[2]]))
}
writeLines(sprintf("%.17g", c(clock[["user.self"]] + clock[["sys.self"]], result)))
