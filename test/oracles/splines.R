# Rscript test/oracles/splines.R > test/fixtures/splines.json
# F of natural splines in a skewed variable, and t of a product in a model with no intercept.
i <- 0:199
x <- exp(3 * sin(i * i))
z <- 2 + cos(i)
y <- cos(7.7 * i) + i %% 3
f <- sapply(c(1, 4, 10, 20), function(df) sprintf("[%d, %.15g]", df, summary(lm(y ~ splines::ns(x, df)))$fstatistic[1]))
product <- coef(summary(lm(y ~ 0 + x * z)))["x:z", "t value"]
cat(sprintf('{ "splines": [%s], "product": %.15g }\n', paste(f, collapse = ", "), product))
