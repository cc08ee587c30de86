"""What is known of a file as a whole, from which each station's record is made."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import FailedStation, Omission, Record, Source
from hydrofreq.readers.cells.vocabulary import find_unit
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.source.document import Document

Station = Record | FailedStation


class StationFault(Exception):
    """A fault that spoils one station. Its message starts with the place in the file."""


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
        return replace(self, warnings=(*self.warnings, Notice(code, message)))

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
        document, given = self.document, self.options.unit
        if given and self.unit and self.unit not in (given, find_unit(given)):
            message = f"The file says {self.unit}; --unit relabels it {given} and converts nothing."
            warnings = [*warnings, Notice("unit-relabelled", message)]
        known = {
            "column": self.column,
            "quantity": self.options.quantity or self.quantity,
            "extreme": self.extreme,
            "year_start": self.options.year_start or self.year_start,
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

    def attempt(self, station: str, build: Callable[..., Record], *arguments: Any) -> Station:
        """`build(origin, station, *arguments)`, or the station's failure."""
        try:
            return build(self, station, *arguments)
        except StationFault as fault:
            path = self.document.path
            where = path if station == self.document.stem else f"{path}, station {station}"
            return FailedStation(station, f"{where}, {fault}", path)

    def error(self, message: str) -> InputError:
        """A fault in the whole file. The message continues from the file's name."""
        return InputError(f"{self.document.path}{message}")
