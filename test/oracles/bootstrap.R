# Rscript test/oracles/bootstrap.R > test/fixtures/bootstrap.json
# F, chi-square, Holm and Yeo-Johnson from R and its package car.
set.seed(1)
n <- 60
age <- round(runif(n, 8, 22), 2)
sex <- rep(c("F", "M"), n / 2)
noise <- function() rnorm(n)
y <- signif(cbind(
  noise(), age / 5 + noise(), exp(noise() / 2 + age / 20), -exp(noise()), noise()^3 + (sex == "M"),
  sin(age / 3) * (sex == "M") + noise() / 2, 10 * exp(noise() / 3), age + 1.1e-5 * noise()
), 13)
full <- "~ sex * splines::ns(age, 3)"
fit <- function(values, model) lm(as.formula(paste("values", model)))
list_of <- function(values) sprintf("[%s]", paste(values, collapse = ", "))
numbers <- function(values) list_of(sprintf("%.15g", values))
nested <- function(data, reduced, full) {
  tables <- apply(data, 2, function(values) anova(fit(values, reduced), fit(values, full)), simplify = FALSE)
  f <- sapply(tables, function(table) table$F[2])
  df <- c(tables[[1]]$Df[2], tables[[1]]$Res.Df[2])
  ln_p <- pf(f, df[1], df[2], lower.tail = FALSE, log.p = TRUE)
  sprintf(
    '{ "df": %s, "f": %s, "lnP": %s, "chiSquare": %s, "holm": %s, "bonferroni": %s, "coefficients": %s }',
    numbers(df), numbers(f), numbers(ln_p), numbers(qchisq(ln_p, df[1], lower.tail = FALSE, log.p = TRUE)),
    numbers(p.adjust(exp(ln_p), "holm")), numbers(p.adjust(exp(ln_p), "bonferroni")),
    list_of(apply(coef(fit(data, full)), 1, numbers))
  )
}
skewed <- y[, 1:7]
lambda <- apply(skewed, 2, function(values) car::powerTransform(lm(values ~ sex + age), family = "yjPower")$lambda)
transformed <- sapply(1:7, function(i) car::yjPower(skewed[, i], lambda[i]))
cat(sprintf(
  '{ "age": %s, "sex": %s, "y": %s, "linear": %s, "spline": %s, "interaction": %s, "lambda": %s, "transformed": %s, "transformedIntercept": %s }\n',
  numbers(age), list_of(dQuote(sex, FALSE)), list_of(apply(y, 1, numbers)), nested(y, "~ sex", "~ sex + age"),
  nested(y, "~ sex", "~ sex + splines::ns(age, 3)"), nested(y, "~ sex + splines::ns(age, 3)", full), numbers(lambda),
  nested(transformed, "~ sex", "~ sex + age"), nested(transformed, "~ 0 + as.numeric(sex == 'M') + age", "~ sex + age")
))
