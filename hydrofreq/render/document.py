"""A result's presentation as a list of blocks, which the terminal, Markdown and HTML all write.

Text in a block is always plain: each writer escapes it for its own medium.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from hydrofreq.core.messages import Notice, say

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Draw = Callable[["Figure"], None]
DrawOn = Callable[["Axes"], None]

MESSAGE_KINDS = {"error": say("error"), "warning": say("warning"), "note": say("note")}

# In digits of a table's type: a page's line, a cell's margins, and a bold letter of a title.
LINE_DIGITS, CELL_PADDING, _BOLD_LETTER = 98, 2.4, 1.15
_FEWEST_ROWS = 4

# Control characters, those that reorder or break a line, and those that XML cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_AMOUNT = re.compile(r"(\d[\d.]* (?:m³/s|ft³/s|mm/h|mm|m|ft))\b")
_PER_SECOND = re.compile(r"\b(m|ft)3 s-1\b")
_CUBED = re.compile(r"\b([hk]?m|ft)\^?3(?=/[a-z]|[),]|\.?(?:\s|$))")


def printable(text: str) -> str:
    """Text with anything that a terminal would act on written out as its escape code."""
    return _UNPRINTABLE.sub(lambda match: ascii(match.group())[1:-1], str(text))


def typeset(text: str) -> str:
    """Units as they are printed: m³/s for m3/s, or for NetCDF's m3 s-1."""
    return _CUBED.sub(r"\1³", _PER_SECOND.sub(r"\1³/s", str(text)))


def split_at_amounts(text: str) -> list[str]:
    """Every second piece is a number with its unit, which a line's end must not part."""
    return _AMOUNT.split(str(text))


@dataclass(frozen=True)
class Heading:
    """Level 1 opens a station or a result, level 2 a part of it. `anchor` is for reports."""

    text: str
    level: int = 2
    anchor: str | None = None


@dataclass(frozen=True)
class Paragraph:
    """An `answer` is set off from the text around it."""

    text: str
    answer: bool = False


@dataclass(frozen=True)
class Notes:
    """Small print under a table, a line each."""

    lines: Sequence[str]


class Verbatim(str):
    """A path or a command, which is neither typeset nor wrapped, so that it can be pasted."""

    __slots__ = ()


@dataclass(frozen=True)
class Facts:
    """Labelled values, a line each."""

    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class InputTable:
    """A table with its cells written out; views make theirs from `presentation.table`.

    `align` has a letter for each column: l for text, which may wrap, or r for numbers.
    `marked` is the row that was chosen, and `headline` one that stands out where there is colour.
    In a report, `links` gives each row's first cell an anchor, and a `caption` is numbered;
    `minor` rows are set lighter. `limits` are the columns that stay with the one before them,
    and `rules` are empty ones that part two groups.
    """

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    marked: int | None = None
    links: Sequence[str | None] = ()
    caption: str | None = None
    headline: int | None = None
    minor: Collection[int] = ()
    limits: Collection[int] = ()
    rules: Collection[int] = ()


def least_widths(table: InputTable) -> list[float]:
    """Each column's width in digits, margins included, below which a number or a word is cut."""
    widths = []
    for title, side, *cells in zip(table.columns, table.align, *table.rows, strict=True):
        words = re.split(r"\s+|(?<=[a-z]{4}-)", str(title))
        whole = cells if side == "r" else " ".join(cells).split()
        widest = max([_BOLD_LETTER * max(map(len, words)), *map(len, whole)])
        widths.append(CELL_PADDING + min(30, widest) if widest else 1)
    return widths


def type_scale(table: InputTable) -> float:
    """How much a table's type must shrink for it to fit across a page."""
    return min(1, LINE_DIGITS / sum(least_widths(table)))


def side_by_side(table: InputTable, characters: int) -> InputTable:
    """A long table of numbers in as many groups of columns as a line holds, read downwards."""
    titles, rows = list(map(str, table.columns)), list(table.rows)
    # A page can wrap a title, where a terminal would part the groups instead.
    words = [title.split() if characters >= LINE_DIGITS else [title] for title in titles]
    width = 2 + sum(
        2 + max(map(len, [*title, *cells])) for title, *cells in zip(words, *rows, strict=True)
    )
    height = math.ceil(len(rows) / max(1, min(characters // width, len(rows) // _FEWEST_ROWS)))
    groups = math.ceil(len(rows) / height)
    rows += [[""] * len(titles)] * (groups * height - len(rows))
    columns = ([*titles, ""] * groups)[:-1]
    return replace(
        table,
        columns=columns,
        rows=[[cell for row in rows[i::height] for cell in (*row, "")][:-1] for i in range(height)],
        align="r" * len(columns),
        rules=range(len(titles), len(columns), len(titles) + 1),
    )


@dataclass(frozen=True)
class Warnings:
    """Warnings in their place in a document. On a terminal they go to stderr instead."""

    notices: Sequence[Notice]


@dataclass(frozen=True)
class Plot:
    """A figure, which only reports show."""

    draw: Draw
    caption: str


@dataclass(frozen=True)
class Picture:
    """A plot once drawn. `suffix` is its format."""

    content: bytes
    suffix: str
    caption: str


Block = Heading | Paragraph | Notes | Facts | InputTable | Warnings | Plot | Picture


@dataclass(frozen=True)
class Document:
    """A report, ready to write. Each chapter opens with a level 1 heading that has an anchor.

    Chapters whose anchors are in `pages` are kept whole on a page, and out of the contents.
    The last chapter shares its page with the `closing` blocks of the one before.
    With `first_page_full`, the first chapter leaves no room for the second to start beside it.
    """

    title: str
    title_facts: Sequence[tuple[str, str]]
    chapters: Sequence[Sequence[Block]]
    pages: Collection[str] = ()
    author: str | None = None
    closing: int = 0
    first_page_full: bool = False
