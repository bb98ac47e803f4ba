# Invents deaths and weather, and fits the models to them with R's own packages. The tests compare Climort with this.
#
#   Rscript tests/invented/make.R
#
# rewrites the other files in this folder. Last run with R 4.4.3, dlnm 2.4.10, forecast 9.0.2 and metafor 4.8.0; it also
# needs jsonlite and mgcv. Nothing here may call Climort or read its output.
suppressMessages({
  library(dlnm)
  library(forecast)
  library(splines)
})
setwd(dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))))
for (folder in c("weekly", "daily", "results")) dir.create(folder, showWarnings = FALSE)

save_table <- function(table, name) {
  numbers <- vapply(table, function(column) is.double(column) && !inherits(column, "Date"), TRUE)
  table[numbers] <- lapply(table[numbers], signif, 9)
  write.csv(table, gzfile(paste0(name, ".csv.gz")), row.names = FALSE, quote = FALSE, na = "")
}
rows_for <- function(items, make) do.call(rbind, lapply(items, make))
persistent <- function(n, memory, size) as.numeric(arima.sim(list(ar = memory), n, sd = size * sqrt(1 - memory^2)))
time_of_year <- function(days) (as.numeric(days - as.Date("2000-01-01")) / 365.2425) %% 1
winter <- function(days) cos(2 * pi * (time_of_year(days) - 0.05))
spread <- function(daily, weights) {
  as.numeric(stats::filter(c(rep(daily[1], 21), daily), weights / sum(weights), sides = 1))[-(1:21)]
}
true_log_risk <- function(mean, safest, heat, cold) {
  spread(heat * pmax(mean - safest, 0)^2, exp(-(0:21) / 3)) +
    spread(cold * pmax(safest - mean, 0)^1.5, (1:22) * exp(-(0:21) / 4))
}

# Weekly deaths, laid out as in the paper's study -----------------------------------------------------------------

set.seed(1)
regions <- c("Ashby", "Brill", "Corve")
ages <- c("20-64", "65-74", "75-84", "85+")
days <- seq(as.Date("2015-01-01"), as.Date("2019-12-31"), 1)
ends <- seq(as.Date("2015-01-11"), by = 7, length.out = 260)
weeks <- format(ends, "%G-W%V")
years <- as.integer(format(ends, "%G"))
last_days <- match(ends, days)
sensitivity <- c(0.4, 0.8, 1, 1.4)
epidemics <- persistent(260, 0.6, 0.025)

# Brill is so mild that it has no cold wave at the default threshold.
place <- Map(function(average, swing, size) {
  mean <- round(average - swing * winter(days) + persistent(length(days), 0.8, 0.3 * swing), 1)
  people <- round(size * c(0.72, 0.145, 0.095, 0.04) * outer(1 + 0.01 * sensitivity, years - 2015, "^"))
  weather <- log(colMeans(matrix(exp(true_log_risk(mean, average + 5, 0.002, 0.002))[outer(-6:0, last_days, "+")], 7)))
  other <- 0.04 * winter(ends) + epidemics + persistent(260, 0.5, 0.02)
  risk <- exp(outer(sensitivity, weather + other) + rep(-0.01 * (1:260) / 52, each = 4))
  deaths <- matrix(rpois(length(people), people / 52 * c(0.003, 0.016, 0.045, 0.15) * risk), 4)
  away <- function() round(rnorm(length(days), 7, 1), 1)
  list(mean = mean, min = round(mean - away(), 1), max = round(mean + away(), 1), people = people, deaths = deaths)
}, setNames(c(14, 17, 15), regions), c(14, 10, 14), c(3e6, 2e6, 4e6))

save_table(rows_for(regions, function(region) {
  data.frame(region, age_group = ages, week = rep(weeks, each = 4), deaths = c(place[[region]]$deaths))
}), "weekly/deaths")
save_table(unique(rows_for(regions, function(region) {
  data.frame(region, age_group = ages, year = rep(years, each = 4), population = c(place[[region]]$people))
})), "weekly/population")
save_table(rows_for(regions, function(region) {
  data.frame(region, date = days, place[[region]][c("mean", "min", "max")])
}), "weekly/climate")

# The published models, with cold_threshold = 0 and centre = 22 ---------------------------------------------------

rates <- lapply(place, function(own) own$deaths / (own$people / 52))
used <- which(last_days > 21)
lag_matrix <- function(own, at) matrix(own$mean[outer(last_days[at], 0:21, "-")], length(at))
wave_days <- function(extreme, at) {
  in_wave <- sequence(rle(extreme)$lengths) >= 3 & extreme
  vapply(last_days[at], function(day) sum(in_wave[day - 0:6]), 0)
}
waves <- function(own, at) cbind(hwd = wave_days(own$max > 32, at), cwd = wave_days(own$min < 0, at))

