"""What is known of a file as a whole, from which each station's record is made."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.record import FailedStation, Omission, Record, Source
from hydrofreq.readers.cells.vocabulary import find_unit
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.source.document import Document

WARNING_CODES = {
    "unit-relabelled": "The unit given contradicts the file's; the values were not converted.",
    "option-ignored": "A reading option could have no effect on this file.",
}

Station = Record | FailedStation


class StationFault(Exception):
    """A fault that spoils one station. Its message starts with the place in the file."""


def no_dated_series(flag: str) -> str:
    return say(
        "[[{flag}]] needs a daily or sub-daily series with its dates, and these are not such "
        "values. Leave it out, or give the series that they came from.",
        flag=flag,
    )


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
class Origin:
    """A file, and what its layout or its table says of every station in it.

    `year_start` and `named_by_end` are the agency's own definition of a year. `words_missing`
    means that any word in place of a value marks it as missing. `step` is set where the rows are
    known to be a series, however few they are. `column` is the header that the values stand under,
    `quantity` is a key of `core.terms.QUANTITIES`, and `extreme` is max or min where the file says
    which its values are.
    """

    document: Document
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

    @property
    def options(self) -> ReadOptions:
        return self.document.options

    @property
    def first_month(self) -> int:
        return self.options.year_start or self.year_start or 1

    @property
    def default_station(self) -> str:
        return self.station or self.document.stem

    def noting(self, inferred: dict[str, str]) -> Origin:
        return replace(self, inferred=self.inferred | inferred)

    def warning(self, code: str, message: str) -> Origin:
        return self.with_notice(Notice(code, message))

    def with_notice(self, notice: Notice) -> Origin:
        return replace(self, warnings=(*self.warnings, notice))

    def omitting(self, omitted: Sequence[Omission]) -> Origin:
        return replace(self, omitted=(*self.omitted, *omitted)) if omitted else self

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
            warnings += self._options_for_a_series(fields)
        known = {
            "column": self.column,
            "quantity": self.options.quantity or self.quantity,
            "extreme": self.extreme,
            "year_start": self.year_start,
            "named_by_end": self.named_by_end,
        }
        return Record(
            station,
            values,
            unit=self.options.unit or self.unit,
            source=Source(
                document.path, self.layout, document.sha256, document.inferred | self.inferred
            ),
            omitted=(*omitted, *self.omitted),
            warnings=(*self.warnings, *warnings),
            **known | fields,
        )

    def _options_for_a_series(self, fields: dict[str, Any]) -> list[Notice]:
        """Refuse a window that annual values cannot be given, and warn of a needless coverage."""
        options = self.options
        for name in ("duration", "season"):
            if getattr(options, name) not in (None, fields.get(name)):
                problem = no_dated_series(f"--{name}")
                raise InputError(say("{where}: {fault}", where=self.document.path, fault=problem))
        if options.min_coverage == ReadOptions.min_coverage:
            return []
        message = say("[[--min-coverage]] has no effect, as the values are already annual.")
        return [Notice("option-ignored", message)]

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
