import multiprocessing
import os
import time

import pytest

from climort_engine.common.progress import SILENT, Cancelled, Progress
from climort_engine.common.workers import allow_helpers, share_out
from tests.support import wait_for_a_helper


@pytest.fixture(autouse=True)
def one_helper():
    allow_helpers(1)
    yield
    allow_helpers(0)
    assert not multiprocessing.active_children()


def test_a_helper_takes_its_share(tmp_path):
    outcomes = dict(share_out(wait_for_a_helper, [(tmp_path, False)] * 4, SILENT))
    assert sorted(outcomes) == [0, 1, 2, 3]
    assert len(set(outcomes.values())) == 2


def test_the_work_of_a_helper_that_dies_is_done_here(tmp_path):
    assert dict(share_out(wait_for_a_helper, [(tmp_path, True)] * 3, SILENT)) == dict.fromkeys(range(3), os.getpid())


def test_cancelling_stops_the_helper(tmp_path):
    deadline = time.monotonic() + 0.5
    with pytest.raises(Cancelled):
        list(
            share_out(
                wait_for_a_helper, [(tmp_path, False)] * 9, Progress(is_cancelled=lambda: time.monotonic() > deadline)
            )
        )
