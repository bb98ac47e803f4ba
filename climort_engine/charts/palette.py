"""One colour-blind-safe palette (Okabe and Ito, then Tol), legible on light and dark backgrounds."""

BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION = "#1F7FBF", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"
HEAT, COLD = VERMILION, BLUE
MUTED = "#8A94A0"
INK = "ink"
"""Stands for the colour of text, which depends on the background."""

DIVERGING = ("#2166AC", "#67A9CF", "#F7F7F7", "#EF8A62", "#B2182B")
_SERIES = (SKY, GREEN, ORANGE, PURPLE, VERMILION, BLUE, "#999933", "#AA4499", "#44AA99", "#8C6D31", "#7B6FD0", MUTED)
_SCENARIOS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)


def series_colour(index: int) -> str:
    return _SERIES[index % len(_SERIES)]


def scenario_colour(index: int) -> str:
    return _SCENARIOS[index % len(_SCENARIOS)]
