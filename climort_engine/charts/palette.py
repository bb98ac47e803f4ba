"""One colour-blind-safe palette (Okabe and Ito, then Tol), legible on light and dark backgrounds."""

BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION = "#1F7FBF", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"
HEAT, COLD = VERMILION, BLUE
MUTED = "#8A94A0"
INK = "ink"
"""Stands for the colour of text, which depends on the background."""

DIVERGING = ("#2166AC", "#67A9CF", "#F7F7F7", "#EF8A62", "#B2182B")
_SERIES = (SKY, GREEN, ORANGE, PURPLE, "#7B6FD0", "#999933", "#8C6D31", "#AA4499", "#44AA99", VERMILION, BLUE, MUTED)
# None of them is heat's or cold's.
_SCENARIOS = (GREEN, "#7B6FD0", "#C2479B", "#999933", "#8C6D31", "#44AA99")


def series_colour(index: int) -> str:
    return _SERIES[index % len(_SERIES)]


def scenario_colour(index: int) -> str:
    return _SCENARIOS[index % len(_SCENARIOS)]


def on_paper(colour: str) -> str:
    return "#1F2933" if colour == INK else colour
