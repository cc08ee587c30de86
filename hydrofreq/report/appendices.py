"""What stands at the back of a report: the data, the methods, and how to make it again."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from hydrofreq import __version__
from hydrofreq.core.messages import say
from hydrofreq.core.record import Record
from hydrofreq.methods.series.view import record_blocks
from hydrofreq.presentation.table import laid_out
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.bibliography import references
from hydrofreq.render.document import (
    Block,
    Facts,
    Heading,
    Notes,
    Paragraph,
    TextTable,
    Warnings,
)
from hydrofreq.report.layout import Chapter, chapter

_LINE_CHARACTERS, _FEWEST_ROWS = 100, 4
_MOST_WITH_DATA = 2


def side_by_side(table: TextTable) -> TextTable:
    """A long table of numbers in as many groups of columns as a page holds, read downwards."""
    titles = [str(title) for title in table.columns]
    size = min(table.rules, default=titles.index("") if "" in titles else len(titles))
    rows = [
        row[start : start + size]
        for start in range(0, len(titles), size + 1)
        for row in table.rows
        if row[start]
    ]
    width = 2 + sum(
        2 + max(map(len, [*title.split(), *cells]))
        for title, *cells in zip(titles[:size], *rows, strict=True)
    )
    height = math.ceil(
        len(rows) / max(1, min(_LINE_CHARACTERS // width, len(rows) // _FEWEST_ROWS))
    )
    groups = math.ceil(len(rows) / height)
    rows += [[""] * size] * (groups * height - len(rows))
    folded = [[cell for row in rows[i::height] for cell in (*row, "")][:-1] for i in range(height)]
    columns = ([*titles[:size], ""] * groups)[:-1]
    rules = range(size, len(columns), size + 1)
    return replace(table, columns=columns, rows=folded, align="r" * len(columns), rules=rules)


def _compact(block: Block) -> Block:
    if isinstance(block, TextTable) and block.rows and "l" not in block.align:
        return side_by_side(block)
    return block


def _records_in_full(records: Sequence[Record]) -> list[Block]:
    blocks: list[Block] = []
    stations = [list(same) for _, same in groupby(records, key=lambda record: record.station)]
    for durations in stations if len(stations) <= _MOST_WITH_DATA else ():
        shown = laid_out(record_blocks(*durations), in_report=True)
        title, *read = (one for one in shown if not isinstance(one, Warnings))
        if len(stations) > 1:
            blocks += [
                title,
                *(replace(one, level=3) if isinstance(one, Heading) else one for one in read),
            ]
        else:
            blocks += read
        if any(any(record.codes or ()) for record in durations):
            blocks.append(Notes([say("The codes are the agency's own, as the file gives them.")]))
        if not any(record.omitted for record in durations):
            blocks.append(Notes([say("Nothing was left out.")]))
    return blocks


def data_appendix(main: View[Any], others: Sequence[View[Any]]) -> list[Chapter]:
    blocks = laid_out(main.data(), in_report=True) or _records_in_full(main.records())
    blocks += laid_out((part for view in others for part in view.data()), in_report=True)
    return [chapter(say("Data"), "data", list(map(_compact, blocks)))] if blocks else []


def methods_appendix(methods: Sequence[Method]) -> Chapter:
    paragraphs = [method.text for method in methods]
    cited = [key for method in methods for key in method.references]
    caveat = say(
        "All figures assume that the record is accurate and, unless a trend is modelled, that the "
        "future will be like the past."
    )
    blocks: list[Block] = [Paragraph(text) for text in dict.fromkeys([*paragraphs, caveat])]
    if cited:
        blocks += [Heading(say("References")), Notes(references(cited))]
    return chapter(say("Methods"), "methods", blocks)


def provenance_appendix(facts: Sequence[tuple[str, str]]) -> Chapter:
    program = (say("Program"), f"hydrofreq {__version__}")
    return chapter(say("Provenance"), "provenance", [Facts([program, *facts])])
