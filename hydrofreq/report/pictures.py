"""Blocks with their plots drawn. A region has hundreds, so workers share them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from hydrofreq.core.language import current_language, speaking
from hydrofreq.core.messages import Notice
from hydrofreq.core.workers import Workers
from hydrofreq.presentation.view import Method, view_of
from hydrofreq.render.document import Block, Draw, Notes, Picture, Plot
from hydrofreq.render.figures import to_image
from hydrofreq.report.layout import answer_blocks
from hydrofreq.report.page import curve_height
from hydrofreq.report.title import station_facts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawn = tuple[list[Block], list[Notice]]

_PAGES_PER_TASK = 5
_WORTH_SHARING = 12
_FIGURE_HEIGHT = 2.9


def _for_a_page(draw: Draw, height: float, figure: Figure) -> None:
    figure.set_figheight(height)
    draw(figure)
    if len(figure.axes) == 1:
        figure.axes[0].set_title("")  # the caption says it


def drawn(
    blocks: Sequence[Block],
    image_format: str,
    height: float | None = None,
    one_of_many: bool = False,
) -> Drawn:
    """`height` is that of the first figure, in inches."""
    done: list[Block] = []
    notices: list[Notice] = []
    height = height or _FIGURE_HEIGHT
    for block in blocks:
        if isinstance(block, Plot):
            draw = partial(_for_a_page, block.draw, height)
            image, of_fonts = to_image(draw, image_format, True, one_of_many)
            block, height = Picture(image, image_format, block.caption), _FIGURE_HEIGHT
            notices += of_fonts
        done.append(block)
    return done, notices


class Page(NamedTuple):
    blocks: list[Block]
    methods: list[Method]
    of_fonts: list[Notice]


def _page(result: object, image_format: str, aside: str | None) -> Page:
    view = view_of(result, in_report=True)
    facts = [fact for record in view.records()[:1] for fact in station_facts(record)]
    about = Notes([" · ".join(f"{label}: {text}" for label, text in facts)])
    blocks: list[Block] = [
        about,
        *answer_blocks(
            view, view.warnings_in_text(), [aside], highlighted=not aside, one_page=True
        ),
    ]
    height = curve_height(blocks, 0, image_format)
    pictured, of_fonts = drawn(blocks, image_format, height, one_of_many=True)
    return Page(pictured, list(view.methods()), of_fonts)


def _pages(
    image_format: str, aside: str | None, language: str, results: Sequence[object]
) -> list[Page]:
    with speaking(language):
        return [_page(result, image_format, aside) for result in results]


def station_pages(
    results: Sequence[object],
    image_format: str,
    aside: str | None,
    workers: Workers,
    advance: Callable[[int], None],
) -> list[Page]:
    """Each station's page. An `aside` says that its answer is not the report's."""
    tasks = [results[i : i + _PAGES_PER_TASK] for i in range(0, len(results), _PAGES_PER_TASK)]
    work = partial(_pages, image_format, aside, current_language())
    pages = {}
    with closing(workers.run(work, tasks, len(results) >= _WORTH_SHARING)) as finished:
        for position, some in finished:
            pages[position] = some
            advance(len(some))
    return [page for position in sorted(pages) for page in pages[position]]
