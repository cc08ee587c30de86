"""Estimates of length in print: for a curve that fills its page, and a last page that is not bare.

Lengths are inches, as measured on US Letter printed from the HTML.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from hydrofreq.render.document import (
    Block,
    Facts,
    Heading,
    InputTable,
    Notes,
    Paragraph,
    Plot,
    Warnings,
    type_scale,
)
from hydrofreq.report.wording import in_print

# What a page holds, with a little to spare. Word, which takes PNG, is set closer and on A4.
_PAGE = {"svg": 9.8, "png": 10.6}
_LEAST_LAST_PAGE = 3.0
_FIGURE_SCALE = 0.945
_LOWEST_CURVE, _TALLEST_CURVE = 2.7, 4.9
_HEADING = 0.42


def _lines(texts: Iterable[str], characters: int) -> int:
    return sum(math.ceil(len(str(text)) / characters) for text in texts)


def height_of(block: Block) -> float:
    match in_print(block):
        case Heading(level=level):
            return _HEADING if level == 1 else 0.33
        case Paragraph(text, True):
            return 0.2 + 0.215 * _lines([text], 86)
        case Paragraph(text):
            return 0.06 + 0.2 * _lines([text], 104)
        case Notes(lines):
            return 0.03 * len(lines) + 0.16 * _lines(lines, 120)
        case Warnings(notices):
            return 0.15 + 0.17 * _lines((one.message for one in notices), 106)
        case Facts(pairs):
            return 0.1 + 0.19 * _lines((text for _, text in pairs), 90)
        case InputTable(columns, rows, caption=caption) as printed:
            texts = ["    ".join(map(str, row)) for row in (columns, *rows)]
            scale = type_scale(printed)
            count = (
                _lines(texts, 92 if printed.align.count("l") > 1 else 112)
                if scale == 1
                else len(texts) * scale
            )
            return 0.12 + 0.18 * _lines([caption or " "], 110) + 0.208 * count
        case Plot(caption=caption):
            return 0.15 + 0.18 * _lines([caption], 105)
    return 0


def title_height(title: str, facts: Sequence[tuple[str, str]]) -> float:
    """The facts stand two to a row."""
    rows = (facts[start : start + 2] for start in range(0, len(facts), 2))
    lines = sum(max(_lines([text], 38) for _, text in row) for row in rows)
    return 0.17 + 0.29 * _lines([title], 55) + 0.19 * lines


def closing_blocks(before_last: Sequence[Block], last: Sequence[Block]) -> int:
    """How many blocks must go with the last chapter, so that it is not lost on a page alone."""
    height, count = sum(map(height_of, last)), 0
    for block in reversed(before_last):
        if height >= _LEAST_LAST_PAGE and not isinstance(block, Heading):
            break
        height, count = height + height_of(block), count + 1
    return count


def _room_for_curve(blocks: Sequence[Block], taken: float, image_format: str) -> float:
    """On the page that a chapter starts, of which `taken` is used already.

    What follows the first figure and the doubts may go overleaf.
    """
    first = next((i for i, block in enumerate(blocks) if isinstance(block, Plot)), len(blocks))
    doubts = [i for i, block in enumerate(blocks) if isinstance(block, Warnings)]
    used = taken + _HEADING + sum(map(height_of, blocks[: max([first, *doubts]) + 1]))
    return (_PAGE[image_format] - used) / _FIGURE_SCALE


def curve_height(
    blocks: Sequence[Block], taken: float, image_format: str, after: Sequence[Block] = ()
) -> float:
    """For a chapter's first figure. Room is left for the blocks `after`, if they fit."""
    free = _room_for_curve(blocks, taken, image_format)
    shared = free - sum(map(height_of, after)) / _FIGURE_SCALE
    return min(_TALLEST_CURVE, max(_LOWEST_CURVE, shared if shared > _LOWEST_CURVE else free))


def fills_page(blocks: Sequence[Block], taken: float, image_format: str) -> bool:
    """Whether a chapter with one figure ends near the foot of its first page."""
    plots = [block for block in blocks if isinstance(block, Plot)]
    if len(plots) != 1 or not isinstance(blocks[-1], Plot | Warnings):
        return False
    return _LOWEST_CURVE < _room_for_curve(blocks, taken, image_format) < _TALLEST_CURVE + 1
