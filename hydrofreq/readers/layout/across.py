"""What runs across the page, when it is time: years, months, days or hours."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import say
from hydrofreq.core.windows import DAY
from hydrofreq.readers.cells import dates
from hydrofreq.readers.cells.units import without_unit
from hydrofreq.readers.cells.vocabulary import MONTHS, heading, plain
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.evidence import Clue
from hydrofreq.readers.layout.profile import Profile
from hydrofreq.readers.layout.timing import Timing
from hydrofreq.readers.records.dated import MONTH

# How many columns each kind of time takes.
COUNTS = {"months": (12,), "days": (28, 29, 30, 31), "hours": (24, 48, 96)}
_TWELVE = list(range(1, 13))
_ROMAN = "I II III IV V VI VII VIII IX X XI XII"
_NUMBERED = re.compile(r"(\D*?)[_ ]?(\d{1,2})(?:st|nd|rd|th|日|时|時|h|\.0|(?<=\d\d)00|[-–]\d\d?)?")
_WITH_YEAR = re.compile(r"(\D*)((?:1[789]|2[012])\d\d(?: ?[-/–] ?\d{2,4})?)(?:\.0)?(\D*)")


@dataclass(frozen=True, eq=False)
class Band:
    """Columns that stand for times. `labels` are their years, months, days or seconds.

    `told` is "named" or "numbered" where their headers say so, and "" where only their count does.
    """

    kind: str
    columns: list[int]
    labels: Array
    told: str = ""


def band_of(kind: str, columns: Sequence[int], told: str = "") -> Band:
    """Columns that take their times from their order."""
    order = np.arange(len(columns))
    labels = order * (DAY // len(columns)) if kind == "hours" else order + 1
    return Band(kind, list(columns), labels, told)


def bands_in_header(header: Sequence[str], stated: str | None = None) -> Iterator[Band]:
    """Fewer years or months than would be believed will do where the user has `stated` them."""
    if len(header) < 4 and not stated:
        return
    if months := _named_months(header[:80], stated == "months"):
        # Only months in their own order, as from October, make a year of their own.
        if any((b - a) % 12 != 1 for a, b in itertools.pairwise(months.values())):
            months = dict(sorted(months.items(), key=lambda item: item[1]))
        yield Band("months", list(months), np.array(list(months.values())), "named")
    initials = "".join(fold(name) if len(name) == 1 else "-" for name in header[:80])
    if found := re.search("[je]fmamjjasond", initials):
        yield band_of("months", range(*found.span()), "named")
    if "I" in header and " ".join(header[header.index("I") :][:12]) == _ROMAN:
        yield band_of("months", range(header.index("I"), header.index("I") + 12), "named")
    yield from _years(header, stated == "years")
    yield from _numbered(header[:120])
    clocks = [i for i, name in enumerate(header[:300]) if dates.is_clock(name)]
    if len(clocks) in (*COUNTS["hours"], 144, 288):
        yield band_of("hours", clocks, "named")


def _named_months(header: Sequence[str], some: bool) -> dict[int, int]:
    """The twelve columns headed Jan to Dec, or else rain_jan to rain_dec, if only one set is."""
    sets: dict[str, dict[int, int]] = {}
    for i, name in enumerate(header):
        words = re.findall(r"[^\W_]+", plain(without_unit(name)))
        if len(named := [word for word in words if word in MONTHS]) == 1:
            sets.setdefault(" ".join(w for w in words if w not in named), {})[i] = MONTHS[named[0]]
    whole = {
        rest: found
        for rest, found in sets.items()
        if sorted(found.values()) == _TWELVE or (some and len(found) > 1)
    }
    return whole.get("") or (next(iter(whole.values())) if len(whole) == 1 else {})


def dates_across(header: Sequence[str]) -> list[int]:
    """The columns that are headed by whole dates, if there are many."""
    spelled = (name for name in header[:60] if not (name.isalnum() or dates.is_span(name)))
    if len(header) >= 12 and sum(map(dates.is_date, spelled)) >= 12:
        # Among months, 2000-01 is January and not a span of years.
        return [i for i, name in enumerate(header) if dates.is_date(name)]
    if len(header) <= 24 or not (header[-24][:4].isdecimal() and dates.are_months(header[-24:])):
        return []
    # Stations are numbered like 196101 too, but not from 196112 to 196201.
    months = dates.parse_months(header[-24:]).times.astype("datetime64[M]")
    successive = (np.diff(months).astype(int) == 1).all()
    return [i for i, name in enumerate(header) if name[:4].isdecimal()] if successive else []


def _years(header: Sequence[str], stated: bool) -> Iterator[Band]:
    """1961, X1961 or Q 1961-62, one after another."""
    sets: dict[tuple[str, str], dict[int, int]] = {}
    for i, name in enumerate(header):
        if (match := _WITH_YEAR.fullmatch(name)) and (year := dates.parse_year(match[2])) > 0:
            sets.setdefault((match[1], match[3]), {})[i] = year
    for years in sets.values() if len(sets) == 1 else [sets.get(("", ""), {})]:
        steps = np.diff(list(years.values()))
        steps = -steps if (steps < 0).all() else steps
        run = (
            len(years) >= max(3, len(header) / 2) and steps.min() > 0 and np.mean(steps == 1) > 0.5
        )
        if run or (stated and years):
            yield Band("years", list(years), np.array(list(years.values())), "named")


def _numbered(header: Sequence[str]) -> Iterator[Band]:
    sets: dict[str, dict[int, int]] = {}
    for i, name in enumerate(header):
        if match := _NUMBERED.fullmatch(fold(name)):
            sets.setdefault(match[1], {})[i] = int(match[2])
    for word, found in sets.items():
        labels, meaning = list(found.values()), heading(word)
        told = (
            "numbered"
            if word in ("", "x", "v") or meaning.quantity or meaning.means("value")
            else ""
        )
        if sorted(labels) == _TWELVE:
            told = "named" if word == "m" or meaning.means("month") else told
            yield Band("months", list(found), np.array(labels), told)
        elif sorted(labels) == list(range(1, 32)):
            told = "named" if word == "d" or meaning.means("day") else "numbered"
            yield Band("days", list(found), np.array(labels), told)
        elif labels in (list(range(24)), list(range(1, 25))):
            named = word[:1] == "h" or meaning.means("time") or labels[0] == 0
            yield band_of("hours", list(found), "named" if named else told)


def bands_in_shape(columns: list[Profile]) -> Iterator[Band]:
    """Columns that are as many as the months, the days or the hours, apart from a last few that
    sum them up."""
    for kind, counts in COUNTS.items():
        for count in reversed(counts):
            cells, rest = columns[:count], columns[count:]
            if len(cells) == count and len(rest) < 4 and all(_covers(c, cells) for c in rest):
                yield band_of(kind, [c.index for c in cells])
                break


def _covers(c: Profile, cells: list[Profile]) -> bool:
    """A year's peak is at least that of each of its months."""
    largest = np.fmax.reduce([other.values for other in cells])
    return c.summarises(cells) or (len(c.known) > 0 and not (c.values < largest).any())


