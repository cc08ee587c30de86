"""Bayesian fits, the average among them, tried on a batch like any other estimator."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from scipy.special import betaincinv

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import DesignFlood, Interval, band_periods, design_floods
from hydrofreq.core.messages import say
from hydrofreq.core.rows import finite
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.family import Estimate, Family
from hydrofreq.distributions.gumbel import reduced_sf, reduced_variate
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.distributions.low_flow import LOW_FLOW_AVERAGE
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.fitting.batches import Batch
from hydrofreq.fitting.candidate import Candidate
from hydrofreq.fitting.fit import AVERAGE_TITLES, Diagnostics, Fit
from hydrofreq.fitting.low_flows import LowFlowCandidate
from hydrofreq.fitting.options import AVERAGE, BAYES
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.intervals import LimitRequest, Limits
from hydrofreq.posterior.batch import FEWEST_EFFECTIVE_DRAWS, Inference, PosteriorRequest, infer
from hydrofreq.posterior.curve import Average
from hydrofreq.posterior.priors import Priors

AVERAGE_FAMILY = Family(AVERAGE, AVERAGE_TITLES[AVERAGE], Average, 3, {})

# In asinh of Gumbel's reduced variate: a band bends most near the median, and at dry years.
_OUTLINE_STEP, _OUTLINE_STEP_WITH_ZEROS = 0.85, 0.1

_TOO_FEW_DRAWS = say(
    "its posterior could not be sampled (under {least:,} effective draws), as when many values "
    "are equal or a prior is very narrow or far from the record",
    least=FEWEST_EFFECTIVE_DRAWS,
)


@dataclass(frozen=True)
class PosteriorFloods:
    """(rows, periods) floods, which are NaN in a row that `failed` or where they were not asked."""

    estimate: Array
    lower: Array
    upper: Array
    predictive: Array
    curve: Distribution
    failed: Mask
    effective_draws: Array


@dataclass(frozen=True)
class BayesianCandidate(Candidate):
    """Draws are not kept, so the estimate and the limits at `periods` are all found at once.

    With `outlined`, so are the limits at a few more, enough to draw a band through.
    """

    settings: FitSettings
    periods: tuple[float, ...]
    with_predictive: bool = True
    outlined: bool = False
    diagnosed: bool = True

    @cached_property
    def _all_periods(self) -> Array:
        if not self.outlined or self.settings.interval == "none":
            return np.array(self.periods, float)
        step = _OUTLINE_STEP_WITH_ZEROS if self.batch.zeros else _OUTLINE_STEP
        return np.array(self.periods + _outline_periods(self.periods, self.batch.years, step))

    @cached_property
    def _inference(self) -> Inference:
        settings = self.settings
        request = PosteriorRequest(
            self.family.name,
            self._working_chances(self._all_periods)[0],
            None if settings.interval == "none" else settings.level,
            settings.seed,
            Priors(
                settings.shape_prior if self.family.free_parameters > 2 else None,
                settings.flood_priors,
                1 - self.batch.zeros / self.batch.years,
            ),
            len(self.periods) if self.with_predictive else 0,
            self.diagnosed,
        )
        return infer(request, self._working[1])

    @cached_property
    def estimate(self) -> Estimate:
        return Estimate(self._inference.curve, _TOO_FEW_DRAWS)

    def _refusal_of_history(self) -> None:
        return None

    def objections(self) -> dict[str, Mask]:
        return {} if self.family is AVERAGE_FAMILY else super().objections()

    def _working_limits(self, rows: Integers, aep: Array, request: LimitRequest) -> Limits:
        found = self._inference
        limits = Limits("posterior", found.lower[rows], found.upper[rows])
        return limits.holding(found.curve.take(rows).isf(aep))

    @cached_property
    def arrays(self) -> PosteriorFloods:
        found, periods = self._inference, self._all_periods
        limits = self.limits(np.arange(len(self.batch)), periods, self.settings.request)
        predictive = -found.predictive if self._mirrored else found.predictive
        if self.batch.zeros:
            predictive = np.where(self._working_chances(periods)[1], 0.0, np.maximum(predictive, 0))
        floods = self.curve.isf(self.batch.exceedance(periods)), limits.lower, limits.upper
        limited = self.settings.interval != "none"
        wanted = True, limited, limited, self.with_predictive
        estimate, lower, upper, predictive = (
            np.where(asked & ~found.failed[:, None], values, np.nan)
            for asked, values in zip(wanted, (*floods, predictive), strict=True)
        )
        draws = found.effective_draws[:, 0]
        return PosteriorFloods(estimate, lower, upper, predictive, self.curve, found.failed, draws)

    def fits(self, periods: tuple[float, ...]) -> list[Fit]:
        return [
            fit if fit.reason else self._completed(fit, row)
            for row, fit in enumerate(super().fits(periods))
        ]

    def _completed(self, fit: Fit, row: int) -> Fit:
        found, floods = self._inference, self.arrays
        diagnostics = Diagnostics(
            round(found.effective_draws[row, 0]),
            float(found.shape[row, 0]),
            self._gauged_misfit() if self.batch.censored else float(found.misfit[row, 0]),
            tuple(found.conflict[row].tolist()),
            float(found.at_shape_limit[row, 0]),
            finite(self._unexplained[row, 0]),
            finite(self._unexplained[row, 1]),
            outline=None if self.settings.interval == "none" else self._outlines[row],
        )
        if self.settings.interval != "none" and self.family is AVERAGE_FAMILY:
            return replace(fit, diagnostics=diagnostics)
        asked = row, slice(len(self.periods))
        unlimited = design_floods(
            self.periods, floods.estimate[asked], predictive=floods.predictive[asked]
        )
        return replace(fit, diagnostics=diagnostics, design_floods=unlimited)

    @cached_property
    def _outlines(self) -> Array:
        found = self.arrays
        parts = np.broadcast_arrays(self._all_periods, found.estimate, found.lower, found.upper)
        return np.stack(parts, axis=1)[..., np.argsort(self._all_periods)]

    @cached_property
    def _unexplained(self) -> Array:
        """The largest and the second largest value of each row, or NaN where it is plausible."""
        largest, ranks = self.batch.observations.exact[:, :-3:-1], np.array([1, 2])
        # The exceedance probability of the k-th largest of n values is beta(k, n + 1 − k).
        rare = betaincinv(ranks, self.batch.years + 1 - ranks, 0.05)
        plausible = np.inf if self.batch.minima else self.curve.isf(rare)
        return np.where(largest > plausible, largest, np.nan)

    def _gauged_misfit(self) -> float:
        """With history, the families are judged on the gauged years alone."""
        known = self.batch.history
        if known is None or self.settings.censor_below is not None:
            return np.nan
        gauged = np.sort(known.lower[known.systematic & known.exact & (known.lower > 0)])
        if len(np.unique(gauged)) < 10 or (known.systematic & ~known.exact).any():
            return np.nan
        request = PosteriorRequest(self.family.name, np.empty(0), None, self.settings.seed)
        return float(infer(request, Observations(gauged[None])).misfit[0, 0])

    def floods(
        self, rows: Sequence[int], periods: Sequence[float], request: LimitRequest
    ) -> list[tuple[Interval | None, Sequence[DesignFlood]]]:
        asked = self
        if tuple(periods) != self.periods:
            asked = replace(self, periods=tuple(periods), outlined=False)
        found = asked.arrays
        interval = None if request.kind == "none" else Interval("posterior", request.level)
        parts = found.estimate, found.lower, found.upper, found.predictive
        columns = [part[:, : len(periods)] for part in parts]
        return [
            (interval, design_floods(periods, *(column[row] for column in columns))) for row in rows
        ]


@lru_cache(256)
def _outline_periods(asked: tuple[float, ...], years: int, step: float) -> tuple[float, ...]:
    """What must be added to span any plot of the record, with no wide gap on Gumbel paper."""
    ends = band_periods(max(asked[-1], 2.0 * years), 2)
    ends[-1] = float(f"{ends[-1]:.12g}")
    known = np.unique(np.r_[ends, asked])
    added = set(known.tolist()) - set(asked)
    for start, end in pairwise(np.arcsinh(reduced_variate(1 / known))):
        between = np.linspace(start, end, math.ceil((end - start) / step) + 1)[1:-1]
        added.update((1 / reduced_sf(np.sinh(between))).tolist())
    return tuple(sorted(added))


def posterior_floods(
    name: str,
    batch: Batch,
    settings: FitSettings,
    periods: Sequence[float],
    predictive: bool = True,
) -> PosteriorFloods:
    """The average, or one family's Bayesian fit, as plain arrays."""
    if name == AVERAGE and batch.minima:
        raise OptionError(
            say("[[--select average]] on grids is for maxima; leave out either it or [[--minima]]")
        )
    family = AVERAGE_FAMILY if name == AVERAGE else FAMILIES[name]
    asked = BayesianCandidate(family, BAYES, batch, settings, tuple(periods), predictive)
    return replace(asked, diagnosed=False).arrays


def candidates_for(
    batch: Batch, settings: FitSettings, predictive: bool = True, outlined: bool = False
) -> list[Candidate]:
    """All that is to be tried on a batch: the average, if it is wanted, and the single fits."""
    periods = settings.return_periods
    singles = [
        BayesianCandidate(family, method, batch, settings, periods, predictive, outlined)
        if method == BAYES
        else Candidate(family, method, batch)
        for family, method in settings.candidates(batch.censored)
    ]
    if settings.rule != AVERAGE:
        return singles
    if batch.minima:
        return [LowFlowCandidate(LOW_FLOW_AVERAGE, "mom", batch), *singles]
    average = BayesianCandidate(
        AVERAGE_FAMILY, BAYES, batch, settings, periods, predictive, outlined
    )
    return [average, *singles]
