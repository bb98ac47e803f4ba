"""A fitted zero-mean SARIMA with period 52, kept as coefficients, and its forecasts."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from climort_engine.common.arrays import Array, matrix_root
from climort_engine.timeseries import likelihood
from climort_engine.timeseries.estimate import BLOCKS, SLOTS, Order, aicc, errors_at, polynomials
from climort_engine.timeseries.likelihood import PERIOD, Sample

_TERM_NAMES = ("ar", "ma", "sar", "sma")


@dataclass(frozen=True)
class Sarima:
    series: Array
    """From its first observed value to its last, with NaN for missing weeks."""
    weeks_since: int
    """Missing weeks between the last observed value and the end of the time axis."""
    order: Order
    differenced: bool
    coefficients: Array
    variance: float
    loglik: float
    fallback: str = ""
    """Why the order was not searched for, if it was not."""

    @classmethod
    def at(cls, series: Array, order: Order, differenced: bool, coefficients: Array, fallback: str = "") -> "Sarima":
        observed = np.flatnonzero(~np.isnan(series))
        trimmed = series[observed[0] : observed[-1] + 1]
        sample = Sample.of(trimmed, differenced)
        errors, log_determinant = likelihood.innovations(sample, *polynomials(coefficients[None]))
        squares = (errors**2).sum(axis=1)
        loglik = float(likelihood.log_likelihood(squares, sample.size)[0] - log_determinant[0] / 2)
        variance = float(squares[0]) / max(sample.size - sum(order), 1)
        weeks_since = int(len(series) - 1 - observed[-1])
        return cls(trimmed, weeks_since, order, differenced, coefficients, variance, loglik, fallback)

    @property
    def sample(self) -> Sample:
        return Sample.of(self.series, self.differenced)

    @property
    def aicc(self) -> float:
        return aicc(self.loglik, self.order, self.sample.size)

    @property
    def label(self) -> str:
        p, q, seasonal_p, seasonal_q = self.order
        return f"({p},0,{q})({seasonal_p},{int(self.differenced)},{seasonal_q})"

    @property
    def terms(self) -> dict[str, float]:
        return {
            f"{name}{k + 1}": float(self.coefficients[block.start + k])
            for name, block, size in zip(_TERM_NAMES, BLOCKS, self.order, strict=True)
            for k in range(size)
        }

    def standard_errors(self) -> Array:
        """Of `terms`, from the curvature of the likelihood; NaN where it has no proper maximum."""
        steps = np.eye(SLOTS)[self.order.slots] * 1e-5
        if not len(steps):
            return np.empty(0)
        corners = np.array([i * steps[:, None] + j * steps for i, j in ((1, 1), (1, -1), (-1, 1), (-1, -1))])
        sample = self.sample
        errors = errors_at(sample, self.coefficients + corners.reshape(-1, SLOTS))
        logliks = likelihood.log_likelihood((errors**2).sum(axis=1), sample.size).reshape(corners.shape[:3])
        information = (logliks[1] + logliks[2] - logliks[0] - logliks[3]) / 4e-10
        if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] <= 0:
            return np.full(len(steps), np.nan)
        return np.sqrt(np.diag(np.linalg.inv(information)))

    def forecast(self, horizon: int) -> tuple[Array, Array]:
        """The mean and standard error of the weeks that follow the time axis."""
        steps = self.weeks_since + horizon
        mean, from_gaps = self._continuation(steps)
        ar, ma = self._level_polynomials()
        impulse = _recurse(ar, np.pad(ma, (0, steps))[None, :steps])[0]
        variance = self.variance * np.cumsum(impulse**2) + (from_gaps**2).sum(axis=0)
        return mean[self.weeks_since :], np.sqrt(variance[self.weeks_since :])

    def simulate(self, horizon: int, paths: int, rng: np.random.Generator, shocks: Array | None = None) -> Array:
        """Paths that continue from the last observed state, as float32 [week, path].

        `shocks` are standard normal [week since that state, path], to be used in place of fresh draws.
        """
        steps = self.weeks_since + horizon
        mean, from_gaps = self._continuation(steps)
        gap_draws = rng.standard_normal((len(from_gaps), paths), dtype=np.float32)
        ar, ma = (polynomial.astype(np.float32) for polynomial in self._level_polynomials())
        shocks = rng.standard_normal((steps, paths), dtype=np.float32) if shocks is None else shocks[:steps]
        values = shocks * np.float32(np.sqrt(self.variance))
        ar_lags, ma_lags = np.flatnonzero(ar)[1:], np.flatnonzero(ma)[1:]
        # The MA filter runs backwards and the AR filter forwards, so that both can work in place.
        for t in range(steps - 1, 0, -1):
            for lag in ma_lags[ma_lags <= t]:
                values[t] += ma[lag] * values[t - lag]
        for t in range(1, steps):
            for lag in ar_lags[ar_lags <= t]:
                values[t] -= ar[lag] * values[t - lag]
        values += mean.astype(np.float32)[:, None]
        if len(from_gaps):
            values += from_gaps.T.astype(np.float32) @ gap_draws
        return values[self.weeks_since :]

    def _level_polynomials(self) -> tuple[Array, Array]:
        ar, ma = (polynomial[0] for polynomial in polynomials(self.coefficients[None]))
        return (np.pad(ar, (0, PERIOD)) - np.pad(ar, (PERIOD, 0)) if self.differenced else ar), ma

    def _continuation(self, steps: int) -> tuple[Array, Array]:
        """The forecast, and how it moves with each independent unit of doubt about the missing values."""
        sample = self.sample
        columns = sample.stationary
        ar, ma = polynomials(self.coefficients[None])
        length, q = columns.shape[1], ma.shape[1] - 1
        factor, _ = likelihood.factor_bands(likelihood.covariance_bands(ar, ma, length + q))
        whitened = likelihood.whiten(columns, ar, np.ascontiguousarray(factor[:, :length]))
        level_ar, _ = self._level_polynomials()
        past = sample.levels.shape[1]
        driving = np.zeros((len(columns), past + steps + q))
        for lag in np.flatnonzero(level_ar):
            driving[:, lag:past] += level_ar[lag] * sample.levels[:, : past - lag]
        for back in range(1, min(q, length) + 1):
            carried = factor[0, length - back, back : q + 1]
            driving[:, past : past + len(carried)] += whitened[0, :, -back, None] * carried
        ahead = _recurse(level_ar, driving)[:, past : past + steps]
        if len(ahead) == 1:
            return ahead[0], ahead[1:]
        fills, precision = likelihood.fill_gaps(whitened)
        doubt = matrix_root(self.variance * np.linalg.inv(precision[0]))
        return ahead[0] + fills[0] @ ahead[1:], doubt @ ahead[1:]


def _recurse(ar: Array, driving: Array) -> Array:
    """Solve ar(B) y = driving for each row, starting from rest."""
    solved, _ = lapack.dtbtrs(np.tile(ar, (driving.shape[1], 1)).T, driving.T, uplo="L")
    return solved.T
