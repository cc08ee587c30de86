"""One estimator tried on a batch of alike records: its curves, scores, objections and limits.

Zero flows and the reflection of low flows are dealt with here, so that estimators and intervals
only ever see the upper tail of a continuous sample.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.floods import DesignFlood, Interval, design_floods
from hydrofreq.core.messages import say
from hydrofreq.core.rows import finite
from hydrofreq.distributions.base import Distribution, LocationScale
from hydrofreq.distributions.derived import Reflected, WithZeros
from hydrofreq.distributions.family import Estimate, Family
from hydrofreq.distributions.likelihood import Observations, aicc, maximise_likelihood
from hydrofreq.distributions.two_population import TwoGumbels
from hydrofreq.fitting import scores
from hydrofreq.fitting.batches import Batch, dry_share_limits
from hydrofreq.fitting.fit import Fit, Populations
from hydrofreq.intervals import Fitted, LimitRequest, Limits, confidence_limits

_ABOVE_SMALLEST: str = say("its lower bound is above the smallest value observed")
_BELOW_LARGEST: str = say("its upper bound is below the largest value observed")
_NO_MEAN: str = say("its tail is so heavy that it has no mean")
_NO_CENSORING: str = say("it cannot use historical or censored values")


@dataclass(frozen=True)
class Candidate:
    """With `fitted`, the curve already found for a batch of one, nothing is estimated again."""

    family: Family
    method: str
    batch: Batch
    fitted: Distribution | None = field(default=None, kw_only=True)

    @property
    def name(self) -> str:
        return f"{self.family.name} {self.method}"

    @property
    def _mirrored(self) -> bool:
        return self.batch.minima and self.family.mirrors

    @cached_property
    def _working(self) -> tuple[Family, Observations]:
        if not self._mirrored:
            return self.family, self.batch.observations
        reflected = Observations(-self.batch.observations.exact[:, ::-1])
        return self.family.for_reflected_flows(), reflected

    @cached_property
    def estimate(self) -> Estimate:
        if (curve := self.fitted) is not None:
            while isinstance(curve, Reflected | WithZeros):
                curve = curve.base
            return Estimate(curve.map(np.atleast_2d))
        family, observations = self._working
        if not self.batch.censored:
            return family.fit(self.method, observations.exact)
        assert issubclass(family.curve, LocationScale)
        return maximise_likelihood(family.curve, observations, family.likelihood_shapes or ())

    def _in_flows(self, fitted: Distribution, with_zeros: bool = True) -> Distribution:
        curve = Reflected(fitted) if self._mirrored else fitted
        if self.batch.zeros and with_zeros:
            return WithZeros(curve, self.batch.zeros / self.batch.years)
        return curve

    @cached_property
    def curve(self) -> Distribution:
        """The fitted curves as distributions of the flow itself."""
        return self._in_flows(self.estimate.curve)

    def scores(self) -> dict[str, Array]:
        """Each measure of fit, for every row."""
        batch, wet = self.batch, self._in_flows(self.estimate.curve, with_zeros=False)
        parameters = self.family.parameter_count(self.method)
        log_likelihood = batch.observations.log_likelihood(wet)
        if batch.zeros:
            counts = np.array([batch.zeros, batch.years - batch.zeros])
            log_likelihood = log_likelihood + counts @ np.log(counts / batch.years)
            parameters += 1
        measures = {
            "standard_error": scores.standard_error(self.curve, batch.points, parameters),
            "log_likelihood": log_likelihood,
            "aicc": aicc(log_likelihood, batch.years, parameters),
        }
        if not batch.censored:
            measures["anderson_darling"] = scores.anderson_darling(wet, batch.observations.exact)
        if self.estimate.objective is not None:
            measures["objective"] = self.estimate.objective[:, 0]
        return measures

    def objections(self) -> dict[str, Mask]:
        """Reasons not to select a fit, each with the rows that it holds for."""
        exact = self.batch.observations.exact
        wet = self._in_flows(self.estimate.curve, with_zeros=False)
        if self.batch.minima:
            found = {_ABOVE_SMALLEST: wet.isf(1.0) > exact[:, :1]}
        else:
            found = {_BELOW_LARGEST: wet.isf(0.0) < exact[:, -1:]}
        if self._mirrored or not self.batch.minima:
            found[_NO_MEAN] = ~self.estimate.curve.has_mean()
        return found | dict(self.estimate.doubts)

    def _refusal_of_history(self) -> str | None:
        if self.batch.censored and not (self.method == "ml" and self.family.takes_censoring):
            return _NO_CENSORING
        return None

    def fits(self, periods: tuple[float, ...]) -> list[Fit]:
        """A fit for every row, without limits."""
        family, method, rows = self.family, self.method, len(self.batch)
        exact = self.batch.observations.exact
        refusals = [self._refusal_of_history() or family.refusal(sample) for sample in exact]
        if all(refusals):
            return [Fit(family.name, method, reason) for reason in refusals]

        with np.errstate(all="ignore"):
            floods = self.curve.isf(
                self.batch.exceedance(np.array([defaults.HEADLINE_PERIOD, *periods]))
            )
            measures = {name: values.tolist() for name, values in self.scores().items()}
            objections = _by_row(self.objections(), rows)
        notes = _by_row(self.estimate.curve.special_cases(), rows)
        converged = self.estimate.converged
        in_range: Array = np.asarray(np.isfinite(floods).all(axis=1))
        batch_curve = self.estimate.curve
        table = np.hstack(list(batch_curve.parameters().values()))

        def fit_of(row: int) -> Fit:
            if refusals[row] or not converged[row]:
                return Fit(family.name, method, refusals[row] or self.estimate.failure)
            if not in_range[row]:
                return Fit(family.name, method, say("its figures are beyond the range of numbers"))
            curve = self._in_flows(type(batch_curve)(*table[row]))
            return Fit(
                family.name,
                method,
                curve=curve,
                parameters={name: float(value) for name, value in curve.parameters().items()},
                q100=float(floods[row, 0]),
                objection=objections[row][0] if objections[row] else None,
                notes=notes[row],
                design_floods=design_floods(periods, floods[row, 1:]),
                **{name: finite(values[row]) for name, values in measures.items()},  # type: ignore[arg-type]
            )

        fits = [fit_of(row) for row in range(rows)]
        if isinstance(batch_curve, TwoGumbels):
            return [self._with_populations(fit, row) for row, fit in enumerate(fits)]
        return fits

    def _with_populations(self, fit: Fit, row: int) -> Fit:
        """Unless it failed, or has noted that it found only one."""
        if fit.reason or fit.notes:
            return fit
        sample, curve = self._working[1].exact[row], self.estimate.curve.take(row)
        assert isinstance(curve, TwoGumbels)
        with np.errstate(all="ignore"):
            first = round(curve.ordinary_chance(sample).sum())
        second = len(sample) - first
        rivals = (self._in_flows(rival.take((row, 0))) for rival in self.estimate.rivals)
        note = say(
            "its populations rest on {first} and {second} of the values", first=first, second=second
        )
        return replace(fit, notes=(note,), populations=Populations((first, second), tuple(rivals)))

    def _working_chances(self, periods: Array) -> tuple[Array, Mask]:
        """Exceedance probabilities on the curve that is fitted, and which periods are dry."""
        aep = self.batch.exceedance(periods) / (1 - self.batch.zeros / self.batch.years)
        dry = aep >= 1
        return np.where(dry, 0.5, 1 - aep if self._mirrored else aep), dry

    def _working_limits(self, rows: Integers, aep: Array, request: LimitRequest) -> Limits:
        family, observations = self._working
        curve = self.estimate.curve.take(rows)
        return confidence_limits(
            Fitted(family, self.method, curve, observations.take(rows)), aep, request
        )

    def limits(self, rows: Integers, periods: Array, request: LimitRequest) -> Limits:
        """Limits for some of the rows that converged."""
        aep, dry = self._working_chances(periods)
        found = self._working_limits(rows, aep, request)
        lower, upper = (
            (-found.upper, -found.lower) if self._mirrored else (found.lower, found.upper)
        )
        if self.family.positive_only:
            lower = np.where(np.isfinite(lower), np.maximum(lower, 0.0), lower)
        if self.batch.zeros:
            lower, upper = (np.where(dry, 0.0, np.maximum(limit, 0.0)) for limit in (lower, upper))
            lower, upper = self._widened_for_zeros(rows, periods, lower, upper, request.level)
        return replace(found, lower=lower, upper=upper)

    def _widened_for_zeros(
        self, rows: Integers, periods: Array, lower: Array, upper: Array, level: float
    ) -> tuple[Array, Array]:
        """Limits also reach the curves that have the fewest and the most dry years plausible."""
        wet = self._in_flows(self.estimate.curve.take(rows), with_zeros=False)
        wettest, driest = (
            WithZeros(wet, share).isf(self.batch.exceedance(periods))
            for share in dry_share_limits(self.batch.zeros, self.batch.years, level)
        )
        return np.minimum(lower, driest), np.maximum(upper, wettest)

    def floods(
        self, rows: Sequence[int], periods: Sequence[float], request: LimitRequest
    ) -> list[tuple[Interval | None, Sequence[DesignFlood]]]:
        """The design floods of some rows, with the limits that are asked for."""
        chosen, along = np.array(rows), np.array(periods, float)
        estimates = self.curve.take(chosen).isf(self.batch.exceedance(along))
        if request.kind == "none":
            return [(None, design_floods(periods, row)) for row in estimates]
        limits = self.limits(chosen, along, request)
        failed = limits.failed_resamples
        return [
            (
                Interval(
                    limits.method,
                    request.level,
                    limits.resamples,
                    None if failed is None else int(failed[i]),
                ),
                design_floods(periods, estimates[i], limits.lower[i], limits.upper[i]),
            )
            for i in range(len(rows))
        ]


def _by_row(remarks: dict[str, Mask], rows: int) -> list[tuple[str, ...]]:
    found: list[tuple[str, ...]] = [()] * rows
    for text, holds in remarks.items():
        for row in np.flatnonzero(np.broadcast_to(holds, (rows, 1))):
            found[row] += (text,)
    return found