# The knots are those of the training weeks, wherever the basis is evaluated.
cross_basis <- function(own, training, at = training, weather = own) {
  knots <- seq(min(lag_matrix(own, training)), max(lag_matrix(own, training)), length.out = 4)
  crossbasis(lag_matrix(weather, at), lag = c(0, 21),
    argvar = list(fun = "ns", knots = knots[2:3], Boundary.knots = knots[c(1, 4)]),
    arglag = list(fun = "ns", knots = logknots(21, 1)))
}
design <- function(own, training, at = training, weather = own) {
  cbind(1, unclass(cross_basis(own, training, at, weather)), waves(weather, at))
}

first_component <- function(centred, scale) {
  loadings <- svd(centred)$u[, 1]
  list(b = loadings / scale(loadings), k = drop(loadings %*% centred) * scale(loadings))
}
unit_norm <- function(loadings) sign(sum(loadings))
decompose_rates <- function(logs, model) {
  centred <- lapply(logs, function(each) each - rowMeans(each))
  if (model == "lc") return(list(a = lapply(logs, rowMeans), factors = lapply(centred, first_component, sum)))
  product <- Reduce(`+`, centred) / length(centred)
  ratios <- lapply(centred, function(each) each - product)
  list(a = lapply(logs, rowMeans), factors = lapply(c(list(common = product), ratios), first_component, unit_norm))
}
recompose <- function(parts, region, values = lapply(parts$factors, `[[`, "k")) {
  own <- intersect(c("common", region), names(values))
  parts$a[[region]] + Reduce(`+`, lapply(own, function(name) outer(parts$factors[[name]]$b, values[[name]])))
}
by_region <- function(make) sapply(regions, make, simplify = FALSE)
log_rates <- function(at) lapply(rates, function(each) log(each[, at]))

# With Gaussian errors, backfitting ends after one regression of the centred log rates.
climate_component <- function(region, training, at = training, weather = place[[region]]) {
  logs <- log_rates(training)[[region]]
  fit <- lm.fit(design(place[[region]], training), t(logs - rowMeans(logs)))
  t(design(place[[region]], training, at, weather) %*% fit$coefficients)
}

save_table(rows_for(regions, function(region) {
  own <- place[[region]]
  lags <- setNames(data.frame(lag_matrix(own, used)), paste0("lag", 0:21))
  data.frame(region, week = weeks[used], waves(own, used), cwd_minus13 = wave_days(own$min < -13, used), lags)
}), "results/design")

cells <- expand.grid(age = 1:4, region = regions, stringsAsFactors = FALSE)
for_cells <- function(make) rows_for(seq_len(nrow(cells)), function(cell) {
  region <- cells$region[cell]
  cross <- cross_basis(place[[region]], used)
  counts <- waves(place[[region]], used)
  logs <- log(rates[[region]][cells$age[cell], used])
  made <- make(cross, lm(logs ~ cross + counts), glm(exp(logs - mean(logs)) ~ cross + counts, quasipoisson, epsilon = 1e-12))
  data.frame(region, age_group = ages[cells$age[cell]], made, row.names = NULL)
})
save_table(for_cells(function(cross, linear, quasi) {
  terms <- tail(coef(summary(linear)), 2)
  data.frame(term = c("hwd", "cwd"), estimate = terms[, 1], std_error = terms[, 2], p_value = terms[, 4],
    quasipoisson_estimate = tail(coef(quasi), 2))
}), "results/wave_coefficients")
save_table(for_cells(function(cross, linear, quasi) {
  risk <- crosspred(cross, linear, at = seq(-25, 45, 5), cen = 22)
  data.frame(exposure = risk$predvar, log_rr = risk$allfit, std_error = risk$allse)
}), "results/cumulative_risk")
save_table(for_cells(function(cross, linear, quasi) {
  risk <- crosspred(cross, linear, at = c(-5, 33), cen = 22)
  data.frame(exposure = risk$predvar, lag = rep(0:21, each = 2), log_rr = c(risk$matfit), std_error = c(risk$matse))
}), "results/lag_risk")

save_table(rows_for(regions, function(region) {
  warmer <- lapply(place[[region]][c("mean", "min", "max")], `+`, 6.25)
  data.frame(region, week = weeks[used], climate_component = climate_component(region, used, weather = warmer)[4, ])
}), "results/warmer_85plus")

