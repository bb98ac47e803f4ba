import pytest

from climort_engine.common.messages import InputError
from climort_engine.common.settings import Settings
from climort_engine.data.assemble import assemble
from tests.support import dataset_of, edited, readings_of, said


def scaled(factor, where="population > 0"):
    def edit(table):
        return table.assign(population=table["population"].mask(table.eval(where), table["population"] * factor))

    return edited(readings_of("example"), "population", edit)


def cured(readings):
    with pytest.raises(InputError, match="for every 1,000 people") as stop:
        assemble(readings, Settings())
    return assemble(readings, Settings(**dict(stop.value.fix.settings)))


def test_a_population_in_thousands_stops_and_one_click_cures_it():
    assert cured(scaled(0.001)).rates == pytest.approx(dataset_of("example").rates)


def test_a_top_age_taken_for_one_year_stops():
    assert cured(scaled(0.03, "age_group == '85+'")).ages == dataset_of("example").ages[:-1]


def test_a_population_of_another_place_is_warned_of():
    assert "cover the same people" in said(assemble(scaled(12), Settings()))


@pytest.mark.parametrize("place", ["example", "study", "netherlands", "italy"])
def test_real_rates_raise_no_doubt(place):
    assert "for every 1,000 people" not in said(dataset_of(place))
