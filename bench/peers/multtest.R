# Prints the ms that multtest takes on Golub's data with Welch's t and 10,000 relabellings: multtest.R mt.maxT|mt.minP
suppressMessages(library(multtest))
data(golub)
test <- get(commandArgs(TRUE)[1])
invisible(capture.output(time <- system.time(test(golub, golub.cl, B = 10000))))
cat(1000 * time[["elapsed"]])
