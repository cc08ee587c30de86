"""FLIKE's project files (.fld, version 3.10): gauged flows, and blocks of censored years.

The layout is not published. It was worked out from projects and the reports that FLIKE made of
them: eight lines, the gauged flows, a count of the censored blocks, the blocks, and the priors.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import LONGEST_HISTORY, FloodInterval, Omission, PerceptionPeriod, Record
from hydrofreq.readers.agencies.facts import mentions, named, refuse_columns
from hydrofreq.readers.cells.units import find_unit, unit_quantity
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.layout.plan import given_years
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.records.peaks import Peak, peak_record
from hydrofreq.readers.source.document import OpenedFile

_MODELS = {1: "ln2", 2: "lp3", 3: "gumbel", 4: "gev"}
_BAYESIAN = 1
_HEADING_LINES = 8
# The variance of a prior that says nothing, and how many parameters FLIKE's five models have.
_VAGUE, _PARAMETERS = 1e8, 13


@dataclass(frozen=True)
class _Censored:
    """Years whose floods are known only to be above or below a threshold."""

    threshold: float
    above: int
    below: int
    first_year: int
    last_year: int


class _Lines:
    def __init__(self, document: OpenedFile) -> None:
        self._path, self.text = document.path, document.text.split("\n")

    def numbers(self, index: int, count: int) -> list[float]:
        """The first `count` numbers on a line."""
        line = self.text[index] if index < len(self.text) else ""
        numbers = [_number(word) for word in line.split()[:count]]
        if len(numbers) < count or not all(map(math.isfinite, numbers)):
            raise self.fault(index)
        return numbers

    def count(self, index: int) -> int:
        (count,) = self.numbers(index, 1)
        if not (count.is_integer() and 0 <= count <= len(self.text)):
            raise self.fault(index)
        return int(count)

    def fault(self, index: int) -> InputError:
        return InputError(
            say(
                "{path}, line {number}: {text} is not what a FLIKE file of version 3.10 without "
                "rating errors has there. Save its floods as a table of year and value, with "
                "lower and upper columns for any that are known only as a range.",
                path=self._path,
                number=index + 1,
                text=quote("".join(self.text[index : index + 1]).strip()),
            )
        )


def _number(word: str) -> float:
    try:
        return float(word.upper().replace("D", "E"))
    except ValueError:
        return math.nan


def read(document: OpenedFile) -> list[Station] | None:
    if document.sheet or not mentions(document, r"\Aflike\b"):
        return None
    lines = _Lines(document)
    if lines.text[0].split()[1:] != ["data", "file", "310"]:
        raise lines.fault(0)
    if lines.count(6):
        raise lines.fault(6)
    end = _HEADING_LINES + lines.count(7)
    gauged = _gauged(lines, end)
    blocks = [_censored(lines, end + 1 + i) for i in range(lines.count(end))]
    if sum(block.above + block.below for block in blocks) > LONGEST_HISTORY:
        raise lines.fault(end + 1)
    label, written = lines.text[4].strip(), lines.text[5].strip()
    unit = find_unit(written) or written or None
    origin = FileMetadata(
        document,
        "FLIKE",
        unit=unit,
        column=label or None,
        quantity=heading(label).quantity or unit_quantity(unit),
        inferred=named(" ".join(" ".join(lines.text[1:3]).split())),
    )
    refuse_columns(origin)
    origin = origin.warning("flike-settings", _settings_not_used(lines, end + 1 + len(blocks)))
    origin = given_years(origin, say("as in the file"))
    if len({peak.year for peak, _ in gauged}) < len(gauged):
        message = say(
            "The file's years repeat. As in FLIKE, each flow counts as a year of its own; they "
            "were numbered from 1 in the file's order."
        )
        origin = origin.warning("flike-years", message).noting({"year": say("numbered from 1")})
        gauged = [(replace(peak, year=n), flag) for n, (peak, flag) in enumerate(gauged, 1)]
    return [origin.attempt(document.stem, _build, gauged, blocks)]


def _gauged(lines: _Lines, end: int) -> list[tuple[Peak, bool]]:
    """Each flow, and whether the analyst censored it."""
    rows = {i: lines.numbers(i, 3) for i in range(_HEADING_LINES, end)}
    for i, (_, flag, year) in rows.items():
        if flag not in (0, 1) or abs(year) > LONGEST_HISTORY or len(lines.text[i].split()) > 3:
            raise lines.fault(i)
    return [
        (Peak(say("line {number}", number=i + 1), int(year), flow), bool(flag))
        for i, (flow, flag, year) in rows.items()
    ]


def _censored(lines: _Lines, index: int) -> _Censored:
    threshold, *counts = lines.numbers(index, 5)
    whole = all(count.is_integer() and abs(count) <= LONGEST_HISTORY for count in counts)
    if not whole or min(counts[:2]) < 0 or threshold <= 0:
        raise lines.fault(index)
    return _Censored(threshold, *map(int, counts))


def _settings_not_used(lines: _Lines, after: int) -> str:
    model, _, _, inference = lines.numbers(3, 4)
    parts = [
        say(
            "Only the floods of a FLIKE file are read. Its model, way of fitting, priors, "
            "zero-flow threshold and plotting settings are not used."
        )
    ]
    if name := _MODELS.get(int(model)):
        parts.append(
            say(
                "The nearest to its fit is [[--dist {name}]] [[--method {method}]].",
                name=name,
                method="bayes" if inference == _BAYESIAN else "lmom",
            )
        )
    priors = [_number(word) for line in lines.text[after:] for word in line.split()]
    if sum(value >= _VAGUE for value in priors) < _PARAMETERS:
        parts.append(say("It seems to set a prior: for a skew or a shape, give [[--shape-prior]]."))
    return joined(parts, " ")


def _build(
    origin: FileMetadata, station: str, gauged: list[tuple[Peak, bool]], blocks: list[_Censored]
) -> Record:
    peaks = [peak for peak, flagged in gauged if not flagged]
    origin, low, blocks = _low_flows(origin, peaks, [p for p, flagged in gauged if flagged], blocks)
    periods = [PerceptionPeriod(p.year, p.year, p.interval.upper) for p in low if p.interval]
    taken = {peak.year for peak, _ in gauged}
    for block in blocks:
        if block.above + block.below:
            origin, period = _period(origin, block, taken)
            periods.append(period)
            taken.update(range(period.first_year, period.last_year + 1))
            for year in range(period.first_year, period.first_year + block.above):
                flood = FloodInterval(year, block.threshold, math.inf, historic=True)
                peaks.append(Peak(say("censored data"), year, block.threshold, (), flood))
    return peak_record(origin, station, peaks + low, periods)


def _low_flows(
    origin: FileMetadata, kept: list[Peak], flagged: list[Peak], blocks: list[_Censored]
) -> tuple[FileMetadata, list[Peak], list[_Censored]]:
    """The flagged flows as floods below a threshold, and the blocks that do not stand for them.

    FLIKE leaves a flagged flow out, and its test for low outliers adds a block that counts them.
    """
    if not flagged:
        return origin, [], blocks
    highest = max(peak.value for peak in flagged)
    lowest = min((peak.value for peak in kept), default=math.inf)
    counts = (b for b in blocks if (b.above, b.below) == (0, len(flagged)))
    own = next((block for block in counts if highest <= block.threshold <= lowest), None)
    years = list_some(sorted(peak.year for peak in flagged))
    if own is None and not 0 < highest <= lowest:
        reason = say("censored in FLIKE")
        origin = origin.omitting([Omission(p.place, reason, p.year, p.value) for p in flagged])
        message = say("Left out, as FLIKE leaves out flagged flows: {years}.", years=years)
        return origin.warning("flike-censoring", message), [], blocks
    threshold = own.threshold if own else highest
    if own is None:
        message = say(
            "The {count} flagged flows are taken as known only to be at most {threshold:g}. No "
            "censored block counts them, so FLIKE itself would leave their years out, and give "
            "other floods.",
            count=len(flagged),
            threshold=threshold,
        )
        origin = origin.warning("flike-censoring", message)
    low = [replace(peak, interval=FloodInterval(peak.year, 0.0, threshold)) for peak in flagged]
    return origin, low, [block for block in blocks if block is not own]


def _period(
    origin: FileMetadata, block: _Censored, taken: set[int]
) -> tuple[FileMetadata, PerceptionPeriod]:
    """FLIKE's fit uses a block's counts and not its years, which need not agree with them."""
    count = block.above + block.below
    years = range(block.first_year, block.last_year + 1)
    placed = len(years) == count and taken.isdisjoint(years)
    if not placed:
        end = min(taken, default=1)
        years = range(end - count, end)
    if block.above or not placed:
        message = say(
            "A censored block has {above} floods above {threshold:g} and {below} below, without a "
            "year for each. They were placed in {first} to {last}, the larger first; a fit "
            "without a trend does not depend on that.",
            above=block.above,
            below=block.below,
            threshold=block.threshold,
            first=years[0],
            last=years[-1],
        )
        origin = origin.warning("flike-censoring", message)
    return origin, PerceptionPeriod(years[0], years[-1], block.threshold)
