"""Does a record look like independent draws from one population? Each test gives a verdict."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr, stdtrit

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.digits import number
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import Record
from hydrofreq.core.rows import Row
from hydrofreq.fitting import order_tests
from hydrofreq.fitting.batches import require_fittable
from hydrofreq.fitting.low_outliers import multiple_grubbs_beck
from hydrofreq.methods.screening.result import Screening, Verdict
from hydrofreq.methods.screening.settings import SIGNIFICANCE, ScreeningSettings

_ORDER_TESTS = (
    "mann-kendall",
    "pettitt",
    "serial-correlation",
    "wald-wolfowitz",
    "helmert",
    "student",
    "cramer",
)
_OUTLIER_TESTS = ("high-outliers", "low-outliers", "multiple-grubbs-beck")
_NAMED_OUTLIERS = 3


def screen(record: Record, settings: ScreeningSettings | None = None) -> Screening:
    """Without settings, the record is taken to hold minima only if it says so."""
    settings = settings or ScreeningSettings(minima=record.extreme == "min")
    require_fittable(record)
    # The tests are free of units, and their powers stay in range this way.
    values, years = record.values / np.abs(record.values).max(), record.years
    if years is None:
        skipped = say("Skipped: no years, so the order is unknown.")
        in_order = [Verdict(name, None, skipped) for name in _ORDER_TESTS]
    else:
        in_order = [
            _trend(record, years),
            _break(record, years),
            _serial_correlation(years, values),
            _wald_wolfowitz(values),
            _helmert(values),
            _student(values),
            _cramer(values),
        ]
    return Screening(record, (*in_order, *_outliers(record, settings.minima)), settings)


def _by_p(
    test: str, statistic: float, p: float, if_sound: str, if_not: str, **details: object
) -> Verdict:
    passed = bool(p >= SIGNIFICANCE)
    return Verdict(
        test, passed, if_sound if passed else if_not, float(statistic), float(p), details
    )


def _trend(record: Record, years: Integers) -> Verdict:
    z, p = map(float, order_tests.mann_kendall(record.values))
    slope = order_tests.sen_slope(years, record.values)
    rate = say("Sen's slope {slope} a year.", slope=number(slope, 3))
    found = say("Rising trend.") if z > 0 else say("Falling trend.")
    sound, found = (joined([finding, rate], " ") for finding in (say("No trend."), found))
    return _by_p("mann-kendall", z, p, sound, found, sen_slope=slope)


def _break(record: Record, years: Integers) -> Verdict:
    split, largest, p = order_tests.pettitt(record.values)
    before, after = (float(np.median(part)) for part in np.split(record.values, [int(split) + 1]))
    year = int(years[split])
    found = say(
        "Break after {year}: the median goes from {before} to {after}.",
        year=year,
        before=number(before, record.digits),
        after=number(after, record.digits),
    )
    details = {"year": year, "median_before": before, "median_after": after}
    return _by_p("pettitt", float(largest), float(p), say("No break."), found, **details)


def _serial_correlation(years: Integers, values: Array) -> Verdict:
    """The usual rule allows a tenth of the lags outside the limits; lag 1 is the statistic."""
    lags = order_tests.correlogram(years, values)
    if not lags:
        return Verdict("serial-correlation", None, say("Skipped: too few neighbouring years."))
    outside = sum(not lower <= r <= upper for _, r, lower, upper in lags)
    passed = outside <= len(lags) / 10
    count = say(
        "{outside} of {lags} lags outside Anderson's limits", outside=outside, lags=len(lags)
    )
    if passed:
        verdict = say("Independent: {count}.", count=count)
    else:
        verdict = say("Serially correlated: {count}.", count=count)
    entries = [dict(zip(("lag", "r", "lower", "upper"), lag, strict=True)) for lag in lags]
    first = lags[0][1] if lags[0][0] == 1 else None
    return Verdict("serial-correlation", passed, verdict, first, None, {"lags": entries})


def _wald_wolfowitz(values: Array) -> Verdict:
    z, p = order_tests.wald_wolfowitz(values)
    found = say("Each year depends on the one before.")
    return _by_p("wald-wolfowitz", z, p, say("Independent."), found)


def _helmert(values: Array) -> Verdict:
    """Helmert's own limit of one standard deviation fails a third of sound records.

    It is reported, but the verdict is at the same significance as the others.
    """
    excess, sd = order_tests.helmert(values)
    p = float(2 * ndtr(-abs(excess) / sd))
    sound = say("Homogeneous.")
    if abs(excess) > sd:
        sound = say(
            "Homogeneous, though beyond Helmert's stricter limit of {limit}.", limit=number(sd, 2)
        )
    if excess > 0:
        found = say("Runs above and below the mean are too long.")
    else:
        found = say("Runs above and below the mean are too short.")
    return _by_p("helmert", excess, p, sound, found, limit=sd, within_limit=abs(excess) <= sd)


def _student(values: Array) -> Verdict:
    t, p = order_tests.last_part_against_rest(values, 0.5)
    if t > 0:
        found = say("The second half is higher than the first.")
    else:
        found = say("The second half is lower than the first.")
    return _by_p("student", t, p, say("The two halves agree."), found)


def _cramer(values: Array) -> Verdict:
    results = {share: order_tests.last_part_against_rest(values, share / 100) for share in (60, 30)}
    share, (t, p) = min(results.items(), key=lambda item: item[1][1])
    if t > 0:
        found = say("The last {share}% is higher than the whole record.", share=share)
    else:
        found = say("The last {share}% is lower than the whole record.", share=share)
    sound = say("The last 60% and 30% agree with the whole.")
    return _by_p("cramer", t, p, sound, found, t60=results[60][0], t30=results[30][0])


def _listed(record: Record, flagged: Mask) -> tuple[str, Row]:
    values = record.values[flagged].tolist()
    years = None if record.years is None else record.years[flagged].tolist()
    names: list[str] = [number(value, record.digits) for value in values[:_NAMED_OUTLIERS]]
    if years:
        pairs = zip(names, years, strict=False)
        names = [say("{value} in {year}", value=value, year=year) for value, year in pairs]
    listed = joined(names)
    if len(values) > len(names):
        listed = say("{some} and {count} more", some=listed, count=len(values) - len(names))
    return listed, {"values": values, "years": years}


def _outlier_verdict(high: bool, threshold: str, names: str, minima: bool) -> str:
    if not names:
        if high:
            return say("None above {threshold}.", threshold=threshold)
        return say("None below {threshold}.", threshold=threshold)
    if high:
        found = say("Outlying, above {threshold}: {names}.", threshold=threshold, names=names)
    else:
        found = say("Outlying, below {threshold}: {names}.", threshold=threshold, names=names)
    # The outliers on the side that is designed for are the most telling values in the record.
    return joined([found, say("If it is real, keep it.")], " ") if high != minima else found


def _outliers(record: Record, minima: bool) -> Iterator[Verdict]:
    """Grubbs and Beck's (1972) one-sided 10% test on logarithms, then Cohn's multiple test."""
    if record.values.min() < 0:
        skipped = say("Skipped: negative values have no logarithm.")
        yield from (Verdict(name, None, skipped) for name in _OUTLIER_TESTS)
        return
    logs = np.log(record.values[record.values > 0])
    n, mean, sd = len(logs), logs.mean(), logs.std(ddof=1)
    t = stdtrit(n - 2, 0.1 / n)
    critical = (n - 1) * abs(t) / np.sqrt(n * (n - 2 + t * t))
    for test, sign, extreme in (("high-outliers", 1, logs.max()), ("low-outliers", -1, logs.min())):
        threshold = float(np.exp(mean + sign * critical * sd))
        flagged = (sign * (record.values - threshold) > 0) & (record.values > 0)
        names, details = _listed(record, flagged)
        verdict = _outlier_verdict(sign > 0, number(threshold, record.digits), names, minima)
        details |= {"threshold": threshold, "critical": float(critical)}
        yield Verdict(test, not names, verdict, float(abs(extreme - mean) / sd), None, details)

    low = multiple_grubbs_beck(record.values)
    if low.count:
        verdict = say(
            "{count} below {threshold} lie apart, and may bend the fit.",
            count=low.count,
            threshold=number(low.threshold, record.digits),
        )
    elif minima or record.quantity not in (None, "flow"):
        verdict = say("No influential low values.")
    else:
        verdict = say("No influential low floods.")
    details = {"count": low.count, "threshold": low.threshold if low.count else None}
    yield Verdict("multiple-grubbs-beck", not low.count, verdict, float(low.count), None, details)
