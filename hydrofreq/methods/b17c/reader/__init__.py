"""PeakFQ specification (.psf) files, versions 7 and 8, with the peak file that each names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from hydrofreq.core.errors import InputError
from hydrofreq.core.record import FailedStation, PerceptionPeriod, Record
from hydrofreq.methods.b17c.reader.choices import read_choices
from hydrofreq.methods.b17c.reader.lines import Line, find_peak_file, split_blocks
from hydrofreq.methods.b17c.reader.peaks import amend
from hydrofreq.readers import read_stations, read_text
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.pick import find_station
from hydrofreq.readers.records.selection import chosen


@dataclass(frozen=True, eq=False)
class SpecifiedStation:
    """A record as its block amends it, and the block's choices by Bulletin 17C setting."""

    record: Record
    choices: dict[str, Any]


def is_psf(path: str) -> bool:
    return path.lower().endswith(".psf")


def read_psf(
    path: str,
    options: ReadOptions,
    data: str | None = None,
    thresholds: Sequence[PerceptionPeriod] = (),
) -> tuple[list[SpecifiedStation | FailedStation], str]:
    """A station for each block, and the path of the peak file: `data`, or the one named.

    `thresholds` are periods that will be added later, whose peaks must not be left out.
    """
    header, blocks = split_blocks(path, read_text(path, ReadOptions(encoding=options.encoding)))
    data = data or find_peak_file(path, header)
    records = read_stations(data, replace(options, years=(), exclude=()))
    blocks = blocks or [(record.station, []) for record in records]
    stations: list[SpecifiedStation | FailedStation] = []
    uses: Counter[str] = Counter()
    for name, lines in blocks:
        uses[name] += 1
        title = name if uses[name] == 1 else f"{name} ({uses[name]})"
        try:
            record = find_station(records, name, data)
            if isinstance(record, FailedStation):
                raise InputError(record.reason)
            amended = _apply(replace(record, station=title), header + lines, thresholds)
            stations.append(replace(amended, record=chosen(amended.record, options.choice)))
        except InputError as error:
            stations.append(FailedStation(title, error.args[0], path))
    return stations, data


def _apply(
    record: Record, lines: Sequence[Line], thresholds: Sequence[PerceptionPeriod]
) -> SpecifiedStation:
    choices, years, notices = read_choices(record, lines)
    record = amend(record, lines, years, thresholds)
    return SpecifiedStation(replace(record, warnings=(*record.warnings, *notices)), choices)
