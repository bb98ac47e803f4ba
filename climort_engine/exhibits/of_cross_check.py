"""What three methods agree on, what they do not, and why."""

from dataclasses import replace
from itertools import combinations

import xarray as xr

from climort_engine.charts.exhibit import Cell, Exhibit, Topic
from climort_engine.charts.wording import more_or_fewer, rounded
from climort_engine.common.messages import listed
from climort_engine.data.inputs import OBSERVED
from climort_engine.effects.attribution import CAUSES
from climort_engine.exhibits.of_runs import RUN_TOPICS, answers, chosen_scenario, figures_by_run, risk_curves
from climort_engine.project.comparison import Comparison
from climort_engine.project.cross_check import PAPER, POOLED, TWO_STAGE

_TITLES = {PAPER: "The paper's", POOLED: "Pooled", TWO_STAGE: "Two-stage"}
_IN_A_SENTENCE = {PAPER: "the paper's model", POOLED: "the pooled model", TWO_STAGE: "the two-stage model"}


def _estimates(figures: xr.DataArray) -> dict[str, float]:
    return dict(zip(figures["run"].values.tolist(), figures.sel(statistic="estimate").values.tolist(), strict=True))


def _agreeing(figures: xr.DataArray) -> list[str]:
    """The largest group in which, of any two, one's estimate lies in the other's interval. The closest wins a tie."""
    estimates = _estimates(figures)

    def holds(one: str, other: str) -> bool:
        _, lower, upper = figures.sel(run=one).values
        return bool(lower <= estimates[other] <= upper)

    groups = [
        list(group)
        for size in range(2, len(estimates) + 1)
        for group in combinations(estimates, size)
        if all(holds(one, other) or holds(other, one) for one, other in combinations(group, 2))
    ]
    return max(groups, key=lambda group: (len(group), -abs(estimates[group[0]] - estimates[group[1]])), default=[])


def _finding(what: str, figures: xr.DataArray, is_change: bool = False) -> str:
    say, estimates, agreeing = more_or_fewer if is_change else rounded, _estimates(figures), _agreeing(figures)
    if len(agreeing) == len(estimates):
        ends = dict.fromkeys(map(say, (min(estimates.values()), max(estimates.values()))))
        return f"{'All three' if len(agreeing) > 2 else 'Both'} agree on {what}: {' to '.join(ends)} a year."
    apart = listed(f"{_IN_A_SENTENCE[name]} finds {say(at)}" for name, at in estimates.items() if name not in agreeing)
    if not agreeing:
        return f"They disagree on {what} a year: {apart}."
    together = listed(_IN_A_SENTENCE[name] for name in agreeing).replace(" model and the ", " and ").capitalize()
    together += "s" * (PAPER not in agreeing)
    return f"{together} agree on {what} ({listed(say(estimates[name]) for name in agreeing)} a year), but {apart}."


def _direction(net: xr.DataArray) -> str:
    rising = [name for name in _estimates(net) if net.sel(run=name, statistic="lower") > 0]
    falling = [name for name in _estimates(net) if net.sel(run=name, statistic="upper") < 0]
    if len(net["run"]) in (len(rising), len(falling)):
        return f"Every method finds a {'rise' if rising else 'fall'} in deaths."
    if not (rising or falling):
        return "No method settles whether deaths rise or fall."
    sure = (
        f"{listed(_IN_A_SENTENCE[name] for name in names)} find{'s' * (len(names) == 1)} a clear {word}"
        for names, word in ((rising, "rise"), (falling, "fall"))
        if names
    )
    return f"The direction is not certain: {'only ' * (not (rising and falling))}{' and '.join(sure)}."


def _reasons(heat: list[xr.DataArray], cold: list[xr.DataArray], daily: bool) -> list[str]:
    """From today's deaths, and their change where there is one."""

    def stands_out(figures: xr.DataArray, largest: bool) -> bool:
        sizes = {name: abs(estimate) for name, estimate in _estimates(figures).items()}
        return (max if largest else min)(sizes, key=sizes.__getitem__) == PAPER and PAPER not in _agreeing(figures)

    reasons = []
    if any(stands_out(figures, largest=True) for figures in cold):
        reasons.append(
            "The paper's model has no season, so it credits the whole winter peak to cold, influenza included."
        )
    if any(stands_out(figures, largest=False) for figures in heat):
        reasons.append(
            ("Its" if reasons else "The paper's") + " curve is too stiff to follow the hottest days' steep rise."
        )
    both = [POOLED, TWO_STAGE]
    if set(both) <= set(_estimates(heat[0])) and not all(_agreeing(figures.sel(run=both)) for figures in heat + cold):
        reasons.append(
            "The pooled model draws on other ages and on the usual shape of a curve. The two-stage model does not"
            + (", and sees single days." if daily else ", so it is the noisier of the two.")
        )
    return reasons


def verdict(comparison: Comparison, cell: Cell) -> list[str]:
    """Today's deaths; then their change, if there is a scenario; then any known causes."""
    figures, _ = figures_by_run(comparison, cell)
    assert figures is not None, "every method sees the same data"
    heat, cold = ([figures["deaths"].sel(scenario=OBSERVED, cause=cause)] for cause in ("heat", "cold"))
    paragraphs = [f"{_finding('deaths from heat', heat[0])} {_finding('deaths from cold', cold[0])}"]
    if scenario := chosen_scenario(comparison, cell):
        of_heat, of_cold, net = (figures["change"].sel(scenario=scenario, cause=cause) for cause in CAUSES)
        heat, cold = [*heat, of_heat], [*cold, of_cold]
        paragraphs.append(f"{_finding(f'the net change under {scenario}', net, is_change=True)} {_direction(net)}")
    reasons = _reasons(heat, cold, daily=bool(comparison.dataset and comparison.dataset.daily))
    return paragraphs + [" ".join(reasons)] * bool(reasons)


def disagreement(comparison: Comparison, cell: Cell) -> str:
    """On the net change, or without a scenario on today's deaths. Empty if there is none."""
    figures, _ = figures_by_run(comparison, cell)
    assert figures is not None, "every method sees the same data"
    scenario = chosen_scenario(comparison, cell)
    judged = (
        {f"the net change under {scenario}": figures["change"].sel(scenario=scenario, cause="total")}
        if scenario
        else {f"deaths from {each}": figures["deaths"].sel(scenario=OBSERVED, cause=each) for each in ("heat", "cold")}
    )
    findings = [_finding(what, own, bool(scenario)) for what, own in judged.items() if len(_agreeing(own)) < len(own)]
    return " ".join(["The result depends on the method.", *findings]) * bool(findings)


def overview(comparison: Comparison, cell: Cell) -> Exhibit:
    titled = Comparison(tuple(replace(entry, name=_TITLES[entry.name]) for entry in comparison.entries))
    return Exhibit(
        "\n".join(verdict(comparison, cell)),
        answers(titled, cell, heading="Method").blocks,
        "Three methods on the same data. Two agree when one's estimate lies within the other's 95 % interval, which "
        "whiskers and brackets show. No interval holds the choice of method.",
    )


CROSS_CHECK_TOPICS: tuple[Topic[Comparison], ...] = (
    replace(RUN_TOPICS[0], title="Verdict", build=overview),
    replace(RUN_TOPICS[1], build=risk_curves),
)
