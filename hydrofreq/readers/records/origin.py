"""What is known of a file as a whole, from which each station's record is made."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.record import Explanation, FailedStation, Omission, PassedOver, Record, Source
from hydrofreq.core.windows import Duration, Season
from hydrofreq.readers.cells.units import find_unit, unit_quantity
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.marks import without_residues
from hydrofreq.readers.records.warnings import not_annual_extremes
from hydrofreq.readers.source.document import OpenedFile

WARNING_CODES = {
    "unit-relabelled": "The unit given contradicts the file's; the values were not converted.",
    "option-ignored": "An option could have no effect on this file or this analysis.",
    "maxima-as-minima": "Minima were asked for, and the values seem to be maxima.",
    "minima-as-maxima": "The values seem to be minima, and were analysed as maxima.",
}
EXTREME_UNSAID = Notice(
    "maxima-as-minima",
    say(
        "This file does not say whether it holds minima; [[hydrofreq series]] writes maxima unless "
        "it is given [[--minima]]. If they are minima, write it again with that option, or add a "
        "column named extreme that holds min, and this warning will go."
    ),
)

Station = Record | FailedStation


class StationFault(Exception):
    """A fault that spoils one station. Its message starts with the place in the file."""


def no_dated_series(flag: str) -> str:
    return say(
        "[[{flag}]] needs a daily or sub-daily series with its dates, and these are not such "
        "values. Leave it out, or give the series that they came from.",
        flag=flag,
    )


def needless_options(
    options: ReadOptions, duration: Duration | None, season: Season | None, where: str
) -> list[Notice]:
    """For values that are already annual: refuse another window, and warn of a coverage."""
    windows = (("--duration", options.duration, duration), ("--season", options.season, season))
    for flag, asked, held in windows:
        if asked is not None and asked != held:
            fault = no_dated_series(flag)
            if held is not None:
                fault = say(
                    "the values were taken with [[{flag} {held}]], and {asked} cannot be made "
                    "from them. Give the series that they came from.",
                    flag=flag,
                    held=held,
                    asked=asked,
                )
            raise InputError(say("{where}: {fault}", where=where, fault=fault))
    if options.values:
        raise InputError(say("{where}: {fault}", where=where, fault=no_dated_series("--values")))
    if options.min_coverage == ReadOptions.min_coverage:
        return []
    message = say("[[--min-coverage]] has no effect, as the values are already annual.")
    return [Notice("option-ignored", message)]


def other_extreme(extreme: str | None, minima: bool) -> list[Notice]:
    """A warning if values known to be one extreme are asked for as the other."""
    if extreme == "max" and minima:
        message = say("Minima were asked for, but the values are annual maxima.")
        return [Notice("maxima-as-minima", message)]
    if extreme == "min" and not minima:
        message = say(
            "The values are annual minima, but are taken as maxima. For low values give "
            "[[--minima]], which [[hydrofreq fit]] takes."
        )
        return [Notice("minima-as-maxima", message)]
    return []


def without_other_extreme(record: Record) -> Record:
    """For a record that is only being read, or whose analysis will say which extreme it wants."""
    kept = tuple(notice for notice in record.warnings if notice.code != "minima-as-maxima")
    return record if len(kept) == len(record.warnings) else replace(record, warnings=kept)


def relabelled(stated: str | None, given: str | None) -> list[Notice]:
    """A warning if the unit that the user gives is not the one that the data state."""
    if not (given and stated) or stated in (given, find_unit(given)):
        return []
    message = say(
        "The file says {stated}; [[--unit]] relabels it {given} and converts nothing.",
        stated=stated,
        given=given,
    )
    return [Notice("unit-relabelled", message)]


@dataclass(frozen=True, eq=False)
class FileMetadata:
    """A file, and what its layout or its table says of every station in it.

    `year_start` and `named_by_end` are the agency's own definition of a year. `words_missing`
    means that any word in place of a value marks it as missing. `step` is set where the rows are
    known to be a series, however few they are. `column` is the header that the values stand under,
    `quantity` is a key of `core.terms.QUANTITIES`, and `extreme` is max or min where the file says
    which its values are. `duration` and `season` are those of values that were reduced before.
    `kind` is instant, mean, depth, rate, running-total, max or min, where the file says, and
    `names` are what else the file calls the values.
    """

    document: OpenedFile
    layout: str = "table"
    station: str | None = None
    unit: str | None = None
    year_start: int | None = None
    named_by_end: bool = False
    date_order: str | None = None
    step: int | None = None
    words_missing: bool = False
    inferred: dict[str, str] = field(default_factory=dict)
    warnings: tuple[Notice, ...] = ()
    omitted: tuple[Omission, ...] = ()
    column: str | None = None
    quantity: str | None = None
    extreme: str | None = None
    duration: Duration | None = None
    season: Season | None = None
    passed_over: PassedOver = PassedOver()
    kind: str | None = None
    calendar: str = "standard"
    names: tuple[str, ...] = ()
    plan: Explanation | None = None

    @property
    def options(self) -> ReadOptions:
        return self.document.options

    @property
    def first_month(self) -> int:
        return self.options.year_start or self.year_start or 1

    @property
    def measured(self) -> str | None:
        """The quantity, as given or as read. Of units, only one of flow settles it."""
        unit = find_unit(self.options.unit) if self.options.unit else self.unit
        flow = "flow" if unit_quantity(unit) == "flow" else None
        return self.options.quantity or self.quantity or flow

    @property
    def default_station(self) -> str:
        return self.station or self.document.stem

    def noting(self, inferred: dict[str, str]) -> FileMetadata:
        return replace(self, inferred=self.inferred | inferred)

    def warning(self, code: str, message: str) -> FileMetadata:
        return self.with_notice(Notice(code, message))

    def with_notice(self, notice: Notice) -> FileMetadata:
        return replace(self, warnings=(*self.warnings, notice))

    def omitting(self, omitted: Sequence[Omission]) -> FileMetadata:
        return replace(self, omitted=(*self.omitted, *omitted)) if omitted else self

    def passing_over(self, **what: Any) -> FileMetadata:
        """With more that was not read; the keywords are those of PassedOver."""
        return replace(self, passed_over=self.passed_over + PassedOver(**what))

    def record(
        self,
        station: str,
        values: Array,
        omitted: Sequence[Omission] = (),
        warnings: Sequence[Notice] = (),
        **fields: Any,
    ) -> Record:
        document = self.document
        warnings = [*warnings, *relabelled(self.unit, self.options.unit)]
        if "dated" not in fields:
            values = without_residues(np.asarray(values, float))
            warnings += not_annual_extremes(self.kind, fields.get("years"))
            warnings += needless_options(self.options, self.duration, self.season, document.path)
            said = {notice.code for notice in self.warnings}
            doubts = other_extreme(self.extreme, self.options.minima)
            warnings += [notice for notice in doubts if notice.code not in said]
        known: dict[str, Any] = {
            "column": self.column,
            "quantity": self.measured,
            "extreme": self.extreme or ("min" if self.options.minima else None),
            "year_start": self.year_start,
            "named_by_end": self.named_by_end,
            "duration": self.duration,
            "season": self.season,
        }
        return Record(
            station,
            values,
            unit=self.options.unit or self.unit,
            source=Source(
                document.path,
                self.layout,
                document.sha256,
                document.inferred | self.inferred,
                document.passed_over + self.passed_over,
                self.plan,
            ),
            omitted=(*omitted, *self.omitted),
            warnings=(*document.warnings, *self.warnings, *warnings),
            **known | fields,
        )

    def attempt(self, station: str, build: Callable[..., Record], *arguments: Any) -> Station:
        """`build(origin, station, *arguments)`, or the station's failure."""
        try:
            return build(self, station, *arguments)
        except StationFault as fault:
            path = self.document.path
            where = path
            if station != self.document.stem:
                where = say("{path}, station {name}", path=path, name=station)
            return FailedStation(station, joined([where, fault.args[0]]), path)

    def error(self, message: str) -> InputError:
        """A fault in the whole file. The message continues from the file's name."""
        return InputError(joined([self.document.path, message], ""))
