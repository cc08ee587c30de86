"""From loans to floods, in batches of alike sites. No site's numbers depend on those beside it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import logit

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.derived import WithZeros
from hydrofreq.fitting.batches import dry_share_limits
from hydrofreq.methods.network.model.loans import Loan, equivalent_years
from hydrofreq.methods.network.model.posterior import posterior_of
from hydrofreq.methods.network.model.summaries import SKEW_PER_LCV
from hydrofreq.posterior.batch import FEWEST_EFFECTIVE_DRAWS, SampleSize, floods_of
from hydrofreq.posterior.curve import Average
from hydrofreq.posterior.sampler import effective_draws

# A site that has too few effective draws moves on to the next.
_SIZES = (
    SampleSize(128, 512),
    SampleSize(1024, 2048),
    SampleSize(1024, 16384),
    SampleSize(2048, 131072),
)
_DRAWS_AT_ONCE = 32768


@dataclass(frozen=True)
class FloodRequest:
    """The first `predictive` of the `periods` get an expected-probability flood.

    Equivalent years are those of the flood whose return period is `worth_at`.
    """

    periods: tuple[float, ...]
    predictive: int
    level: float
    seed: int
    worth_at: float = 100.0


@dataclass(frozen=True)
class SiteFloods:
    """The arrays run along the periods asked for."""

    curve: Distribution
    estimate: Array
    lower: Array
    upper: Array
    predictive: Array
    effective_draws: int
    equivalent_years: float


def floods_at(loans: Sequence[Loan], request: FloodRequest) -> list[SiteFloods | None]:
    """None for a site whose posterior could not be sampled."""
    alike = defaultdict(list)
    for index, loan in enumerate(loans):
        dry = (loan.dry_years, loan.years) if loan.dry_years else None
        alike[len(loan.flows), loan.wetness is None, loan.degrees, dry].append(index)
    found: list[SiteFloods | None] = [None] * len(loans)
    with np.errstate(all="ignore"):
        for pending in alike.values():
            for size in _SIZES:
                step = max(1, _DRAWS_AT_ONCE // size.draws)
                for lot in (
                    pending[first : first + step] for first in range(0, len(pending), step)
                ):
                    answers = _answers([loans[index] for index in lot], request, size)
                    for index, answer in zip(lot, answers, strict=True):
                        found[index] = answer
                pending = [index for index in pending if found[index] is None]
    return found


def _answers(
    loans: list[Loan], request: FloodRequest, size: SampleSize
) -> Iterator[SiteFloods | None]:
    """Years of no flow are allowed for as in a single station's fit (Jennings and Benson, 1969)."""
    posterior = posterior_of(loans, request.seed, size)
    wet, share, aep = posterior.curve, loans[0].dry_share, 1 / np.array(request.periods)
    assert isinstance(wet, Average)
    dry = aep >= 1 - share
    chances = np.where(dry, 0.5, aep / (1 - share))
    found = wet.isf(chances), *floods_of(posterior, chances, request.level, request.predictive)
    estimate, lower, upper, predictive = (np.where(dry, 0, np.maximum(one, 0)) for one in found)
    if share:
        shares = dry_share_limits(loans[0].dry_years, loans[0].years, request.level)  # type: ignore[arg-type]
        wettest, driest = (WithZeros(wet, one).isf(aep) for one in shares)
        lower, upper = np.minimum(lower, driest), np.maximum(upper, wettest)
    lower, upper = np.minimum(lower, estimate), np.maximum(upper, estimate)

    lcv = np.clip(wet.l2 / wet.l1, 1e-4, 0.95)
    summaries = np.hstack([np.zeros_like(lcv), logit(lcv), wet.t3 - SKEW_PER_LCV * lcv])
    worth = equivalent_years(loans, summaries, min(0.5, 1 / request.worth_at / (1 - share)))
    draws = effective_draws(posterior.weight)
    sound = (draws >= FEWEST_EFFECTIVE_DRAWS) & np.isfinite(upper + lower).all(axis=1)
    for row in range(len(loans)):
        curve = wet.take((row, 0))
        floods = estimate[row], lower[row], upper[row], predictive[row]
        whole = WithZeros(curve, share) if share else curve
        yield (
            SiteFloods(whole, *floods, round(draws[row]), float(worth[row])) if sound[row] else None
        )
