"""The chapters of a report, in order: the answer, its evidence, and the appendices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from string import ascii_uppercase
from typing import Any

from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.terms import capitalised
from hydrofreq.presentation.answer import sentences
from hydrofreq.presentation.table import laid_out
from hydrofreq.presentation.view import View
from hydrofreq.render.document import (
    Block,
    Facts,
    Heading,
    InputTable,
    Paragraph,
    Picture,
    Plot,
    Warnings,
)
from hydrofreq.report.contents import OF_LENGTH

Chapter = list[Block]


def chapter(title: str, anchor: str, blocks: Sequence[Block]) -> Chapter:
    """Headings inside it go below its own, and neighbouring lists of facts become one."""
    inside = [
        replace(one, level=max(2, one.level)) if isinstance(one, Heading) else one for one in blocks
    ]
    for index in reversed(range(1, len(inside))):
        first, second = inside[index - 1 : index + 1]
        if isinstance(first, Facts) and isinstance(second, Facts):
            inside[index - 1 : index + 1] = [Facts([*first.pairs, *second.pairs])]
    return [Heading(title, 1, anchor), *inside]


def doubts(notices: Sequence[Notice]) -> list[Block]:
    """What is peculiar to this record comes before what is said of most."""
    ordered = sorted(notices, key=lambda notice: notice.code in OF_LENGTH)
    return [Heading(say("What is doubtful")), Warnings(ordered)] if notices else []


def _first_screen(lead: Sequence[Block]) -> int:
    """How much of a lead comes before the doubts: up to its first figure."""
    plots = (index for index, block in enumerate(lead) if isinstance(block, Plot))
    return next(plots, len(lead)) + 1


def answer_blocks(
    view: View[Any],
    notices: Sequence[Notice],
    remarks: Sequence[str | None] = (),
    *,
    highlighted: bool = True,
    links: Sequence[str | None] = (),
    one_page: bool = False,
) -> list[Block]:
    """The answer, `remarks` that qualify it, and the lead, with the doubts after its figure."""
    lead = laid_out(view.lead(), True, links)
    first = _first_screen(lead)
    further = [] if one_page else lead[first:]
    if notices and further:
        further = [Heading(say("Further results")), *further]
    return [
        Paragraph(sentences(view.answer()), highlighted),
        *(Paragraph(remark) for remark in remarks if remark),
        *lead[:first],
        *doubts(notices),
        *further,
    ]


def _captioned(kind: str, number: int, caption: str) -> str:
    text = capitalised(caption)
    return f"{kind} {number}. {text}{'' if text.endswith('.') else '.'}"


def _only_names_a_table(heading: Heading, following: Sequence[Block]) -> bool:
    """Such a heading becomes the table's caption."""
    return any(
        isinstance(one, InputTable) and one.caption in (None, heading.text) for one in following
    )


def numbered(body: Sequence[Chapter], appendices: Sequence[Chapter]) -> list[Chapter]:
    """Chapters, appendices, tables and figures, each with its number or letter."""
    tables, figures = count(1), count(1)

    def blocks_of(blocks: Chapter, label: str) -> Iterator[Block]:
        topic = ""
        for index, block in enumerate(blocks):
            if isinstance(block, Heading):
                topic = block.text
                if not index:
                    yield replace(block, text=joined([label, block.text], " "))
                elif not _only_names_a_table(block, blocks[index + 1 : index + 2]):
                    yield block
            elif isinstance(block, InputTable):
                caption = _captioned(say("Table"), next(tables), block.caption or topic)
                yield replace(block, caption=caption)
            elif isinstance(block, Picture):
                yield replace(
                    block, caption=_captioned(say("Figure"), next(figures), block.caption)
                )
            else:
                yield block

    labels = [
        *(f"{number + 1}." for number in range(len(body))),
        *(
            say("Appendix {letter}.", letter=letter)
            for letter in ascii_uppercase[: len(appendices)]
        ),
    ]
    return [list(blocks_of(*pair)) for pair in zip([*body, *appendices], labels, strict=True)]
