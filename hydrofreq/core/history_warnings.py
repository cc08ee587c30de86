"""Doubts about a record's historical years and their thresholds."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from hydrofreq.core.flood_years import FloodYears
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import PerceptionPeriod, Record
from hydrofreq.core.years import year_spans

WARNING_CODES = {
    "taken-as-historic": "Values in a threshold period were taken as historical, not gauged.",
    "years-dropped": "Some years, or their peaks, were not used.",
    "outside-perception": "A peak lies outside the range said to be perceived in its year.",
    "historic-as-gauged": "Historic peaks have no threshold, so they count as ordinary years.",
    "threshold-unused": "A threshold period covers only gauged years.",
    "threshold-contradicted": "The gauged years pass a threshold far more often than its period.",
    "blank-below-threshold": "Years listed without a value were counted as below the threshold.",
}
_FEWEST_GAUGED = 10
_CONTRADICTED = 0.01


def about_years(
    known: FloodYears, unmarked: Sequence[int], dropped: Sequence[int]
) -> Iterator[Notice]:
    if unmarked:
        message = say(
            "Taken as historical floods, not gauged ones: {years}. They lie in a [[--threshold]] "
            "period, above its threshold and apart from the gauged years.",
            years=year_spans(unmarked),
        )
        yield Notice("taken-as-historic", message)
    if dropped:
        message = say(
            "Not used: {years}. Their peaks were left out, or a perception period marks them as "
            "missing.",
            years=year_spans(dropped),
        )
        yield Notice("years-dropped", message)
    unseen = (known.upper < known.perception_lower) | (known.lower > known.perception_upper)
    if unseen.any():
        message = say(
            "The peaks of {years} lie outside the range said to be perceived in those years. "
            "They are used as given; check the thresholds.",
            years=year_spans(known.years[unseen].tolist()),
        )
        yield Notice("outside-perception", message)
    if known.historic.any() and known.recorded.all() and not known.perception_lower.any():
        message = say(
            "The historic peaks of {years} have a threshold of zero, so they count as ordinary "
            "years and overstate how often such floods come. Give their period with "
            "[[--threshold]].",
            years=year_spans(known.years[known.historic].tolist()),
        )
        yield Notice("historic-as-gauged", message)


def about_thresholds(
    record: Record, known: FloodYears, thresholds: Sequence[PerceptionPeriod]
) -> Iterator[Notice]:
    gauged = known.systematic
    blank = [gone.year for gone in record.unusable if gone.value is None and gone.year is not None]
    for period in thresholds:
        within = (known.years >= period.first_year) & (known.years <= period.last_year)
        words = {"first": period.first_year, "last": period.last_year, "threshold": period.lower}
        if (within & gauged).sum() == period.last_year - period.first_year + 1:
            message = say(
                "The threshold for {first}-{last} changes nothing, as all those years were gauged.",
                **words,
            )
            yield Notice("threshold-unused", message)
        own = within & ~gauged & (known.perception_lower == period.lower)
        above = known.lower >= period.lower
        counts = [int(mask.sum()) for mask in (gauged & above, gauged, own & above, own)]
        if gauged.sum() >= _FEWEST_GAUGED and _chance_of_so_many(*counts) < _CONTRADICTED:
            message = say(
                "{above} of {gauged} gauged years reach {threshold:g}, against {known} of {years} "
                "in {first}-{last}. That is too great a difference for chance: the threshold may "
                "be another station's or too low, or floods of that period may be missing.",
                **dict(zip(("above", "gauged", "known", "years"), counts, strict=True)),
                **words,
            )
            yield Notice("threshold-contradicted", message)
        unrecorded = known.years[own & ~known.recorded]
        listed = unrecorded[np.isin(unrecorded, blank)].tolist()
        # Where most years are listed without a value, that is how the file says "no flood".
        if 0 < len(listed) < len(unrecorded) / 2:
            message = say(
                "Listed without a value, and counted as below {threshold:g}: {years}. If a flood "
                "of unknown size came then, give its range, or end the period before that year.",
                years=year_spans(listed),
                **words,
            )
            yield Notice("blank-below-threshold", message)


def _chance_of_so_many(above: int, gauged: int, known: int, years: int) -> float:
    """That so many of all the exceedances fall in the gauged years: Fisher's exact test."""
    total = above + known
    ways = (math.comb(gauged, k) * math.comb(years, total - k) for k in range(above, total + 1))
    return sum(ways) / math.comb(gauged + years, total)
