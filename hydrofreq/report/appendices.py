"""What stands at the back of a report: the data, the methods, and how to make it again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from hydrofreq import __version__
from hydrofreq.core.messages import say
from hydrofreq.core.record import Record
from hydrofreq.methods.series.view import record_facts, record_tables
from hydrofreq.presentation.reading import what_was_not_read
from hydrofreq.presentation.table import Part, laid_out
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.bibliography import references
from hydrofreq.render.document import (
    LINE_DIGITS,
    Block,
    Facts,
    Heading,
    InputTable,
    Notes,
    Paragraph,
    side_by_side,
)
from hydrofreq.report.layout import Chapter, chapter

_MOST_WITH_DATA = 2


def _compact(block: Block) -> Block:
    if isinstance(block, InputTable) and "l" not in block.align and not block.rules:
        return side_by_side(block, LINE_DIGITS)
    return block


def _records_in_full(records: Sequence[Record]) -> Iterator[Part]:
    stations = [list(same) for _, same in groupby(records, key=lambda record: record.station)]
    for durations in stations if len(stations) <= _MOST_WITH_DATA else ():
        if len(stations) > 1:
            yield Heading(durations[0].station)
        yield record_facts(durations)
        yield from record_tables(durations)
        if any(any(record.codes or ()) for record in durations):
            yield Notes([say("The codes are the agency's own, as the file gives them.")])
        if unused := what_was_not_read(*durations):
            yield Notes(unused)
        elif not any(record.omitted for record in durations):
            yield Notes([say("Nothing was left out.")])


def data_appendix(main: View[Any], others: Sequence[View[Any]]) -> list[Chapter]:
    own = main.data()
    parts = [
        *(_records_in_full(main.records()) if own is None else own),
        *(part for view in others for part in view.data() or ()),
    ]
    blocks = list(map(_compact, laid_out(parts, in_report=True)))
    return [chapter(say("Data"), "data", blocks)] if blocks else []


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
