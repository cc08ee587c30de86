"""A role for every column of a table, settled before any station is read."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from hydrofreq.core.messages import say
from hydrofreq.core.years import describe_year
from hydrofreq.readers.layout.across import Band
from hydrofreq.readers.layout.evidence import (
    Rivals,
)
from hydrofreq.readers.layout.profile import Profile
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.layout.timing import Timing
from hydrofreq.readers.records.origin import FileMetadata

# Times and names lead a table. Beyond this, a wide table's columns are all stations.
LEADING = 40


@dataclass(frozen=True, eq=False)
class Plan:
    """`key` names each row's station. `values` are one column, a column for each station
    (`wide`), or a `band` of times. `others` are the columns of units and causes, and those
    of ranges and thresholds are in `censoring`.

    `step` is None unless the rows are a daily, sub-daily or monthly series.
    """

    columns: list[Profile]
    timing: Timing = field(default_factory=Timing)
    key: list[Profile] = field(default_factory=list)
    values: list[int] = field(default_factory=list)
    wide: bool = False
    band: Band | None = None
    others: dict[str, Profile] = field(default_factory=dict)
    flags: list[Profile] = field(default_factory=list)
    censoring: dict[str, int] = field(default_factory=dict)
    step: int | None = None
    score: int = 0
    rivals: Rivals | None = None

    @property
    def table(self) -> InputTable:
        return self.columns[0].table

    @property
    def across(self) -> str | None:
        return self.band.kind if self.band else "stations" if self.wide else None

    @property
    def headers_name(self) -> str:
        """What a value column's header names: the values, a station, or part of a matrix."""
        return "matrix" if self.band else "station" if self.wide else "values"

    def flags_of(self, column: int) -> list[Profile]:
        """Where each station has a column, its flags follow it."""
        return [c for c in self.flags if not self.wide or c.index == column + 1]

    @property
    def dated_band(self) -> bool:
        """Whether a band's cells are months or days, and not whole years."""
        finer = self.timing.columns.keys() & {"month", "ordinal"}
        return self.band is not None and (self.band.kind != "years" or bool(finer))

    @cached_property
    def numeric(self) -> list[int]:
        bounds = [i for role, i in self.censoring.items() if role not in ("historic", "codes")]
        return list(dict.fromkeys(self.values + bounds))

    @property
    def free(self) -> list[Profile]:
        """The columns that have no role."""
        named = (*self.timing.columns.values(), *self.key, *self.others.values(), *self.flags)
        taken = {*self.values, *self.censoring.values(), *(c.index for c in named)}
        return [c for c in self.columns if c.index not in taken]

    @property
    def leading(self) -> list[Profile]:
        """Those of them that could tell the time or name the station."""
        free = self.free
        return free[:LEADING] + free[LEADING:][-2:]


def given_years(origin: FileMetadata, description: str = "") -> FileMetadata:
    """The origin of values whose years the file has already fixed."""
    if origin.year_start is not None:
        description = describe_year(origin.year_start, origin.named_by_end)
    if origin.options.year_start not in (None, origin.year_start):
        message = say(
            "[[--year-start]] has no effect: the file already gives one value for each year."
        )
        origin = origin.warning("option-ignored", message)
    return origin.noting({"year": description})
