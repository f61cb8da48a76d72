# Rscript test/oracles/arima.R > test/fixtures/arima.json
# The exact fit of an AR(2) series of mean zero.
set.seed(1)
series <- round(arima.sim(list(ar = c(0.9, -0.4)), 60), 2)
fit <- arima(series, c(2, 0, 0), include.mean = FALSE, method = "ML", optim.control = list(reltol = 1e-15, ndeps = c(1e-6, 1e-6)))
cat(sprintf('{"series": [%s], "ar": [%.10f, %.10f], "logLikelihood": %.10f}\n', toString(series), coef(fit)[1], coef(fit)[2], fit$loglik))