# Maravall's QS statistic, and two rank tests, on the differenced series.
seasonality <- function(series) {
  changes <- diff(series)
  n <- length(changes)
  correlations <- acf(changes, 104, plot = FALSE)$acf[c(53, 105)]
  qs <- all(correlations > 0) * n * (n + 2) * sum(correlations^2 / (n - c(52, 104)))
  data.frame(qs = pchisq(qs, 2, lower.tail = FALSE),
    friedman = friedman.test(matrix(tail(changes, n %/% 52 * 52), ncol = 52, byrow = TRUE))$p.value,
    kruskal_wallis = kruskal.test(changes, seq_len(n) %% 52)$p.value)
}

climate <- by_region(function(region) climate_component(region, used))
for_models <- function(make) rows_for(c("lc", "ll"), function(model) {
  data.frame(model = paste0("dlnm-", model), make(decompose_rates(Map(`-`, log_rates(used), climate), model)))
})
save_table(for_models(function(parts) rows_for(names(parts$factors), function(region) {
  data.frame(region, age_group = ages, a = if (region == "common") NA else parts$a[[region]], b = parts$factors[[region]]$b)
})), "results/age_parameters")
shown <- seq(1, length(used), 6)
save_table(for_models(function(parts) rows_for(names(parts$factors), function(region) {
  data.frame(region, week = weeks[used][shown], value = parts$factors[[region]]$k[shown])
})), "results/time_factors")
save_table(for_models(function(parts) rows_for(regions, function(region) {
  data.frame(region, age_group = ages, week = rep(weeks[used][shown], each = 4),
    fitted_rate = c(exp(recompose(parts, region) + climate[[region]])[, shown]),
    climate_loading = c(1 - exp(-climate[[region]][, shown])))
})), "results/fitted")
save_table(for_models(function(parts) rows_for(regions, function(region) {
  residuals <- rates[[region]][, used] - exp(recompose(parts, region) + climate[[region]])
  data.frame(region, age_group = ages, rows_for(1:4, function(age) seasonality(residuals[age, ])))
})), "results/seasonality_tests")

# Validation, with initial_weeks = 102, step_weeks = 40 and folds = 3, and its ARIMA searches ---------------------

searches <- character()
forecast_factor <- function(values) {
  series <- ts(round(values, 5), frequency = 52)
  fit <- auto.arima(series, max.d = 0, allowmean = FALSE, allowdrift = FALSE)
  ahead <- forecast(fit, 78, level = 95)
  strength <- NA
  if (length(series) > 104) {
    parts <- stl(series, s.window = 11)$time.series
    strength <- max(0, 1 - var(parts[, "remainder"]) / var(parts[, "remainder"] + parts[, "seasonal"]))
  }
  case <- list(series = c(series), order = fit$arma[c(1, 6, 2)], seasonal_order = fit$arma[c(3, 7, 4)],
    coefficients = as.list(coef(fit)), loglik = fit$loglik, aicc = fit$aicc, forecast = round(c(ahead$mean), 5),
    forecast_se = signif(c(ahead$upper - ahead$mean) / qnorm(0.975), 4), seasonal_strength = strength)
  searches <<- c(searches, jsonlite::toJSON(case, auto_unbox = TRUE, digits = 8, na = "null"))
  c(ahead$mean)
}
forecast_logs <- function(logs, model) {
  parts <- decompose_rates(logs, model)
  values <- lapply(parts$factors, function(factor) forecast_factor(factor$k))
  by_region(function(region) recompose(parts, region, values))
}
with_climate <- function(model, component) function(past, ahead) {
  past <- intersect(past, used)
  logs <- Map(`-`, log_rates(past), by_region(function(region) component(region, past, past)))
  Map(`+`, forecast_logs(logs, model), by_region(function(region) component(region, past, ahead)))
}
count_coefficients <- function(region, past, columns) t(sapply(1:4, function(age) {
  own <- place[[region]]
  glm.fit(columns, own$deaths[age, past], offset = log(own$people[age, past] / 52), family = quasipoisson())$coefficients
}))
guibert_component <- function(region, past, at) {
  cross <- function(at) unclass(cross_basis(place[[region]], past, at))
  coefficients <- count_coefficients(region, past, cbind(cross(past), 1, ns(past, round(length(past) / 52))))
  coefficients[, 1:9] %*% t(cross(at))
}
models <- list(
  lc = function(past, ahead) forecast_logs(log_rates(past), "lc"),
  ll = function(past, ahead) forecast_logs(log_rates(past), "ll"),
  `dlnm-lc` = with_climate("lc", climate_component),
  `dlnm-ll` = with_climate("ll", climate_component),
  guibert = with_climate("ll", guibert_component),
  madaniyazi = function(past, ahead) by_region(function(region) {
    past <- intersect(past, used)
    columns <- function(at) {
      cbind(unclass(cross_basis(place[[region]], past, at)), at, mgcv::cSplineDes(time_of_year(ends[at]), 0:5 / 5))
    }
    count_coefficients(region, past, columns(past)) %*% t(columns(ahead))
  }),
  seasonal = function(past, ahead) lapply(log_rates(past), function(logs) {
    columns <- function(at) {
      angles <- 2 * pi * outer(time_of_year(ends[at]), 1:2)
      cbind(1, sin(angles), cos(angles))
    }
    t(columns(ahead) %*% lm.fit(columns(past), t(logs))$coefficients)
  })
)
save_table(rows_for(names(models), function(model) {
  errors <- lapply(102 + 40 * 0:2, function(trained) {
    ahead <- trained + 1:78
    unlist(Map(function(logs, seen) rowMeans(abs(exp(logs) - seen[, ahead])), models[[model]](1:trained, ahead), rates))
  })
  data.frame(model, region = cells$region, age_group = ages[cells$age], mae_x100 = 100 * Reduce(`+`, errors) / 3)
}), "results/validation_mae")
file <- gzfile("results/sarima_cases.jsonl.gz", "w")
writeLines(searches, file)
close(file)

