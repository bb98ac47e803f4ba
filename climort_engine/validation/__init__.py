"""Back-testing: how well each model forecasts weeks that it has not seen."""
