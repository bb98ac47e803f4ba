"""The passes that estimate the pooled model: the coefficients given the variances, then the variances."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from typing import TypeVar

import numpy as np

from climort_engine.basis.design import climate_days
from climort_engine.common.arrays import Array, matrix_root
from climort_engine.common.messages import Notice
from climort_engine.common.parallel import in_threads
from climort_engine.common.progress import Progress
from climort_engine.common.randomness import Purpose, stream
from climort_engine.common.settings import Settings
from climort_engine.data.dataset import Dataset
from climort_engine.fitted.fit import Change
from climort_engine.models.pooled.columns import Columns, pooled_design
from climort_engine.models.pooled.prior import Prior, age_basis, usual_loadings
from climort_engine.models.pooled.region import Region, inverse_of
from climort_engine.models.pooled.shocks import Shocks
from climort_engine.models.weeks import usable_weeks

Outcome = TypeVar("Outcome")

_LOADING_DOUBT, _SMALLEST_LOADING = 0.2, 0.02
_USUAL_PASSES = 5
_MOST_SHARED_SOURCES, _MOST_REGIONS = 40, 100
_RIDGE = 1e-9
"""The share added to a departure's prior variances, so that the prior has a precision."""


class Estimate:
    def __init__(self, dataset: Dataset, settings: Settings, progress: Progress) -> None:
        self._weeks, self._progress = dataset.weeks, progress
        self.used = usable_weeks(dataset, climate_days(settings), together=False)
        self.notices: list[Notice] = []
        designs = []
        for name, climate, mask in zip(dataset.regions, dataset.climate, self.used, strict=True):
            progress.check()
            design, notices = pooled_design(name, climate, dataset.weeks[mask], settings)
            designs.append(design)
            self.notices += notices
        self.columns = Columns.for_training(designs, dataset.climate, dataset.weeks, self.used)
        ages, exposure = age_basis(len(dataset.ages)), dataset.exposure

        def region(r: int) -> Region:
            matrix = self.columns.matrix(r, dataset.climate[r], dataset.weeks)
            return Region(dataset.deaths[r], exposure[r], self.used[r], matrix, ages)

        self.regions = list(in_threads(region, range(len(dataset.regions))))
        self.loadings = self._usual_loadings = usual_loadings(dataset.ages)
        self._to_nodes = np.linalg.pinv(ages)
        self.prior = Prior.usual(self.columns, self._to_nodes @ self.loadings, dataset.population_changes)
        self.shocks = Shocks.usual()
        self._independence = 1.0
        """What a region's evidence is worth, given that neighbours share their shocks."""
        self.trace: list[Change] = []
        self._run(settings)

    def covariance(self, region: Region) -> Array:
        return region.covariance(self._pulled_root)

    def shared_errors(self, region: Region) -> Array:
        """[coefficient, source]: how the region's coefficients move with the doubt in the shared part."""
        return region.own_covariance @ self._pulled_sources

    @cached_property
    def _pulled_sources(self) -> Array:
        """The directions of the shared part's doubt that most move the deaths from weather, summed over regions."""
        columns, deaths = self.columns, np.array([each.deaths.sum() + 1 for each in self.regions])
        own = _total(
            share * each.own_covariance for share, each in zip(deaths / deaths.sum(), self.regions, strict=True)
        )
        root = self._pulled_root
        moved = (own @ root).reshape(-1, columns.size, len(root))[:, columns.climate]
        weather = [each.matrix[each.used, columns.climate] for each in self.regions[:: len(deaths) // 20 + 1]]
        spread = np.mean([each.T @ each / len(each) for each in weather], axis=0)
        return root @ np.linalg.eigh(_total(each.T @ spread @ each for each in moved))[1][:, -_MOST_SHARED_SOURCES:]

    def _run(self, settings: Settings) -> None:
        loadings = self.loadings
        for number in range(1, settings.max_iterations + 1):
            self._progress.step((number - 1) / max(_USUAL_PASSES, number), f"Pass {number}")
            if number > 1:
                loadings = self.loadings
                self._revise_variances()
            before = [(each.coefficients, each.factor) for each in self.regions]
            self._solve()
            sizes = self._moves(before) | ({"b": np.abs(self.loadings - loadings).max()} if number > 1 else {})
            changes = [Change(number, name, float(size)) for name, size in sizes.items()]
            self.trace += changes
            self._progress.share(changes)
            if number > 1 and max(sizes.values()) < settings.tolerance:
                break

    def _in_each_region(self, task: Callable[[Region], Outcome], some: Sequence[Region] = ()) -> Iterator[Outcome]:
        def unless_cancelled(region: Region) -> Outcome:
            self._progress.check()
            return task(region)

        return in_threads(unless_cancelled, some or self.regions)

    def _solve(self) -> None:
        shared_prior, departure = self.prior.covariances()
        self._pull = pull = inverse_of(departure + _RIDGE * np.diag(departure.diagonal()))
        scale = self.shocks.seasonal_scale(self._weeks)
        list(self._in_each_region(lambda region: region.weigh(self.loadings, self.shocks, scale, pull)))
        self._own_covariances = _total(region.own_covariance for region in self.regions)
        self._regional_information = len(self.regions) * pull - pull @ self._own_covariances @ pull
        information = self._independence * self._regional_information
        score = self._independence * pull @ _total(region.own_part for region in self.regions)
        self._information, self._gradient = _through_prior(
            information, score - information @ self.prior.mean, shared_prior
        )
        self._shared_root = matrix_root(shared_prior - shared_prior @ self._information @ shared_prior)
        self._pulled_root = pull @ self._shared_root
        self._shared = self.prior.mean + shared_prior @ self._gradient
        list(self._in_each_region(lambda region: region.settle(self.loadings, pull, self._shared)))

    def _revise_variances(self) -> None:
        normal = stream(0, Purpose.POOLED).standard_normal((len(self._gradient), 2))

        def evidence(region: Region) -> tuple[Array, Array]:
            # Without the coefficients' own errors, the factor would look smaller and less lasting than it is.
            covariance = self.covariance(region)
            errors = _draws(covariance, normal)
            return region.views(np.hstack([errors, -errors])), covariance

        # A hundred regions show closely enough what the doubt in the coefficients does.
        some = self.regions[:: 1 + (len(self.regions) - 1) // _MOST_REGIONS]
        views, passed_on = np.empty((2 * normal.shape[1], len(some), len(self._weeks))), np.zeros_like(self._pull)
        for r, (of_factor, covariance) in enumerate(self._in_each_region(evidence, some)):
            views[:, r] = of_factor
            passed_on += (covariance - some[r].own_covariance) * (len(self.regions) / len(some))
        # The covariance that the shared part's doubt gives the departures, summed over regions.
        root = self._shared_root
        crossed = self._own_covariances @ self._pulled_root @ root.T
        explained = len(self.regions) * root @ root.T - crossed - crossed.T + passed_on
        regional_information = self._regional_information - self._independence * self._pull @ explained @ self._pull
        gradients = np.array([region.coefficients - self._shared for region in self.regions]) @ self._pull
        prior = self.prior.revised(
            np.array([np.outer(self._gradient, self._gradient), gradients.T @ gradients]),
            np.array([self._information, regional_information]),
        )
        self.shocks = self.shocks.revised(self._weeks, np.array([each.precisions for each in some]), views)
        self.loadings = self._revised_loadings()
        self.prior = replace(prior, loadings=self._to_nodes @ self.loadings)
        seen = np.array([region.view for region in self.regions])
        unit = seen / np.linalg.norm(seen, axis=1, keepdims=True).clip(1e-12)
        self._independence = 1 / max((unit.sum(axis=0) ** 2).sum() / len(unit), 1)

    def _revised_loadings(self) -> Array:
        """Regress each age group on what the ages have in common: the season, the weather and the factor."""
        usual = self._usual_loadings
        products, squares = usual / _LOADING_DOUBT**2, np.full(len(usual), _LOADING_DOUBT**-2)
        loaded = np.zeros(self.columns.size)
        loaded[self.columns.SEASON] = loaded[self.columns.climate] = 1
        for region in self.regions:
            own = (region.by_age(region.coefficients) * loaded) @ region.matrix.T
            weight = self.loadings * region.weights.sum(axis=1)
            common = weight @ own / (weight @ self.loadings) + region.factor
            products += (region.weights * (region.working - region.systematic + own)) @ common
            squares += region.weights @ (common**2 + region.smoother.total_variance)
        loadings = (products / squares).clip(_SMALLEST_LOADING)
        weight = _total(region.weights.sum(axis=1) for region in self.regions)
        return loadings * np.sqrt(weight @ usual**2 / (weight @ loadings**2))

    def _moves(self, before: list[tuple[Array, Array]]) -> dict[str, float]:
        """The largest move, in any week, of each part of the log rates."""
        columns = self.columns
        parts: dict[str, Array | slice] = {"trend": columns.trend, "season": columns.SEASON, "climate": columns.climate}
        sizes = dict.fromkeys([*parts, "kappa"], 0.0)
        for region, (coefficients, factor) in zip(self.regions, before, strict=True):
            moved = region.by_age(region.coefficients - coefficients)
            for name, at in parts.items():
                sizes[name] = max(sizes[name], np.abs(moved[:, at] @ region.matrix[:, at].T).max())
            sizes["kappa"] = max(sizes["kappa"], np.abs(region.factor - factor).max())
        return sizes


def _through_prior(information: Array, score: Array, covariance: Array) -> tuple[Array, Array]:
    """What a normal likelihood says of the mean of its coefficients, when they scatter round it by `covariance`."""
    solved = np.linalg.solve(np.eye(len(score)) + information @ covariance, np.column_stack([information, score]))
    return solved[:, :-1], solved[:, -1]


def _total(arrays: Iterable[Array]) -> Array:
    return reduce(np.add, arrays)


def _draws(covariance: Array, normal: Array) -> Array:
    try:
        return np.linalg.cholesky(covariance + 1e-10 * np.eye(len(covariance))) @ normal
    except np.linalg.LinAlgError:
        return matrix_root(covariance) @ normal