# Daily deaths, and the two-stage design of Gasparrini and others (2015), with centre = 15 ------------------------

set.seed(2)
daily <- rows_for(1:8, function(number) {
  date <- seq(as.Date("2010-01-01") + 100 * number, by = 1, length.out = 1300 + 50 * number)
  average <- runif(1, 10, 15)
  mean <- round(average - runif(1, 8, 11) * winter(date) + persistent(length(date), 0.8, 3.2), 1)
  weather <- true_log_risk(mean, average + runif(1, 2, 8), runif(1, 0.001, 0.006), runif(1, 0.001, 0.005))
  other <- 0.06 * winter(date) + 0.03 * (format(date, "%u") == "1") + persistent(length(date), 0.3, 0.04)
  deaths <- rpois(length(date), runif(1, 60, 300) * exp(weather + other))
  if (number == 1) deaths[500:560] <- NA
  data.frame(region = paste("Town", LETTERS[number]), date, deaths, mean)
})
save_table(daily[!is.na(daily$deaths), c("region", "date", "deaths")], "daily/deaths")
save_table(daily[c("region", "date", "mean")], "daily/climate")

first <- lapply(split(daily, daily$region), function(town) {
  own <- town[!is.na(town$deaths), ]
  curve <- list(fun = "ns", knots = quantile(own$mean, c(0.1, 0.75, 0.9)), Boundary.knots = range(own$mean))
  cross <- crossbasis(town$mean, lag = 21, argvar = curve, arglag = list(knots = logknots(21, 3)))
  time <- predict(ns(as.numeric(own$date), round(8 * nrow(own) / 365.25)), as.numeric(town$date))
  model <- glm(deaths ~ cross + format(date, "%u") + time, quasipoisson, town, epsilon = 1e-12)
  list(curve = curve, overall = crossreduce(cross, model, cen = 15), dispersion = summary(model)$dispersion,
    lags = crosspred(cross, model, at = c(0, 25), cen = 15))
})
estimates <- lapply(first, function(town) coef(town$overall))
errors <- lapply(first, function(town) vcov(town$overall))
terms <- data.frame(estimate = unlist(estimates), term = factor(1:4), town = rep(names(first), each = 4))
meta <- metafor::rma.mv(estimate, metafor::bldiag(errors), mods = ~ term - 1, random = ~ term | town, struct = "UN",
  data = terms, control = list(iter.max = 5000, eval.max = 5000))

save_table(rows_for(names(first), function(region) {
  curve <- function(stage, coefficients, covariance) {
    basis <- do.call(onebasis, c(list(seq(0, 25, 2.5)), first[[region]]$curve))
    risk <- crosspred(basis, coef = coefficients, vcov = covariance, model.link = "log", at = seq(0, 25, 5), cen = 15)
    data.frame(region, stage, exposure = risk$predvar, log_rr = risk$allfit, std_error = risk$allse)
  }
  # The best linear unbiased prediction of Gasparrini, Armstrong and Kenward (2012).
  gain <- meta$G %*% solve(meta$G + errors[[region]])
  rbind(curve("first", estimates[[region]], errors[[region]]),
    curve("blup", c(coef(meta) + gain %*% (estimates[[region]] - coef(meta))), vcov(meta) + meta$G - gain %*% meta$G))
}), "results/daily_cumulative_risk")
save_table(rows_for(names(first), function(region) {
  risk <- first[[region]]$lags
  data.frame(region, exposure = risk$predvar, lag = rep(0:21, each = 2), log_rr = c(risk$matfit),
    std_error = c(risk$matse), dispersion = first[[region]]$dispersion)
}), "results/daily_lag_risk")
