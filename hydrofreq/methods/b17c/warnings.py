"""The warnings that go with a Bulletin 17C analysis."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.digits import number
from hydrofreq.core.history import FloodYears
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import Record
from hydrofreq.methods.b17c.model.ema import LEAST_SKEW
from hydrofreq.methods.b17c.model.low_outliers import FEWEST_PEAKS
from hydrofreq.methods.b17c.model.procedure import Estimate
from hydrofreq.methods.single import warnings
from hydrofreq.methods.single.result import Fit

_SKEWS_APART = 0.5


def about_b17c(
    record: Record, known: FloodYears, estimate: Estimate, fit: Fit, limits_solved: bool
) -> Iterator[Notice]:
    yield from warnings.from_reading(record, known)
    yield from known.warnings
    periods = [flood.return_period for flood in fit.design_floods]
    yield from warnings.about_record(record, periods, known.n)
    yield from warnings.about_strays(record, known)
    if record.n >= defaults.MIN_VALUES and np.ptp(record.values):
        yield from warnings.about_order([record])[0]
    yield from _about_low_floods(known, estimate, fit)
    yield from _about_skew(known, estimate, fit)
    if not limits_solved:
        yield Notice(
            "limits-approximate",
            "So much of the record is censored that the covariance behind the limits has no exact "
            "solution. The limits are rough, and other programs may differ by several percent.",
        )
    yield from warnings.about_limits(fit)


def _about_low_floods(known: FloodYears, estimate: Estimate, fit: Fit) -> Iterator[Notice]:
    low, gauged = estimate.low_outliers, known.systematic
    if gauged.sum() < FEWEST_PEAKS:
        untested = " and too few to test for low outliers" if low.test == "mgbt" else ""
        hint = ""
        if known.historic.sum() >= FEWEST_PEAKS:
            hint = " If peaks with a perception threshold were gauged, add a column historic of no."
        yield Notice(
            "few-gauged-years",
            f"{gauged.sum()} gauged years are fewer than the {FEWEST_PEAKS} that Bulletin 17C asks "
            f"for{untested}.{hint}",
        )
    censored = np.count_nonzero(gauged & (known.upper < low.cut))
    zeros = np.count_nonzero(gauged & (known.upper == 0))
    if 2 * censored > gauged.sum() or (zeros and zeros >= gauged.sum() // 2):
        yield Notice(
            "mostly-censored",
            f"{censored} of the {gauged.sum()} gauged years are zeros or low outliers. The curve "
            "rests on the few others, and its limits may be too narrow.",
        )
    under = [flood for flood in fit.design_floods if flood.estimate < low.threshold]
    if under:
        yield Notice(
            "below-low-threshold",
            f"Floods of {number(under[-1].return_period)} years and less lie under the low-outlier "
            f"threshold, {number(low.threshold)}, where the curve was not fitted to the record.",
        )


def _about_skew(known: FloodYears, estimate: Estimate, fit: Fit) -> Iterator[Notice]:
    station, regional = estimate.station_moments[2], estimate.regional
    if estimate.moments[2] <= LEAST_SKEW + 1e-9:
        yield Notice(
            "skew-at-bound",
            f"The skew is held at {LEAST_SKEW}, the least that the method allows. The curve is "
            "nearly flat for rare floods and may understate them; a regional skew can help.",
        )
    if regional and abs(station - regional.skew) > _SKEWS_APART:
        yield Notice(
            "skews-disagree",
            f"The station skew, {station:.2f}, is over {_SKEWS_APART} from the regional skew, "
            f"{regional.skew:.2f}. Check the record, and that the region's value suits this basin.",
        )
    if regional and not regional.mse:
        yield Notice(
            "skew-taken-as-exact",
            "The limits take the regional skew as exact, and so are too narrow. Give its error "
            "with --regional-skew-mse.",
        )
    assert fit.curve is not None and fit.q100 is not None
    largest = known.lower.max()
    if fit.curve.sf(largest) == 0:
        yield Notice(
            "flood-above-bound",
            f"The largest flood, {number(largest)}, is above anything that the fitted curve "
            "allows, so the curve understates rare floods. Review the skew and the low outliers.",
        )
    yield from warnings.about_size(fit.q100, largest)
