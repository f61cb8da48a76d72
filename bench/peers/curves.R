# Prints the ms that a peer takes on a table with x and then the nodes: curves.R mgcv|psych table.csv
arguments <- commandArgs(TRUE)
table <- read.csv(arguments[2])
curves <- as.matrix(table[-1])
if (arguments[1] == "mgcv") {
  suppressMessages(library(mgcv))
  long <- data.frame(y = c(curves), x = table$x, s = rep(seq_len(ncol(curves)), each = nrow(curves)))
  time <- system.time(bam(y ~ s(s, k = 20) + s(s, by = x, k = 20), data = long, discrete = TRUE))
} else {
  suppressMessages(library(psych))
  options(mc.cores = 1)
  quietly <- function(work) invisible(capture.output(suppressWarnings(suppressMessages(work))))
  quietly(time <- system.time(fa.parallel(curves, fa = "pc", n.iter = 100, sim = FALSE, plot = FALSE)))
}
cat(1000 * time[["elapsed"]])
