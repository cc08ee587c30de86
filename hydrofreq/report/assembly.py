"""From a report's contents to a document: which chapters it has, and what each one holds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import FailedStation
from hydrofreq.core.workers import Workers
from hydrofreq.presentation.table import laid_out
from hydrofreq.presentation.title_block import TitleBlock
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Block, Document, Heading
from hydrofreq.report import appendices, layout, page, region
from hydrofreq.report.contents import Contents, Progress
from hydrofreq.report.layout import Chapter, chapter
from hydrofreq.report.pictures import drawn, station_pages
from hydrofreq.report.title import title_facts, title_of
from hydrofreq.report.wording import in_print


class _Assembly:
    """The chapters so far, their methods, and their warnings: each is given once."""

    def __init__(self, contents: Contents, image_format: str) -> None:
        self.contents, self.image_format = contents, image_format
        self.body: list[Chapter] = []
        self.methods: list[Method] = []
        self.warnings: list[Notice] = []
        self.of_fonts: list[Notice] = []
        self.first_page_full = False

    def _not_yet_given(self, notices: Sequence[Notice]) -> list[Notice]:
        new = [notice for notice in dict.fromkeys(notices) if notice not in self.warnings]
        self.warnings += new
        return new

    def add(
        self,
        title: str,
        blocks: Sequence[Block],
        taken: float | None = None,
        after: Sequence[Block] = (),
    ) -> None:
        """A chapter that starts a page, under `taken` inches of title, is made to fill it."""
        if not blocks:
            return
        height = None
        if taken is not None:
            height = page.curve_height(blocks, taken, self.image_format, after)
        pictured, of_fonts = drawn(blocks, self.image_format, height)
        self.body.append(chapter(title, f"chapter-{len(self.body) + 1}", pictured))
        self.of_fonts += of_fonts

    def add_whole(self, view: View[Any], remark: str | None, taken: float | None = None) -> None:
        """A result other than the main one, in one chapter."""
        notices = self._not_yet_given(view.warnings_in_text())
        if self.body:
            notices = self.contents.peculiar(notices)
        blocks = layout.answer_blocks(view, notices, [remark], highlighted=not self.body)
        evidence = laid_out(view.evidence(), in_report=True)
        self.add(view.report_title() or view.title(), [*blocks, *evidence], taken)
        self.methods += view.methods()

    def add_main(self, taken: float | None) -> None:
        """The answer, and what goes with it."""
        contents, view = self.contents, self.contents.main
        stations = view.pages()
        links = region.links_to(stations)
        evidence = laid_out(view.evidence(), True, links)
        further = list(contents.warnings)
        for other in contents.beside:
            further += other.warnings_on_first_page()
        self.methods += view.methods()
        if stations:
            notices, highlighted = self._not_yet_given(further), not contents.leading
            lead = layout.answer_blocks(view, notices, highlighted=highlighted, links=links)
            attention = region.attention_blocks(stations)
            self.add(say("Summary"), lead, taken, [Heading("", 1), *attention])
            self.add(say("Stations that need attention"), attention)
            self.add(say("Design values"), evidence)
            return
        remarks = [
            other.remark_on_first_page(number)
            for number, other in enumerate(contents.beside, 3 if evidence else 2)
        ]
        notices = self._not_yet_given([*view.warnings_in_text(), *further])
        lead = layout.answer_blocks(view, notices, [view.error(), *remarks])
        self.add(say("Result"), lead, taken)
        self.first_page_full = page.fills_page(lead, taken or 0, self.image_format)
        self.add(say("Evidence"), evidence)

    def add_pages(self, workers: Workers, progress: Progress) -> set[str]:
        """A page for each station that has a result. Returns their anchors."""
        stations, leading = self.contents.main.pages(), self.contents.leading
        analysed = {i: one for i, one in enumerate(stations) if not isinstance(one, FailedStation)}
        aside = leading.on_pages if leading else None
        with progress(say("Drawing"), len(analysed)) as advance:
            pages = station_pages([*analysed.values()], self.image_format, aside, workers, advance)
        for (index, one), made in zip(analysed.items(), pages, strict=True):
            title = region.heading_of(one.station)
            self.body.append(chapter(title, region.anchor_of(index), made.blocks))
            self.methods += made.methods
            self.of_fonts += made.of_fonts
        return set(map(region.anchor_of, analysed))


def assemble(
    contents: Contents,
    title_block: TitleBlock,
    provenance: Sequence[tuple[str, str]],
    image_format: str,
    workers: Workers,
    progress: Progress,
) -> tuple[Document, list[Notice]]:
    """The document, and the warnings about the fonts of its figures."""
    made, main, leading = _Assembly(contents, image_format), contents.main, contents.leading
    title, facts = title_block.title or title_of(main), title_facts(main, title_block)
    taken = page.title_height(title, facts)
    if leading:
        made.add_whole(leading.view, leading.remark, taken)
    made.add_main(None if leading else taken)
    for view in contents.beside:
        made.add_whole(view, view.remark_in_chapter())
    anchors = made.add_pages(workers, progress)
    for view in contents.after:
        made.add_whole(view, view.remark_in_chapter())

    back = [
        *appendices.data_appendix(main, contents.others),
        appendices.methods_appendix(made.methods),
        appendices.provenance_appendix(provenance),
    ]
    *chapters, last = layout.numbered(made.body, back)
    document = Document(
        title,
        facts,
        [*(list(map(in_print, one)) for one in chapters), last],
        anchors,
        title_block.author,
        page.closing_blocks(chapters[-1], last),
        made.first_page_full,
    )
    return document, list(dict.fromkeys(made.of_fonts))
