# The two-stage model's first stage with dlnm and glm. Prints the seconds that the fits took.
suppressMessages(library(dlnm))
library(splines)
places <- read.csv(commandArgs(TRUE)[1])
places$date <- as.Date(places$date)
took <- system.time(for (place in split(places, places$region)) {
  weather <- crossbasis(place$mean, lag = 21,
    argvar = list(fun = "ns", knots = quantile(place$mean, c(0.1, 0.75, 0.9))),
    arglag = list(knots = logknots(21, 3)))
  model <- glm(deaths ~ weather + weekdays(date) + ns(date, df = round(8 * nrow(place) / 365.25)), quasipoisson, place)
  crossreduce(weather, model, cen = 15)
})
cat(took[["elapsed"]])