def suits(band: Band, timing: Timing) -> bool:
    """Whether the rows supply the rest of the date."""
    if band.kind == "years":
        return timing.when is None
    if band.kind == "months":
        return timing.when is not None and "month" not in timing.columns and _is_yearly(timing)
    if timing.times is None:
        return False
    times = timing.times[~np.isnat(timing.times)][:5000]
    days, months = times.astype("datetime64[D]"), times.astype("datetime64[M]")
    monthly = (days == months).all() and len(np.unique(months.astype(int) % 12)) > (len(days) > 1)
    if band.kind == "days":
        return bool(monthly)
    daily = len(days) < 2 or np.median(np.abs(np.diff(np.unique(days)).astype(int))) < 28
    return bool(not monthly and daily and np.ptp(times - days).astype(int) == 0)


def _is_yearly(timing: Timing) -> bool:
    if timing.years is not None:
        return timing.spelling is None or len(np.unique(timing.years)) * 2 > len(timing.years)
    assert timing.times is not None
    return bool((timing.times == timing.times.astype("datetime64[Y]")).all())


def _unlike(cells: list[Profile]) -> bool:
    """One river's hours or days are alike in size, and rivers are not."""
    known = [c.known for c in cells if len(c.known)]
    if not known or np.mean(np.concatenate(known) == 0) > 0.3:
        return False
    means = np.abs([values.mean() for values in known])
    return bool(means.max() > 3 * means.min() and len(known[0]) >= 24)


