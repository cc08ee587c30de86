"""From a report's contents to a document: which chapters it has, and what each one holds."""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import FailedStation
from hydrofreq.core.workers import Workers
from hydrofreq.methods.pair.result import PairAnalysis
from hydrofreq.methods.result import Result
from hydrofreq.methods.screening.result import Screening
from hydrofreq.render.document import Block, Document, Heading, Plot, Section
from hydrofreq.report import appendices, layout, page, region, second_answers
from hydrofreq.report.contents import Contents, Progress
from hydrofreq.report.layout import Chapter, chapter
from hydrofreq.report.pictures import drawn, station_pages
from hydrofreq.report.settings import TitleBlock
from hydrofreq.report.title import title_facts, title_of
from hydrofreq.report.wording import in_print

_MOST_WITH_DATA = 2


def checksums(contents: Contents) -> dict[str, str]:
    """Of the bytes as they were read, where a record has them: a pipe cannot be read again."""
    known = {file: digest for file, digest in contents.inputs.items() if digest}
    for file in contents.inputs:
        with suppress(OSError):
            if file not in known and Path(file).is_file():
                known[file] = hashlib.sha256(Path(file).read_bytes()).hexdigest()
    return dict(sorted(known.items()))


class _Assembly:
    """The chapters so far, the sections that they came from, and the warnings that they hold."""

    def __init__(self, image_format: str) -> None:
        self.image_format = image_format
        self.body: list[Chapter] = []
        self.sections: list[Section] = []
        self.warnings: list[Notice] = []
        self.first_page_full = False

    def section_of(self, result: Result, known: Collection[str] = ()) -> Section:
        """A warning is given once, where it first applies. The `known` kinds stand elsewhere."""
        section = result._section()
        own = [notice for notice in section.warnings if notice not in self.warnings]
        self.sections.append(section)
        self.warnings += own
        return replace(section, warnings=[one for one in own if one.code not in known])

    def add(
        self,
        title: str,
        blocks: Sequence[Block],
        taken: float | None = None,
        after: Sequence[Block] = (),
    ) -> None:
        """A chapter that starts a page, under `taken` inches of title, is made to fill it."""
        if blocks:
            height = (
                None
                if taken is None
                else page.curve_height(blocks, taken, self.image_format, after)
            )
            pictured, of_fonts = drawn(blocks, self.image_format, height)
            self.body.append(chapter(title, f"chapter-{len(self.body) + 1}", pictured))
            self.warnings += of_fonts

    def add_beside(self, result: Result, known: Collection[str]) -> None:
        section = self.section_of(result, known)
        if isinstance(result, Screening):
            # Its table says what failed, and the record has been drawn already.
            tables = [block for block in section.lead if not isinstance(block, Plot)]
            section = replace(section, lead=tables, warnings=())
        lead = layout.answer_blocks(section, False, [second_answers.in_its_chapter(result)])
        self.add(section.title, [*lead, *section.evidence])


def _kinds_given(contents: Contents) -> set[str]:
    """The kinds of warning about the records that the stations' own pages give."""
    analyses: Sequence[object] = contents.stations or [contents.main]
    given = {notice.code for one in analyses for notice in getattr(one, "warnings", ())}
    read = {notice.code for record in contents.records for notice in record.warnings}
    return given & (layout.OF_LENGTH | read)


def _open(made: _Assembly, contents: Contents, main: Section, taken: float | None) -> None:
    """The answer, and what goes with it."""
    if stations := contents.stations:
        lead = layout.answer_blocks(main, highlighted=not contents.leading)
        attention = region.attention_blocks(stations)
        made.add(say("Summary"), region.linked(lead, stations), taken, [Heading("", 1), *attention])
        made.add(say("Stations that need attention"), attention)
        made.add(say("Design values"), region.linked(main.evidence, stations))
    else:
        first = 3 if main.evidence else 2
        remarks = [
            second_answers.on_page_one(one, n) for n, one in enumerate(contents.beside, first)
        ]
        lead = layout.answer_blocks(main, remarks=remarks)
        made.add(say("Result"), lead, taken)
        made.first_page_full = page.fills_page(lead, taken or 0, made.image_format)
        made.add(say("Evidence"), main.evidence)


def assemble(
    contents: Contents,
    title_block: TitleBlock,
    how: Sequence[tuple[str, str]],
    image_format: str,
    workers: Workers,
    progress: Progress,
) -> tuple[Document, list[Notice]]:
    """The document, and the warnings in it apart from those on the stations' own pages."""
    made, known = _Assembly(image_format), _kinds_given(contents)
    pair = made.section_of(contents.leading) if contents.leading else None
    main = made.section_of(contents.main)
    further = [*contents.warnings, *second_answers.doubts_of_both(contents.beside)]
    main = replace(main, warnings=[*main.warnings, *further])
    made.warnings += further
    title, facts = title_block.title or title_of(contents, main), title_facts(contents, title_block)
    taken = page.title_height(title, facts)
    if pair and contents.leading:
        alone = second_answers.after_a_pair(contents.leading.settings.all_years)
        made.add(pair.title, [*layout.answer_blocks(pair, remarks=[alone]), *pair.evidence], taken)
    _open(made, contents, main, None if pair else taken)
    # How two stations go together means little until each has been seen.
    last = [one for one in contents.beside if isinstance(one, PairAnalysis)]
    for result in contents.beside:
        if result not in last:
            made.add_beside(result, known)

    stations = contents.stations
    analysed = {i: one for i, one in enumerate(stations) if not isinstance(one, FailedStation)}
    with progress(say("Drawing"), len(analysed)) as advance:
        pages = station_pages(list(analysed.values()), image_format, workers, advance)
    for (index, one), (section, (blocks, of_fonts)) in zip(analysed.items(), pages, strict=True):
        if contents.leading and contents.leading.settings.all_years:
            blocks = second_answers.for_comparison(blocks)
        made.body.append(
            chapter(region.heading_of(one.record.station), region.anchor_of(index), blocks)
        )
        made.sections.append(section)
        made.warnings += of_fonts
    for result in last:
        made.add_beside(result, known)

    records = contents.records if len(stations) <= _MOST_WITH_DATA else []
    back = [
        *appendices.data_appendix(records, [one for part in made.sections for one in part.data]),
        appendices.methods_of(made.sections),
        appendices.provenance_appendix(how, checksums(contents)),
    ]
    *chapters, provenance = layout.numbered(made.body, back)
    document = Document(
        title,
        facts,
        [*(list(map(in_print, one)) for one in chapters), provenance],
        set(map(region.anchor_of, analysed)),
        title_block.author,
        page.closing_blocks(chapters[-1], provenance),
        made.first_page_full,
    )
    return document, made.warnings
