"""From a report's contents to a document: which chapters it has, and what each one holds."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hydrofreq.core.messages import Notice, say, say_count
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.terms import QUANTITIES, capitalised
from hydrofreq.core.workers import Workers
from hydrofreq.methods.idf.result import IdfAnalysis
from hydrofreq.methods.result import Result
from hydrofreq.methods.screening.result import Screening
from hydrofreq.render.document import (
    Block,
    Document,
    Facts,
    Notes,
    Paragraph,
    Plot,
    Section,
    Table,
    typeset,
)
from hydrofreq.report import appendices, layout, region
from hydrofreq.report.contents import Contents, Progress, StationAnalysis
from hydrofreq.report.layout import Chapter, chapter
from hydrofreq.report.pictures import drawn, station_pages
from hydrofreq.report.settings import TitleBlock

_MOST_WITH_DATA = 2


def _title(contents: Contents, section: Section) -> str:
    main, records = contents.main, contents.records
    if isinstance(main, IdfAnalysis) or not (
        contents.stations or isinstance(main, StationAnalysis)
    ):
        return section.title
    quantities = {record.quantity or "flow" for record in records}
    if quantities == {"flow"}:
        low = getattr(getattr(main, "settings", None), "minima", False)
        return say("Low-flow frequency analysis") if low else say("Flood frequency analysis")
    what = QUANTITIES[quantities.pop() if len(quantities) == 1 else "other"]
    return capitalised(say("{quantity} frequency analysis", quantity=what))


def _span(record: Record) -> str:
    years = say_count(record.n, "{count} year", "{count} years")
    return years if record.years is None else f"{years}, {record.first_year}-{record.last_year}"


def _title_facts(contents: Contents, block: TitleBlock) -> list[tuple[str, str]]:
    subject = [(say("Stations"), str(len(contents.stations)))] if contents.stations else []
    names = dict.fromkeys(record.station for record in contents.records)
    if 0 < len(names) <= _MOST_WITH_DATA:
        subject = [(say("Stations") if len(names) > 1 else say("Station"), "; ".join(names))]
    if len(contents.records) == 1:
        subject.append((say("Record"), _span(contents.records[0])))
    given = [
        (say("Project"), block.project),
        *subject,
        (say("Prepared by"), block.author),
        (say("Date"), block.date),
    ]
    return [(label, text) for label, text in given if text]


def _checksums(contents: Contents) -> dict[str, str]:
    """Of the bytes as they were read, where a record has them: a pipe cannot be read again."""
    sources = (record.source for record in contents.records)
    known = {source.path: source.sha256 for source in sources if source and source.sha256}
    for file in contents.files:
        with suppress(OSError):
            if file not in known and Path(file).is_file():
                known[file] = hashlib.sha256(Path(file).read_bytes()).hexdigest()
    return dict(sorted(known.items()))


def _in_print(block: Block) -> Block:
    """Units as a reader expects them."""
    match block:
        case Paragraph(text):
            return replace(block, text=typeset(text))
        case Notes(lines):
            return Notes(list(map(typeset, lines)))
        case Facts(pairs):
            return Facts([(label, text if " " in text else typeset(text)) for label, text in pairs])
        case Table(columns, rows):
            cells = [[row[0], *map(typeset, row[1:])] for row in rows]
            caption = block.caption and typeset(block.caption)
            return replace(block, columns=list(map(typeset, columns)), rows=cells, caption=caption)
    return block


class _Assembly:
    """The chapters so far, the sections that they came from, and the warnings that they hold."""

    def __init__(self, image_format: str) -> None:
        self.image_format = image_format
        self.body: list[Chapter] = []
        self.sections: list[Section] = []
        self.warnings: list[Notice] = []

    def section_of(self, result: Result) -> Section:
        """A warning is given once, where it first applies."""
        section = result._section()
        own = [notice for notice in section.warnings if notice not in self.warnings]
        self.sections.append(section)
        self.warnings += own
        return replace(section, warnings=own)

    def add(self, title: str, blocks: Sequence[Block]) -> None:
        if blocks:
            pictured, of_fonts = drawn(blocks, self.image_format)
            self.body.append(chapter(title, f"chapter-{len(self.body) + 1}", pictured))
            self.warnings += of_fonts


def assemble(
    contents: Contents,
    title_block: TitleBlock,
    how: Sequence[tuple[str, str]],
    image_format: str,
    workers: Workers,
    progress: Progress,
) -> tuple[Document, list[Notice]]:
    """The document, and the warnings in it apart from those on the stations' own pages."""
    made = _Assembly(image_format)
    if contents.leading:
        pair = made.section_of(contents.leading)
        alone = Paragraph(say("The chapters that follow take each station alone."))
        made.add(pair.title, [*layout.answer_blocks(pair), *pair.evidence, alone])

    main = made.section_of(contents.main)
    main = replace(main, warnings=[*main.warnings, *contents.warnings])
    made.warnings += contents.warnings
    if stations := contents.stations:
        lead = layout.answer_blocks(main, highlighted=not contents.leading)
        made.add(say("Summary"), region.linked(lead, stations))
        made.add(say("Stations that need attention"), region.attention_blocks(stations))
    else:
        made.add(say("Result"), layout.answer_blocks(main))
    made.add(say("Evidence"), main.evidence)
    for result in contents.beside:
        section = made.section_of(result)
        if isinstance(result, Screening):
            # Its table says what failed, and the record has been drawn already.
            tables = [block for block in section.lead if not isinstance(block, Plot)]
            section = replace(section, lead=tables, warnings=())
        made.add(section.title, [*layout.answer_blocks(section, False), *section.evidence])

    analysed = {i: one for i, one in enumerate(stations) if not isinstance(one, FailedStation)}
    with progress(say("Drawing"), len(analysed)) as advance:
        pages = station_pages(list(analysed.values()), image_format, workers, advance)
    for (index, one), (section, (blocks, of_fonts)) in zip(analysed.items(), pages, strict=True):
        made.body.append(chapter(one.record.station, region.anchor_of(index), blocks))
        made.sections.append(section)
        made.warnings += of_fonts

    records = contents.records if len(stations) <= _MOST_WITH_DATA else []
    back = [
        *appendices.data_appendix(records),
        appendices.methods_of(made.sections),
        appendices.provenance_appendix(how, _checksums(contents)),
    ]
    document = Document(
        title_block.title or _title(contents, main),
        _title_facts(contents, title_block),
        [list(map(_in_print, one)) for one in layout.numbered(made.body, back)],
        set(map(region.anchor_of, analysed)),
        title_block.author,
    )
    return document, made.warnings
