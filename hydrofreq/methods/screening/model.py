"""Does a record look like independent draws from one population? Each test gives a verdict."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtr, stdtrit

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.digits import number
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import Record
from hydrofreq.core.rows import Row, frame
from hydrofreq.methods.b17c.model.low_outliers import multiple_grubbs_beck
from hydrofreq.methods.screening import order_tests
from hydrofreq.methods.single.batches import require_fittable

if TYPE_CHECKING:
    import pandas as pd

SIGNIFICANCE = 0.05
_ORDER_TESTS = (
    "mann-kendall",
    "pettitt",
    "serial-correlation",
    "wald-wolfowitz",
    "helmert",
    "student",
    "cramer",
)


@dataclass(frozen=True)
class Verdict:
    """One test's outcome. `passed` is None where the test could not be made."""

    test: str
    passed: bool | None
    verdict: str
    statistic: float | None = None
    p_value: float | None = None
    details: Row = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Screening:
    """A record's verdicts. Each failed test is also a warning."""

    record: Record
    tests: tuple[Verdict, ...]

    @property
    def warnings(self) -> tuple[Notice, ...]:
        failed = (Notice(t.test, f"{t.test}: {t.verdict}") for t in self.tests if t.passed is False)
        return (*self.record.warnings, *failed)

    def to_dict(self) -> Row:
        return self.record.summary() | {
            "warnings": [notice.to_dict() for notice in self.warnings],
            "tests": [asdict(test) for test in self.tests],
        }

    def to_rows(self) -> list[Row]:
        columns = ("test", "statistic", "p_value", "passed", "verdict")
        return [
            {"station": self.record.station} | {name: getattr(test, name) for name in columns}
            for test in self.tests
        ]

    def to_frame(self) -> pd.DataFrame:
        """A row for each test."""
        return frame(self.to_rows())


def screen(record: Record) -> Screening:
    require_fittable(record)
    # The tests are free of units, and their powers stay in range this way.
    values, years = record.values / np.abs(record.values).max(), record.years
    if years is None:
        skipped = "Skipped: no years, so the order is unknown."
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
    return Screening(record, (*in_order, *_outliers(record)))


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
    rate = f"Sen's slope {number(slope, 3)} a year."
    found = f"{'Rising' if z > 0 else 'Falling'} trend. {rate}"
    return _by_p("mann-kendall", z, p, f"No trend. {rate}", found, sen_slope=slope)


def _break(record: Record, years: Integers) -> Verdict:
    split, largest, p = order_tests.pettitt(record.values)
    before, after = (float(np.median(part)) for part in np.split(record.values, [int(split) + 1]))
    year = int(years[split])
    found = f"Break after {year}: the median goes from {number(before)} to {number(after)}."
    return _by_p(
        "pettitt",
        float(largest),
        float(p),
        "No break.",
        found,
        year=year,
        median_before=before,
        median_after=after,
    )


def _serial_correlation(years: Integers, values: Array) -> Verdict:
    """The usual rule allows a tenth of the lags outside the limits; lag 1 is the statistic."""
    lags = order_tests.correlogram(years, values)
    if not lags:
        return Verdict("serial-correlation", None, "Skipped: too few neighbouring years.")
    outside = sum(not lower <= r <= upper for _, r, lower, upper in lags)
    passed = outside <= len(lags) / 10
    verdict = (
        f"{'Independent' if passed else 'Serially correlated'}: {outside} of {len(lags)} lags "
        "outside Anderson's limits."
    )
    details = {
        "lags": [dict(zip(("lag", "r", "lower", "upper"), lag, strict=True)) for lag in lags]
    }
    return Verdict(
        "serial-correlation",
        passed,
        verdict,
        lags[0][1] if lags[0][0] == 1 else None,
        None,
        details,
    )


def _wald_wolfowitz(values: Array) -> Verdict:
    z, p = order_tests.wald_wolfowitz(values)
    return _by_p("wald-wolfowitz", z, p, "Independent.", "Each year depends on the one before.")


def _helmert(values: Array) -> Verdict:
    """Helmert's own limit of one standard deviation fails a third of sound records.

    It is reported, but the verdict is at the same significance as the others.
    """
    excess, sd = order_tests.helmert(values)
    p = float(2 * ndtr(-abs(excess) / sd))
    sound = "Homogeneous."
    if abs(excess) > sd:
        sound = f"Homogeneous, though beyond Helmert's stricter limit of {number(sd, 2)}."
    found = f"Runs above and below the mean are too {'long' if excess > 0 else 'short'}."
    return _by_p("helmert", excess, p, sound, found, limit=sd, within_limit=abs(excess) <= sd)


def _student(values: Array) -> Verdict:
    t, p = order_tests.last_part_against_rest(values, 0.5)
    found = f"The second half is {'higher' if t > 0 else 'lower'} than the first."
    return _by_p("student", t, p, "The two halves agree.", found)


def _cramer(values: Array) -> Verdict:
    results = {share: order_tests.last_part_against_rest(values, share / 100) for share in (60, 30)}
    share, (t, p) = min(results.items(), key=lambda item: item[1][1])
    found = f"The last {share}% is {'higher' if t > 0 else 'lower'} than the whole record."
    sound = "The last 60% and 30% agree with the whole."
    return _by_p("cramer", t, p, sound, found, t60=results[60][0], t30=results[30][0])


def _listed(record: Record, flagged: Mask) -> tuple[str, Row]:
    values = record.values[flagged].tolist()
    years = None if record.years is None else record.years[flagged].tolist()
    names = [number(value) + (f" in {years[i]}" if years else "") for i, value in enumerate(values)]
    more = f" and {len(names) - 3} more" if len(names) > 3 else ""
    return ", ".join(names[:3]) + more, {"values": values, "years": years}


def _outliers(record: Record) -> Iterator[Verdict]:
    """Grubbs and Beck's (1972) one-sided 10% test on logarithms, then Cohn's multiple test."""
    if record.values.min() < 0:
        for name in ("high-outliers", "low-outliers", "multiple-grubbs-beck"):
            yield Verdict(name, None, "Skipped: negative values have no logarithm.")
        return
    logs = np.log(record.values[record.values > 0])
    n, mean, sd = len(logs), logs.mean(), logs.std(ddof=1)
    t = stdtrit(n - 2, 0.1 / n)
    critical = (n - 1) * abs(t) / np.sqrt(n * (n - 2 + t * t))
    advice = {"high": " If it is real, keep it.", "low": ""}
    for side, sign, extreme in (("high", 1, logs.max()), ("low", -1, logs.min())):
        threshold = float(np.exp(mean + sign * critical * sd))
        flagged = (sign * (record.values - threshold) > 0) & (record.values > 0)
        names, details = _listed(record, flagged)
        where = f"{'above' if sign > 0 else 'below'} {number(threshold)}"
        verdict = f"Outlying, {where}: {names}.{advice[side]}" if names else f"None {where}."
        details |= {"threshold": threshold, "critical": float(critical)}
        yield Verdict(
            f"{side}-outliers", not names, verdict, float(abs(extreme - mean) / sd), None, details
        )

    low = multiple_grubbs_beck(record.values)
    verdict = "No influential low floods."
    if low.count:
        verdict = f"{low.count} below {number(low.threshold)} lie apart, and may bend the fit."
    details = {"count": low.count, "threshold": low.threshold if low.count else None}
    yield Verdict("multiple-grubbs-beck", not low.count, verdict, float(low.count), None, details)
