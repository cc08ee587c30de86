"""What pooling needs to know of a site, and of a region of them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import PassedOver
from hydrofreq.numerics.correlation import shared_correlations
from hydrofreq.numerics.moments import lmoment_ratios

LONGEST_RECORD = 10_000
_FEWEST_SHARED_YEARS = 10
_AS_ONE_RIVER = 0.98
_WHOLE_YEARS = say(
    "{least} to {most:,} whole years", least=defaults.MIN_VALUES, most=LONGEST_RECORD
)


@dataclass(frozen=True)
class SiteSummary:
    """A site's record length, mean, L-CV `t` and higher sample L-moment ratios."""

    station: str
    n: int
    mean: float
    t: float
    t_3: float
    t_4: float
    t_5: float | None = None
    unit: str | None = None
    quantity: str | None = None
    passed_over: PassedOver = field(default=PassedOver(), repr=False, compare=False)

    def __post_init__(self) -> None:
        least, most = defaults.MIN_VALUES, LONGEST_RECORD
        # Sample ratios are less confined than a distribution's: five values can give t_5 = ±2.
        rules = {
            "n": (least <= self.n <= most and self.n % 1 == 0, _WHOLE_YEARS),
            "mean": (0 < self.mean < math.inf, say("above 0")),
            "t": (0 < self.t < 1, say("an L-CV (l2/l1), between 0 and 1")),
            "t_3": (abs(self.t_3) <= 1, say("a ratio (l3/l2), from -1 to 1")),
            "t_4": (abs(self.t_4) <= 1, say("a ratio (l4/l2), from -1 to 1")),
            "t_5": (abs(self.t_5 or 0) <= 2, say("a ratio (l5/l2), from -2 to 2")),
        }
        for name, (holds, wanted) in rules.items():
            if not holds:
                raise InputError(
                    say(
                        "station {station}: {name} is {value:g}, and must be {wanted}; correct it "
                        "or leave the site out",
                        station=self.station,
                        name=name,
                        value=getattr(self, name),
                        wanted=wanted,
                    )
                )
        object.__setattr__(self, "n", int(self.n))

    @classmethod
    def of_values(
        cls, station: str, values: Array, unit: str | None = None, quantity: str | None = None
    ) -> SiteSummary:
        mean, l2, *higher = (value.item() for value in lmoment_ratios(np.sort(values), 5))
        # Rounding can carry a ratio just past the end of its range.
        t_3, t_4, t_5 = np.clip(higher, [-1, -1, -2], [1, 1, 2]).tolist()
        return cls(station, len(values), mean, l2 / mean, t_3, t_4, t_5, unit, quantity)

    @property
    def ratios(self) -> tuple[float, float, float, float]:
        """t, t₃, t₄ and t₅, which is NaN where it is not known."""
        return self.t, self.t_3, self.t_4, math.nan if self.t_5 is None else self.t_5


@dataclass(frozen=True, eq=False)
class Region:
    """Record lengths, and a row of t, t₃, t₄, t₅ for each site."""

    lengths: Integers
    ratios: Array

    @classmethod
    def of(cls, sites: Sequence[SiteSummary]) -> Region:
        return cls(np.array([site.n for site in sites]), np.array([site.ratios for site in sites]))

    @property
    def weights(self) -> Array:
        return self.lengths / self.lengths.sum()

    @property
    def average(self) -> Array:
        """The regional ratios, weighted by record length (Hosking and Wallis, 1997, 6.2)."""
        return (self.weights[:, None] * self.ratios).sum(axis=0)


def simulated_ratios(ordered: Array) -> tuple[Array, Array]:
    """The means of sorted rows, and their ratios as (4, rows).

    A curve may reach below zero, where no river goes. The L-CV is held to a real record's range,
    or one sample with a mean near zero would swamp a whole simulation.
    """
    with np.errstate(all="ignore"):
        mean, l2, *higher = (column[:, 0] for column in lmoment_ratios(ordered, 5))
        return mean, np.nan_to_num([np.where(mean > l2, l2 / mean, 1.0), *higher])


def _normal_scores(values: Array) -> Array:
    """Scores with mean 0 and mean square 1; tied values share one."""
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    scores = ndtri((np.cumsum(counts) - counts / 2) / len(values))[which]
    return (scores - scores.mean()) / scores.std()


def mean_correlation(records: Sequence[tuple[Integers, Array]]) -> float | None:
    """The mean product of two sites' normal scores in one year, from (years, values) of each.

    That weights each pair of sites by the years they share. None if they share too few.
    """
    if not records:
        return None
    _, year = np.unique(np.concatenate([years for years, _ in records]), return_inverse=True)
    scores = np.concatenate([_normal_scores(values) for _, values in records])
    gauged = np.bincount(year)
    pairs = (gauged * (gauged - 1)).sum()
    if pairs < 2 * _FEWEST_SHARED_YEARS:
        return None
    products = np.square(np.bincount(year, scores)).sum() - np.square(scores).sum()
    return float(np.clip(products / pairs, -1, 1))


def on_one_river(records: Sequence[tuple[Integers, Array]]) -> list[int]:
    """The sites whose floods rank almost exactly as another's do, from (years, values) of each."""
    scored = [(years, _normal_scores(values)) for years, values in records]
    return [
        row
        for rows, count, correlations in shared_correlations(scored)
        for row in rows[((count >= _FEWEST_SHARED_YEARS) & (correlations > _AS_ONE_RIVER)).any(1)]
    ]
