"""Compare two fits by everything that can be made of them."""

from pandas.testing import assert_frame_equal

from climort_engine.exhibits.of_fit import FIT_TOPICS
from climort_engine.export.tidy import TABLES


def tables_of(fit):
    made = {name: table.make(fit) for name, table in TABLES.items() if table.stage == "fit"}
    return {name: frame for name, frame in made.items() if frame is not None}


def topics_of(fit):
    return [topic for topic in FIT_TOPICS if topic.applies(fit)]


def assert_same_tables(fit, other):
    ours, theirs = tables_of(fit), tables_of(other)
    assert list(ours) == list(theirs)
    for name in ours:
        assert_frame_equal(ours[name], theirs[name], check_exact=True, obj=name)
