"""Sections with their plots drawn. A region has hundreds, so workers share them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from hydrofreq.core.language import current_language, speaking
from hydrofreq.core.messages import Notice
from hydrofreq.core.workers import Workers
from hydrofreq.methods.result import Result
from hydrofreq.render.document import Block, Draw, Picture, Plot, Section
from hydrofreq.render.figures import to_image
from hydrofreq.report.layout import page_blocks

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawn = tuple[list[Block], list[Notice]]

_PAGES_PER_TASK = 5
_WORTH_SHARING = 12
# Inches. With the table and the doubts, a curve of this height fills the first page.
_CURVE_HEIGHT = 3.5


def _for_a_page(draw: Draw, figure: Figure) -> None:
    figure.set_figheight(_CURVE_HEIGHT)
    draw(figure)
    if len(figure.axes) == 1:
        figure.axes[0].set_title("")  # the caption says it


def drawn(blocks: Sequence[Block], image_format: str) -> Drawn:
    done: list[Block] = []
    notices: list[Notice] = []
    for block in blocks:
        if isinstance(block, Plot):
            image, of_fonts = to_image(partial(_for_a_page, block.draw), image_format, True)
            block = Picture(image, image_format, block.caption)
            notices += of_fonts
        done.append(block)
    return done, notices


def _pages(
    image_format: str, language: str, results: Sequence[Result]
) -> list[tuple[Section, Drawn]]:
    with speaking(language):
        return [
            (replace(section, lead=(), evidence=()), drawn(page_blocks(section), image_format))
            for section in (result._section() for result in results)
        ]


def station_pages(
    results: Sequence[Result], image_format: str, workers: Workers, advance: Callable[[int], None]
) -> list[tuple[Section, Drawn]]:
    """Each station's page, with its section's words for the appendix on methods."""
    tasks = [results[i : i + _PAGES_PER_TASK] for i in range(0, len(results), _PAGES_PER_TASK)]
    work = partial(_pages, image_format, current_language())
    pages = {}
    with closing(workers.run(work, tasks, len(results) >= _WORTH_SHARING)) as finished:
        for position, some in finished:
            pages[position] = some
            advance(len(some))
    return [page for position in sorted(pages) for page in pages[position]]
