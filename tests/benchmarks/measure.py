"""Timing and memory, and how a benchmark reports against its target."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import count
from typing import NamedTuple

import psutil

from tests.support import ROOT


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str
    cpu_seconds: float


def fastest(task, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        task()
        times.append(time.perf_counter() - start)
    return min(times)


def _cpu_of_children():
    """Windows does not count it, and gives 0."""
    times = os.times()
    return times.children_user + times.children_system


def cost_of(*command):
    """Wall and CPU time from a cold start, and the peak memory of the process with its children."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start, cpu_start, peak = time.perf_counter(), _cpu_of_children(), 0
        process = psutil.Popen([str(part) for part in command], cwd=ROOT, stdout=output, stderr=errors)
        family = [process]
        for turn in count():
            if process.poll() is not None:
                break
            with suppress(psutil.Error):
                # Looking for children is dear enough to slow down what is being measured.
                family = family if turn % 20 else [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.02)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise subprocess.SubprocessError(errors.read())
        return Cost(seconds, peak / 1e6, output.read(), _cpu_of_children() - cpu_start)


def cost_of_batch(*arguments, program=ROOT):
    with tempfile.TemporaryDirectory() as out:
        return cost_of(sys.executable, program / "main.py", "run", *arguments, "--out", out)


def cost_of_call(function, *arguments):
    """In a process of its own, so that the memory is the function's alone."""
    module = sys.modules[function.__module__].__spec__.name
    return cost_of(sys.executable, "-c", f"import {module} as m; print(m.{function.__name__}(*{arguments!r}))")


def report(name, value, unit="", at_most=None, at_least=None):
    verdict = ""
    if at_most is not None:
        verdict = f"{'meets' if value <= at_most else 'MISSES'} at most {at_most:g}"
    if at_least is not None:
        verdict = f"{'meets' if value >= at_least else 'MISSES'} at least {at_least:g}"
    print(f"{name:<66}{value:>10.4g} {unit:<4}{verdict}", flush=True)