def _staggered(cells: list[Profile]) -> bool:
    """Gauges open and close in different years, and a table of months is filled row by row."""
    spans = [np.flatnonzero(~np.isnan(c.values)) for c in cells if len(c.known)]
    ends = [{int(span[end]) // 3 for span in spans} for end in (0, -1)]
    return max(map(len, ends)) > 3


def _numbered_otherwise(cells: list[Profile]) -> bool:
    """Whether every header has a number, and these do not count months, days or hours."""
    found = [re.search(r"\d+", c.header) for c in cells]
    numbers = sorted(int(match[0]) for match in found if match)
    steps = set(np.diff(numbers).tolist())
    return len(numbers) == len(cells) and (len(steps) > 1 or (steps == {1} and numbers[0] > 1))


def _ends_with_months(band: Band, cells: list[Profile], timing: Timing) -> bool:
    """Whether the cells for 31 April and the like are empty, and most others are not."""
    if band.kind not in ("days", "months") or len(cells[0].values) != len(cells[0].column):
        return False
    unreal = np.isnat(cell_times(band, timing)[0])
    rows = unreal.any(axis=1) & ~unreal.all(axis=1)
    filled, unreal = ~np.isnan([c.values for c in cells]).T[rows], unreal[rows]
    return bool(unreal.sum() >= 4 and not filled[unreal].any() and filled[~unreal].mean() > 0.7)


# Whether columns are times or stations. A clue gets the band, its columns and the rows' time.
# fmt: off
ACROSS = [
    Clue(10_000, say("the headers name them"), lambda band, cells, timing: band.told == "named"),
    Clue(6, say("the headers number them"), lambda band, cells, timing: band.told == "numbered"),
    Clue(12, say("the short months lack their last days"), _ends_with_months),
    Clue(-6, say("the columns differ in size"),
         lambda band, cells, timing: band.kind in ("days", "hours")
         and _unlike(cells)),
    Clue(-6, say("the columns start or end in different years"),
         lambda band, cells, timing: not band.told
         and _staggered(cells)),
    Clue(-6, say("the headers are those of stations or durations"),
         lambda band, cells, timing: not band.told
         and (all(c.says("station", "label") for c in cells) or _numbered_otherwise(cells))),
    Clue(6, say("the last column sums them up"),
         lambda band, cells, timing: not cells[0].table.has_header
         and cells[-1].index + 1 < len(cells[0].table.header)
         and Profile(cells[0].table, cells[-1].index + 1).summarises(cells)),
]
# fmt: on


def cell_times(band: Band, timing: Timing) -> tuple[Array, int]:
    """The time of every cell, (rows, columns), NaT for 31 April and the like; and the step."""
    labels, parts = (
        band.labels,
        {role: c.column.whole[:, None] for role, c in timing.columns.items()},
    )
    if band.kind == "years" and "ordinal" in parts:
        return dates.from_ordinals(labels, parts["ordinal"]), DAY
    if band.kind == "years":
        years, months = labels, parts["month"]
    elif band.kind == "months" and timing.years is not None:
        # A row that starts in October runs on into the next calendar year.
        years, months = timing.years[:, None] + (labels < labels[0]), labels
    else:
        assert timing.times is not None
        if band.kind == "hours":
            midnights = timing.times.astype("datetime64[D]").astype("datetime64[s]")
            return midnights[:, None] + labels.astype("timedelta64[s]"), DAY // len(labels)
        count = timing.times.astype("datetime64[M]").astype(np.int64)[:, None]
        if band.kind == "days":
            return dates.from_parts(count // 12 + 1970, count % 12 + 1, labels), DAY
        years, months = count // 12 + 1970, labels
    days = parts.get("day", np.array(1))
    return dates.from_parts(years, months, days), DAY if "day" in parts else MONTH
