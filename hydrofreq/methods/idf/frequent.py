"""Rain of once a year and more often, from each duration's partial duration series."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.floods import DesignFlood
from hydrofreq.core.messages import say
from hydrofreq.core.rows import finite
from hydrofreq.core.series import DatedSeries, on_one_step
from hydrofreq.core.windows import DAY, Duration
from hydrofreq.fitting.partial_duration.exposure import exposure_of
from hydrofreq.fitting.partial_duration.frequent import FrequentEvent, frequent_events
from hydrofreq.fitting.partial_duration.peaks import independent_peaks
from hydrofreq.methods.idf.curves import between_durations
from hydrofreq.methods.idf.maxima import RainMaxima
from hydrofreq.methods.idf.settings import IdfSettings


@dataclass(frozen=True, eq=False)
class FrequentRain:
    """`values` is (3, durations, periods): depths, and their lower and upper limits or NaN."""

    hours: Array
    periods: tuple[float, ...]
    values: Array

    def depths(self, hours: Array, periods: Sequence[float]) -> Array:
        columns = [self.periods.index(period) for period in periods]
        return between_durations(hours, self.hours, self.values[0][:, columns])

    def events(self, row: int) -> Sequence[DesignFlood]:
        return [
            FrequentEvent(period, depth, finite(lower), finite(upper))
            for period, (depth, lower, upper) in zip(
                self.periods, self.values[:, row].T.tolist(), strict=True
            )
        ]


def moving_sums(series: DatedSeries, duration: Duration) -> DatedSeries:
    """The rain of the window that ends with each step. A gap in a window counts as dry."""
    rate = series.meaning.rate
    depths = series.values * (series.step_seconds / rate[1] if rate else 1)
    totals, seconds = np.append(0, depths.cumsum()), series.seconds
    sums = totals[1:] - totals[np.searchsorted(seconds, seconds - duration.seconds, "right")]
    # Rounding in the running total would make peaks out of level stretches.
    grain = 1e-6 * np.abs(depths).max()
    return replace(series, values=np.where(sums > grain, np.rint(sums / grain) * grain, 0))


def frequent_rain(maxima: RainMaxima, factors: Array, settings: IdfSettings) -> FrequentRain | None:
    """`factors` correct each duration for fixed intervals."""
    if not (periods := settings.frequent_periods):
        return None
    if maxima.series is None or maxima.gauge.season:
        raise OptionError(
            say(
                "a return period of {period:g} needs every storm of the year, from a dated series "
                "of rain without a [[--season]]; annual maxima give only periods over 1",
                period=periods[0],
            )
        )
    series = on_one_step(maxima.series)
    exposure, found = exposure_of(series), []
    for duration in maxima.durations:
        apart = max(settings.separation, duration.seconds / DAY)
        peaks = independent_peaks(moving_sums(series, duration), apart, settings.trough).above(0)
        events = frequent_events(peaks, exposure, periods, settings.level)
        if len(events) < len(periods):
            raise InputError(
                say(
                    "{place} has only {rate:.3g} independent storms of {duration} a year, too few "
                    "for a return period of {period:g}; ask for a longer one, or for shorter "
                    "[[--durations]]",
                    place=maxima.gauge.label,
                    rate=len(peaks) / exposure.duration,
                    duration=duration,
                    period=periods[0],
                )
            )
        found.append([event[1:] for event in events])
    values = np.moveaxis(np.array(found, float), -1, 0) * factors[:, None]
    if settings.interval == "none":
        values[1:] = np.nan
    return FrequentRain(maxima.hours, periods, values)
