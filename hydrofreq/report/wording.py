"""Text as a client should read it: real units and signs, and no advice on running the program."""

from __future__ import annotations

import re
from dataclasses import replace

from hydrofreq.core.messages import Notice, without_advice
from hydrofreq.presentation.causes import said_once
from hydrofreq.render.batch_warnings import without_code
from hydrofreq.render.document import (
    Block,
    Facts,
    Heading,
    InputTable,
    Notes,
    Paragraph,
    Picture,
    Verbatim,
    Warnings,
    typeset,
)

# Word would end a line with the hyphen, and start the next with a positive number.
_MINUS = re.compile(r"(?<=[ (])-(?=\d)")
# These warnings are about an option that was given, and would say nothing without it.
_ABOUT_AN_OPTION = {"option-ignored", "unit-relabelled"}


def for_a_client(notice: Notice) -> str:
    return without_code(notice, str if notice.code in _ABOUT_AN_OPTION else without_advice)


def _prose(text: str) -> str:
    return _MINUS.sub("\N{MINUS SIGN}", typeset(text))


def _fact(text: str) -> str:
    return text if isinstance(text, Verbatim) else _prose(without_advice(text))


def _table(table: InputTable) -> InputTable:
    return replace(
        table,
        columns=list(map(typeset, table.columns)),
        # The first column holds names, which stay as they were given.
        rows=[[row[0], *map(_prose, row[1:])] for row in table.rows],
        caption=table.caption and typeset(table.caption),
    )


def in_print(block: Block) -> Block:
    match block:
        case Heading(text, level) if level > 1:
            return replace(block, text=typeset(text))
        case Paragraph(text, answer):
            return Paragraph(_prose(text if answer else without_advice(text)), answer)
        case Notes(lines):
            return Notes([_prose(without_advice(line)) for line in lines])
        case Warnings(notices):
            return Warnings(
                said_once(replace(one, message=_prose(for_a_client(one))) for one in notices)
            )
        case Facts(pairs):
            return Facts([(label, _fact(text)) for label, text in pairs])
        case Picture(caption=caption):
            return replace(block, caption=typeset(caption))
        case InputTable():
            return _table(block)
    return block
