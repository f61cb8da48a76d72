# Writes test/fixtures/formulas.json: Rscript test/oracles/formulas.R
library(splines)
set.seed(2)
d <- data.frame(a = rep(c("x", "y", "z"), c(9, 11, 10)), b = sample(c("p", "q"), 30, TRUE), age = round(rnorm(30, 40, 10), 1))
d$y <- round(rnorm(30) + (d$a == "y") + sin(d$age / 5), 3)
d$centred <- d$age - mean(d$age)
options(contrasts = c("contr.sum", "contr.poly"))
f <- function(formula, term) drop1(lm(formula, d), formula, test = "F")[term, "F value"]
values <- c(
  "~ b + ns(age, 4) | age" = f(y ~ b + ns(age, 4), "ns(age, 4)"),
  "~ b + ns(age, df = 3) | b" = f(y ~ b + ns(age, 3), "b"),
  "~ a * b | a" = f(y ~ a * b, "a"),
  "~ a * b | b" = f(y ~ a * b, "b"),
  "~ a * b | b:a" = f(y ~ a * b, "a:b"),
  "~ (a + b) * age | a" = f(y ~ (a + b) * centred, "a"),
  "~ a * age | age" = f(y ~ a * centred, "centred"),
  "~ a + a:age | a:age" = f(y ~ a + a:age, "a:age"),
  "~ 0 + a + b | a" = f(y ~ a + b, "a"),
  "~ age - 1 | age" = f(y ~ age - 1, "age"),
  "~ a + b + age | a + age" = anova(lm(y ~ b, d), lm(y ~ a + b + age, d))$F[2]
)
rows <- sprintf('{"a":"%s","b":"%s","age":%s,"y":%s}', d$a, d$b, d$age, d$y)
tests <- sprintf('["%s",%.15g]', names(values), values)
writeLines(sprintf('{"rows":[%s],\n"tests":[%s]}', paste(rows, collapse = ","), paste(tests, collapse = ",\n")), "test/fixtures/formulas.json")
