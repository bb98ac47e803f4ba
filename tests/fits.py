"""Compare two fits by everything that can be made of them."""

from types import SimpleNamespace

from pandas.testing import assert_frame_equal

from climort_engine.exhibits.of_fit import FIT_TOPICS
from climort_engine.export.tidy import TABLES
from climort_engine.project.stages import FIT


def tables_of(fit):
    project = SimpleNamespace(scenarios=(), current=lambda stage: fit if stage is FIT else None)
    return {name: tidy.make(fit) for name, tidy in TABLES.items() if tidy.section != "runs" and tidy.source(project)}


def topics_of(fit):
    return [topic for topic in FIT_TOPICS if topic.applies(fit)]


def assert_same_tables(fit, other):
    ours, theirs = tables_of(fit), tables_of(other)
    assert list(ours) == list(theirs)
    for name in ours:
        assert_frame_equal(ours[name], theirs[name], check_exact=True, obj=name)
