"""Annual maximum rainfall by duration: what the readers give and the models take."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.record import DatedSeries, Record
from hydrofreq.core.windows import DAY, HOUR, Duration


def hours_of(durations: Sequence[Duration]) -> Array:
    return np.array([duration.seconds / HOUR for duration in durations])


def duration_name(duration: Duration) -> str:
    """As rainfall tables have it: 90 min, 24 h, 2 d."""
    if duration.seconds > DAY and duration.seconds % DAY == 0:
        return say("{days} d", days=duration.seconds // DAY)
    if duration.seconds % HOUR == 0:
        return say("{hours} h", hours=duration.seconds // HOUR)
    return say("{minutes:g} min", minutes=duration.minutes)


def duration_names(durations: Iterable[Duration]) -> str:
    return joined(map(duration_name, durations))


def once_each(durations: Sequence[Duration], found: Iterable[list[Notice]]) -> Iterator[Notice]:
    """Each kind of warning in the words of the first duration that has it, naming the others."""
    kinds: dict[str, dict[Duration, Notice]] = {}
    for duration, notices in zip(durations, found, strict=True):
        for notice in notices:
            kinds.setdefault(notice.code, {})[duration] = notice
    for kind in kinds.values():
        (first, notice), *others = kind.items()
        text = say(
            "At {duration}: {warning}", duration=duration_name(first), warning=notice.message
        )
        if others:
            rest = duration_names(duration for duration, _ in others)
            text = say("{warning} The like holds at {durations}.", warning=text, durations=rest)
        yield replace(notice, message=text)


@dataclass(frozen=True, eq=False)
class RainMaxima:
    """`depths` is (durations, years), NaN where a year has no value. Durations rise.

    `gauge` is a record without values, which holds the station's name, the unit of depth, and the
    reader's notes and warnings. `step` is the time between the gauge's readings, if it is known.
    `series` is the dated rain, where the maxima were taken from it.
    """

    gauge: Record
    durations: tuple[Duration, ...]
    years: Integers | None
    depths: Array
    step: Duration | None = None
    series: DatedSeries | None = None

    @property
    def hours(self) -> Array:
        return hours_of(self.durations)

    @property
    def intensities(self) -> Array:
        """Per hour."""
        return self.depths / self.hours[:, None]

    @property
    def counts(self) -> list[int]:
        return (~np.isnan(self.depths)).sum(axis=1).tolist()

    @property
    def intensity_unit(self) -> str | None:
        return self.gauge.unit and f"{self.gauge.unit}/h"

    def only(self, rows: Sequence[int]) -> RainMaxima:
        """These durations, and the years that have a value for any of them."""
        depths = self.depths[list(rows)]
        kept = ~np.isnan(depths).all(axis=0)
        return replace(
            self,
            durations=tuple(self.durations[row] for row in rows),
            years=None if self.years is None else self.years[kept],
            depths=depths[:, kept],
        )

    def record(self, row: int) -> Record:
        """One duration's depths."""
        known = ~np.isnan(self.depths[row])
        return replace(
            self.gauge,
            values=self.depths[row, known],
            years=None if self.years is None else self.years[known],
            duration=self.durations[row],
            warnings=(),
        )
