import pytest

from climort_engine.common.messages import InputError
from climort_engine.common.settings import Settings


def test_text_becomes_the_declared_type():
    settings = Settings().changed({"max_lag": "14", "centre": "22", "waves": "NONE", "regions": "A, B"})
    assert (settings.max_lag, settings.centre, settings.waves, settings.regions) == (14, 22.0, "none", ("A", "B"))


@pytest.mark.parametrize(
    ("name", "value", "cure"),
    [
        ("max_lag", "2.5", "a whole number from 0 to 60"),
        ("tolerance", "nan", "a number"),
        ("waves", "big", "absolute, percentile or none"),
        ("exclude", "2021-W53", "2020-W10:2022-W52"),
        ("maxlag", "3", "Did you mean max_lag"),
    ],
)
def test_a_bad_setting_names_its_cure(name, value, cure):
    with pytest.raises(InputError, match=cure):
        Settings().changed({name: value})
