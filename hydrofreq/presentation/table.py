"""Tables of raw values. A column's kind decides how its cells are rounded and aligned."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from typing import Any

from hydrofreq.core.digits import ABSENT, figure, number, p_text, percent
from hydrofreq.core.messages import say
from hydrofreq.core.terms import capitalised
from hydrofreq.presentation.names import describe_parameters, parameter_list, titled
from hydrofreq.render.document import LINE_DIGITS, Block, Heading, InputTable, Notes, side_by_side


class Kind(Enum):
    TEXT = auto()
    COUNT = auto()
    """A whole number, or a year."""
    VALUE = auto()
    """An estimate, to `digits` significant digits. A row's own "digits" override the column's."""
    LIMIT = auto()
    """A value that stays beside the one before it when a table is split."""
    GIVEN = auto()
    """A number that was read or asked for, such as a return period: no digit is added or lost."""
    PERIOD = auto()
    """An estimated return period, to three digits."""
    SCORE = auto()
    """A statistic, to `digits` decimal places."""
    PROBABILITY = auto()
    """A share, shown as a percentage."""
    P_VALUE = auto()
    YES_NO = auto()
    PARAMETERS = auto()
    """A mapping: loc=1285 on a terminal, and location 1285 in a report."""


_LEFT = {Kind.TEXT, Kind.YES_NO, Kind.PARAMETERS}
_YES_NO = {True: say("yes"), False: say("no")}
_LARGEST_SCORE = 1e6
_TERMINAL_LINE = 78


@dataclass(frozen=True)
class Column:
    """`key` names a cell in each row: use its name in JSON and CSV, so that those rows serve.

    None is shown as `absent`, a key that a row lacks as a blank, and text as it stands, whatever
    the kind. An `optional` column is left out where no row has a value for it. A report has room
    for the `full_title`.
    """

    key: str
    title: str
    kind: Kind = Kind.TEXT
    _: KW_ONLY
    unit: str | None = None
    digits: int = 4
    full_title: str | None = None
    absent: str = ABSENT
    optional: bool = False

    def heading(self, in_report: bool) -> str:
        title = self.full_title if in_report and self.full_title else self.title
        return titled(title, self.unit) if self.unit else title

    def cell(self, row: Mapping[str, Any], in_report: bool = False) -> str:
        value = row.get(self.key, "")
        if value is None:
            return self.absent
        if isinstance(value, str):
            return value
        match self.kind:
            case Kind.VALUE | Kind.LIMIT:
                return figure(value, row.get("digits", self.digits))
            case Kind.GIVEN:
                return number(value, max(8, self.digits))
            case Kind.PERIOD:
                return figure(value, 3)
            case Kind.SCORE:
                # A tail fit can be so far from the small floods that its scores are astronomical.
                return f"{value:.{self.digits}f}" if abs(value) < _LARGEST_SCORE else figure(value)
            case Kind.PROBABILITY:
                return percent(value, min(3, self.digits))
            case Kind.P_VALUE:
                return p_text(value)
            case Kind.YES_NO:
                return _YES_NO[bool(value)]
            case Kind.PARAMETERS:
                return (describe_parameters if in_report else parameter_list)(value, self.digits)
        return str(value)


@dataclass(frozen=True)
class Table:
    """The `title` is a heading on a terminal and a numbered caption in a report.

    `chosen` is the row that is the answer, and is starred; `headline` is the one that the answer's
    sentence quotes; `minor` rows are set lighter. With `by_station`, there is a row for each of
    the view's `pages`, and a report links to them. A `folded` table of numbers is set in groups of
    columns, side by side.
    """

    columns: Sequence[Column]
    rows: Sequence[Mapping[str, Any]]
    title: str | None = None
    notes: Sequence[str | None] = ()
    _: KW_ONLY
    chosen: int | None = None
    headline: int | None = None
    minor: Collection[int] = ()
    by_station: bool = False
    folded: bool = False

    def _shows(self, column: Column) -> bool:
        return not column.optional or any(row.get(column.key) is not None for row in self.rows)

    def blocks(self, in_report: bool, links: Sequence[str | None] = ()) -> list[Block]:
        columns = list(filter(self._shows, self.columns))
        cells = InputTable(
            [column.heading(in_report) for column in columns],
            [[column.cell(row, in_report) for column in columns] for row in self.rows],
            "".join("l" if column.kind in _LEFT else "r" for column in columns),
            marked=self.chosen,
            links=links if self.by_station else (),
            caption=self.title,
            headline=self.headline,
            minor=self.minor,
            limits={index for index, column in enumerate(columns) if column.kind is Kind.LIMIT},
        )
        notes = [note for note in self.notes if note]
        blocks: list[Block] = []
        if self.title and (self.rows or notes) and not (in_report and self.rows):
            blocks.append(Heading(capitalised(self.title)))
        if self.rows:
            characters = LINE_DIGITS if in_report else _TERMINAL_LINE
            blocks.append(side_by_side(cells, characters) if self.folded else cells)
        return [*blocks, Notes(notes)] if notes else blocks


Part = Table | Block | None
"""What a view is made of. None stands for a part that this result does not have."""


def laid_out(
    parts: Iterable[Part], in_report: bool = False, links: Sequence[str | None] = ()
) -> list[Block]:
    """The blocks that the writers take."""
    blocks: list[Block] = []
    for part in parts:
        if isinstance(part, Table):
            blocks += part.blocks(in_report, links)
        elif part is not None:
            blocks.append(part)
    return blocks
