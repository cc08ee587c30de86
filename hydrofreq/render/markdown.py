"""Blocks as Markdown."""

import re
from collections.abc import Callable, Sequence

from hydrofreq.render.document import (
    Block,
    Facts,
    Heading,
    Notes,
    Paragraph,
    Plot,
    Table,
    Warnings,
    printable,
)

# Anything that could start markup, TeX or a link. An underscore inside a word starts nothing.
_SPECIAL = re.compile(r"[\\`*\[\]|$~#]|(?<!\w)_|_(?!\w)|__|:(?=//)|(?<=www)\.|@")
_LIST_MARK = re.compile(r"^([-+=]|\d+[.)])(?=\s|$)")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def escape(text: str) -> str:
    escaped = _SPECIAL.sub(lambda match: "".join("\\" + c for c in match.group()), printable(text))
    return escaped.translate(_ENTITIES)


def _line(text: str) -> str:
    """Escaped text that is also safe at the start of a line."""
    return _LIST_MARK.sub(
        lambda match: f"{match.group()[:-1]}\\{match.group()[-1]}", escape(text.strip())
    )


def _table(table: Table) -> str:
    def cells(index: int, row: Sequence[str]) -> list[str]:
        texts = [escape(cell.strip()) for cell in row]
        if table.links and table.links[index]:
            texts[0] = f"[{texts[0]}](#{table.links[index]})"
        return [f"**{text}**" if text and index == table.marked else text for text in texts]

    rows = [
        [escape(title) for title in table.columns],
        [":--" if align == "l" else "--:" for align in table.align],
        *(cells(index, row) for index, row in enumerate(table.rows)),
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def to_markdown(blocks: Sequence[Block], image_of: Callable[[Plot], str] | None = None) -> str:
    """`image_of` gives the address of a plot's image; without it, plots are left out."""

    def written(block: Block) -> str:
        match block:
            case Heading(text, level, anchor):
                target = f'<a id="{anchor}"></a>\n\n' if anchor else ""
                return f"{target}{'#' * (level + 1)} {escape(text)}"
            case Paragraph(text):
                return _line(text)
            case Notes(lines):
                return "\n".join(f"- {_line(line)}" for line in lines)
            case Facts(pairs):
                return "\n".join(
                    f"- **{escape(label)}:** {escape(value)}" for label, value in pairs
                )
            case Table():
                return _table(block)
            case Warnings(notices):
                return "\n>\n".join(
                    f"> **Warning.** {escape(notice.message)}" for notice in notices
                )
            case Plot(_, caption) if image_of:
                return f"![{escape(caption)}]({image_of(block)})\n\n*{escape(caption)}*"
        return ""

    return "\n\n".join(filter(None, map(written, blocks))) + "\n"
