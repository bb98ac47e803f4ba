"""Validation at ten times the regions and ten times the weeks, on one core, and how quickly it cancels."""

import threading
import time
import tracemalloc
from contextlib import suppress

from climort_engine.common.progress import Cancelled, Progress
from climort_engine.common.settings import Settings
from climort_engine.common.workers import allow_helpers
from climort_engine.validation.run import validate
from tests.benchmarks.measure import fastest, report
from tests.synthetic import synthetic

SEVEN = "lc,ll,dlnm-lc,dlnm-ll,madaniyazi,guibert,seasonal"


def cost(regions, training_weeks):
    dataset = synthetic(regions, training_weeks + 94)
    settings = Settings(compare=SEVEN, initial_weeks=training_weeks, folds=3)
    seconds = fastest(lambda: validate(dataset, settings), 2)
    tracemalloc.start()
    validate(dataset, settings)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def seconds_to_cancel(dataset, after):
    asked = threading.Event()
    threading.Timer(after, asked.set).start()
    start = time.perf_counter()
    with suppress(Cancelled):
        validate(dataset, Settings(initial_weeks=900), Progress(is_cancelled=asked.is_set))
    return time.perf_counter() - start - after


if __name__ == "__main__":
    base = cost(3, 210)
    report("3 regions, 210 training weeks: time", base[0], "s")
    report("  memory allocated", base[1], "MB")
    for name, size in {"Ten times the regions": (30, 210), "Ten times the weeks": (3, 2100)}.items():
        seconds, megabytes = cost(*size)
        report(f"{name}: time", seconds / base[0], "×", at_most=15)
        report("  memory", megabytes / base[1], "×", at_most=15)
    allow_helpers()
    large = synthetic(12, 1040)
    report("Slowest of four cancels", max(seconds_to_cancel(large, t) for t in (0.1, 0.7, 2, 4)), "s", at_most=1)
