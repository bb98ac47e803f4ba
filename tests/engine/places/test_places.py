import numpy as np
import pytest

from climort_engine.download.eurostat import codes_for, regions_within
from climort_engine.places.find import locate, named, search
from climort_engine.places.place import Place
from climort_engine.places.tables import world_table
from climort_engine.places.warming import RECENT_WARMING, global_warming, local_slopes
from climort_engine.scenarios.ssp import SspShift, local_warming
from tests.support import reference


def countries(*names):
    return [[place.country for place in options] for options in locate([[name] for name in names])]


def test_codes_countries_and_towns_find_their_places():
    assert named("EL30")[0].name == "Attiki"
    assert countries("NA", "NLD", "Netherlands") == [["NA"], ["NL"], ["NL"]]
    assert countries("Athens", "Lisboa", "Roma", "PT170") == [["GR"], ["PT"], ["IT"], ["PT"]]
    assert search("rom")[0].name == "Rome"


def test_a_doubtful_name_is_asked_about_unless_its_fellows_settle_it():
    assert len(countries("Córdoba")[0]) > 1
    assert countries("Córdoba", "Madrid", "Sevilla")[0] == ["ES"]
    assert countries("North", "Region 7") == [[], []]
    assert len({place.label for place in named("Springfield")}) == len(named("Springfield")) > 3


@pytest.mark.parametrize(
    ("town", "code"), [("Rome", "ITI43"), ("Athens", "EL30"), ("London", "UKI"), ("Lisbon", "PT1A0")]
)
def test_a_town_leads_to_its_region(town, code):
    assert codes_for(next(place for place in named(town) if not place.code))[0] == code


def test_a_large_country_offers_its_regions():
    assert [place.code for place in regions_within(named("Italy")[0])] == ["ITC", "ITF", "ITG", "ITH", "ITI"]


def test_an_island_takes_the_nearest_land():
    assert Place.at("41.9,12.5").climate_regions() == ({"MED": 1.0}, 0)
    assert Place.at("-15.9,-5.7").climate_regions()[1] > 500


def in_region(region):
    return Place(region, 0, 0, shares=f"{region}:1")


@pytest.mark.parametrize(
    ("region", "months", "ssp", "first", "degrees"),
    [
        ("MED", [6, 7, 8], "ssp585", 2081, 5.45),
        ("MED", [12, 1, 2], "ssp585", 2081, 3.48),
        ("WCE", [6, 7, 8], "ssp585", 2081, 5.22),
        ("MED", [6, 7, 8], "ssp245", 2041, 1.74),
    ],
)
def test_local_warming_has_its_check_values(region, months, ssp, first, degrees):
    found = local_warming({ssp: SspShift(ssp, [in_region(region)], (), 1)}, [region])["monthly"]
    means = found.sel(month=months, statistic="mean").mean(["month", "region", "scenario"])
    assert np.interp(np.arange(first, first + 20), means["year"], means).mean() == pytest.approx(degrees, abs=0.15)


def test_global_warming_keeps_the_assessed_range():
    row = world_table("global_warming").query("ssp == 'ssp370' and year == 2090").iloc[0]
    drawn = global_warming("ssp370", np.array(2090), np.random.default_rng(0).standard_normal(200_000))
    assert [drawn.mean(), *np.percentile(drawn, [5, 95])] == pytest.approx(
        [row["mean"], row["p05"], row["p95"]], abs=0.01
    )


def test_slopes_give_the_models_own_regional_warming():
    """Each model's slopes times its own global warming, against what it simulated, averaged over models."""
    folder = "warming/cmip6_{}.csv.gz"
    local, globe = (reference(folder.format(name)) for name in ("monthly_warming_by_decade", "global_by_year"))
    globe = globe[globe["year"].between(2081, 2100)].groupby(["ssp", "model"])["global"].mean()
    models, errors = sorted(world_table("local_warming")["model"].unique()), []
    for (region, ssp), rows in local[local["decade_start"] > 2080].groupby(["region", "ssp"]):
        if region in ("MED", "WCE", "NEU", "ENA", "EAS", "SAU"):
            own = rows.groupby("model").mean(numeric_only=True).filter(regex=r"m\d\d")
            own = own[own.index.isin(globe[ssp].index) & own.index.isin(models)]
            ours = (
                local_slopes(in_region(region))[[models.index(name) for name in own.index]]
                * globe[ssp][own.index].to_numpy()[:, None]
            )
            errors.append(np.nanmean(ours - own.to_numpy(), axis=0))
    assert np.sqrt(np.mean(np.square(errors))) < 0.2
    assert np.interp(
        np.arange(1995, 2015),
        *reference("warming/ar6_global_by_year.csv").query("ssp == 'historical'")[["year", "mean"]].to_numpy().T,
    ).mean() == pytest.approx(RECENT_WARMING, abs=0.02)
