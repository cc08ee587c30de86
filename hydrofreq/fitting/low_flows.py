"""What only minima need: the default fit of low flows, and a guard on the lowest years."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.defaults import FAR_ABOVE_THE_REST
from hydrofreq.core.digits import number
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.record import Record
from hydrofreq.fitting import scores
from hydrofreq.fitting.batches import bounded_at_zero, dry_share_limits
from hydrofreq.fitting.candidate import Candidate
from hydrofreq.fitting.options import AVERAGE
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.intervals import LimitRequest, Limits

_MOST_STRAYS = 0.2  # of the years
_GAP_IN_QUARTILE_RANGES = 2.5


class LowFlowCandidate(Candidate):
    """It is not ranked, so it is spared the scores that would need its curve inverted."""

    def scores(self) -> dict[str, Array]:
        parameters = self.family.free_parameters + bool(self.batch.zeros)
        return {"standard_error": scores.standard_error(self.curve, self.batch.points, parameters)}

    def objections(self) -> dict[str, Mask]:
        return {}

    def limits(self, rows: Integers, periods: Array, request: LimitRequest) -> Limits:
        """Dry years weigh most on low flows, so doubt of their share adds to doubt of the curve.

        The curve's limits are taken at the quartiles of that share. Where the estimate is zero,
        the lower quartile is often dry as well and would add nothing, so the lowest decile serves.
        """
        found, batch = super().limits(rows, periods, request), self.batch
        if not batch.zeros:
            return found
        fewer, more = dry_share_limits(batch.zeros, batch.years, 0.5)
        fewest, _ = dry_share_limits(batch.zeros, batch.years, 0.8)
        _, dry = self._working_chances(periods)
        for share in (np.where(dry, fewest, fewer), more):
            aep = batch.exceedance(periods) / (1 - share)
            wet = self._working_limits(rows, np.where(aep < 1, aep, 0.5), request)
            for limit in (wet.lower, wet.upper):
                found = found.holding(np.where(aep < 1, np.maximum(limit, 0.0), 0.0))
        return found


def settings_for(record: Record, settings: FitSettings) -> FitSettings:
    """Minima that may be negative have no average, and take the fit of least standard error."""
    if not settings.minima or settings.rule != AVERAGE or bounded_at_zero(record):
        return settings
    if settings.select or settings.distributions:
        raise InputError(
            say(
                "{record}: the average of minima is for flows, which cannot be negative; for "
                "levels, temperatures or negative values give [[--select se]] or a [[--dist]]",
                record=record.label,
            )
        )
    return replace(settings, select="se")


def about_lowest(record: Record) -> Iterator[Notice]:
    """Years far below the rest, which a slip of the unit or a stuck gauge would give."""
    order = np.argsort(record.values, kind="stable")
    ordered, bounded = record.values[order], bounded_at_zero(record)
    counts = range(max(1, int(_MOST_STRAYS * record.n)), 0, -1)
    count = next((k for k in counts if _far_below(ordered[k - 1], ordered[k:], bounded)), 0)
    if not count:
        return
    strays = np.sort(order[:count])
    named = [number(value) for value in record.values[strays]]
    if record.years is not None:
        dated = zip(named, record.years[strays].tolist(), strict=True)
        named = [say("{value} in {year}", value=value, year=year) for value, year in dated]
    yield Notice(
        "low-outlier",
        say(
            "Far below the next lowest value, {following}: {values}. Such years pull every fit "
            "down. Check them for a wrong unit, a stuck gauge or a diversion; if they are real, "
            "keep them.",
            following=number(ordered[count]),
            values=joined(named),
        ),
    )


def _far_below(value: float, rest: Array, bounded: bool) -> bool:
    """On a river that nearly runs dry, a large ratio is usual: the gap must be unlike the rest."""
    if not bounded:
        return bool(rest[0] - value > (FAR_ABOVE_THE_REST - 1) * (rest[-1] - rest[0]) > 0)
    if rest[0] <= FAR_ABOVE_THE_REST * value:
        return False
    quartiles = rest[[len(rest) // 4, 3 * len(rest) // 4]]
    if value == 0:
        return bool(rest[0] > quartiles[1] - quartiles[0])
    return bool(rest[0] / value > (quartiles[1] / quartiles[0]) ** _GAP_IN_QUARTILE_RANGES)
