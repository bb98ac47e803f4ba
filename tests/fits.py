"""Compare two fits by everything that can be made of them."""

from types import SimpleNamespace

from pandas.testing import assert_frame_equal

from climort_engine.charts.exhibit import Cell
from climort_engine.exhibits.catalogue import TOPICS, Results
from climort_engine.export.tidy import TABLES
from climort_engine.project.stages import FIT


def tables_of(fit):
    project = SimpleNamespace(scenarios=(), current=lambda stage: fit if stage is FIT else None)
    return {name: tidy.make(fit) for name, tidy in TABLES.items() if tidy.section != "runs" and tidy.source(project)}


def exhibits_of(cell=None, without=(), **parts):
    """By the topic's id, without the part's name."""
    results = Results(**parts)
    topics = (topic for topic in TOPICS.values() if topic.applies(results) and topic.id not in without)
    return {topic.id.partition(".")[2]: topic.build(results, cell or Cell()) for topic in topics}


def assert_same_tables(fit, other):
    ours, theirs = tables_of(fit), tables_of(other)
    assert list(ours) == list(theirs)
    for name in ours:
        # On Windows, the last digit can depend on where an array lies in memory.
        assert_frame_equal(ours[name], theirs[name], check_exact=False, rtol=1e-12, atol=0, obj=name)
