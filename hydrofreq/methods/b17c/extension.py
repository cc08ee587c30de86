"""A short record lengthened from a long one nearby, on the conditions that Bulletin 17C sets."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.errors import InputError
from hydrofreq.core.history import FloodYears
from hydrofreq.core.messages import Notice, say, say_count
from hydrofreq.core.record import Record
from hydrofreq.core.rows import Row
from hydrofreq.core.years import describe_year, year_spans
from hydrofreq.methods.b17c.model import move3

WARNING_CODES = {
    "extension-small-gain": "Record extension adds fewer than 4 years.",
    "extension-low-floods": "Zeros or low outliers lie in the years that the two stations share.",
}

_FEWEST_SHARED, _LEAST_CORRELATION, _WORTHWHILE = 10, 0.8, 4
_INEXACT_CODES = {"4", "8"}


@dataclass(frozen=True, eq=False)
class Extension:
    """The `values` that MOVE.3 adds in these `years`, from the `record` of a long-term station.

    They carry what it tells of the mean and the variance, and are no estimates of those years'
    floods. `correlation` is of the logarithms in the `shared_years`.
    """

    record: Record
    correlation: float
    shared_years: Integers
    years: Integers
    values: Array

    def to_dict(self) -> Row:
        return {
            "station": self.record.station,
            "correlation": self.correlation,
            "shared_years": len(self.shared_years),
            "years": self.years.tolist(),
            "values": self.values.tolist(),
        }

    def added_to(self, known: FloodYears) -> FloodYears:
        """The Bulletin enters the added years as if they had been gauged."""
        places = np.searchsorted(known.years, self.years)
        added: Row = {
            "years": self.years,
            "lower": self.values,
            "upper": self.values,
            "perception_lower": 0.0,
            "perception_upper": np.inf,
            "historic": False,
            "recorded": True,
        }
        columns: Row = {
            key: np.insert(getattr(known, key), places, new) for key, new in added.items()
        }
        return replace(known, **columns)


def extend(record: Record, known: FloodYears, long: Record) -> Extension:
    """As many years as the long record is worth, taken from the latest that only it has."""
    try:
        _require_alike(record, long)
        return _extension(record, known, long)
    except InputError as error:
        raise InputError(
            say(
                "{place} cannot be extended from {long}: {reason}",
                place=record.label,
                long=long.station,
                reason=error.args[0],
            )
        ) from None


def _require_alike(record: Record, long: Record) -> None:
    if record.years is None or long.years is None:
        raise InputError(say("both records need their years. Add a column of years."))
    calendars = [
        describe_year(one.year_start, one.named_by_end) for one in (record, long) if one.year_start
    ]
    if len(set(calendars)) > 1:
        raise InputError(
            say(
                "their years differ ({ours}; {theirs}). Give both the same with [[--year-start]].",
                ours=calendars[0],
                theirs=calendars[1],
            )
        )
    if (long.values < 0).any():
        raise InputError(
            say(
                "one of its peaks is {value:g}. If that marks a missing year, empty that cell.",
                value=long.values.min(),
            )
        )


def _gauged_peaks(record: Record) -> dict[int, float]:
    assert record.years is not None
    rows = zip(
        record.years.tolist(), record.values.tolist(), record.codes or [()] * record.n, strict=True
    )
    return {year: peak for year, peak, codes in rows if _INEXACT_CODES.isdisjoint(codes)}


def _extension(record: Record, known: FloodYears, long: Record) -> Extension:
    gauged = known.systematic & known.exact
    ours = dict(zip(known.years[gauged].tolist(), known.lower[gauged].tolist(), strict=True))
    theirs = _gauged_peaks(long)
    shared = [year for year in theirs if theirs[year] > 0 and ours.get(year, 0) > 0]
    # A year of which anything is known, or whose peak was left out for a reason, is not filled.
    taken = {*known.years.tolist(), *(one.year for one in record.omitted if one.value is not None)}
    others = [year for year in theirs if year not in taken]
    _require_years(shared, others, theirs)

    short = np.log10([ours[year] for year in shared])
    beside, alone = (np.log10([theirs[year] for year in years]) for years in (shared, others))
    r = move3.correlation(short, beside)
    _require_correlation(r, len(shared))
    count = round(move3.equivalent_years(len(shared), len(others), r)) - len(shared)
    if count < 2:
        raise InputError(say("it is worth fewer than 2 more years. Choose a longer record."))
    logs = move3.added_values(short, alone[-count:], *move3.improved_moments(short, beside, alone))
    if logs is None:
        raise InputError(
            say(
                "the {count} years that it is worth cannot carry the mean and the variance that it "
                "implies. Choose another station, or use [[hydrofreq pair]].",
                count=count,
            )
        )
    return Extension(long, r, np.array(shared), np.array(others[-count:]), 10**logs)


def _require_years(shared: list[int], others: list[int], peaks: dict[int, float]) -> None:
    if not others:
        raise InputError(
            say("it has no year of which this record tells nothing. Choose a longer record.")
        )
    if len(shared) < _FEWEST_SHARED:
        raise InputError(
            say_count(
                len(shared),
                "they share {count} year of gauged peaks above zero, and Bulletin 17C asks for "
                "{least}. Choose another station.",
                "they share {count} years of gauged peaks above zero, and Bulletin 17C asks for "
                "{least}. Choose another station.",
                least=_FEWEST_SHARED,
            )
        )
    if dry := [year for year in others if peaks[year] == 0]:
        raise InputError(
            say(
                "its peak is zero in {years}, and MOVE.3 takes logarithms. Choose another station.",
                years=year_spans(dry),
            )
        )


def _require_correlation(r: float, shared: int) -> None:
    if r <= _LEAST_CORRELATION:
        raise InputError(
            say(
                "the correlation of their logarithms is {r:.3f} in {count} shared years, and "
                "Bulletin 17C asks for more than {least:.2f}. Choose another station, or use "
                "[[hydrofreq pair]].",
                r=r,
                count=shared,
                least=_LEAST_CORRELATION,
            )
        )


def about_extension(extension: Extension, known: FloodYears, cut: float) -> Iterator[Notice]:
    """`known` is the record before its extension, whose low outliers lie below `cut`."""
    if len(extension.years) < _WORTHWHILE:
        yield Notice(
            "extension-small-gain",
            say(
                "Only {count} years are added, which is hardly worth an extension. Try a longer "
                "or better correlated record.",
                count=len(extension.years),
            ),
        )
    theirs = _gauged_peaks(extension.record)
    ours = zip(known.years[known.systematic].tolist(), known.upper[known.systematic], strict=True)
    low = [year for year, peak in ours if year in theirs and (peak < cut or theirs[year] == 0)]
    if low:
        yield Notice(
            "extension-low-floods",
            say(
                "The shared years hold zeros or low outliers ({years}). The extension leaves out "
                "zeros and takes the others at face value, so they may distort the added years. "
                "Compare the result without it.",
                years=year_spans(low),
            ),
        )
