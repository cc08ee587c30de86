"""Blocks as Markdown."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path

from hydrofreq.core.messages import say
from hydrofreq.render.document import (
    Block,
    Document,
    Facts,
    Heading,
    InputTable,
    Notes,
    Paragraph,
    Picture,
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
        lambda match: f"{match.group()[:-1]}\\{match.group()[-1]}", escape(str(text).strip())
    )


def _table(table: InputTable) -> str:
    def cells(index: int, row: Sequence[str]) -> list[str]:
        texts = [escape(str(cell).strip()) for cell in row]
        if table.links and table.links[index]:
            texts[0] = f"[{texts[0]}](#{table.links[index]})"
        return [f"**{text}**" if text and index == table.marked else text for text in texts]

    rows = [
        [escape(title) for title in table.columns],
        [":--" if align == "l" else "--:" for align in table.align],
        *(cells(index, row) for index, row in enumerate(table.rows)),
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _address(picture: Picture) -> str:
    """Figures are named by their content, so reports in one folder never spoil each other's."""
    return f"figures/{hashlib.sha256(picture.content).hexdigest()[:16]}.{picture.suffix}"


def to_markdown(blocks: Sequence[Block], captions: bool = False) -> str:
    def written(block: Block) -> str:
        match block:
            case Heading(text, level, anchor):
                target = f'<a id="{anchor}"></a>\n\n' if anchor else ""
                return f"{target}{'#' * (level + 1)} {escape(text)}"
            case Paragraph(text, answer):
                return f"**{_line(text)}**" if answer else _line(text)
            case Notes(lines):
                return "\n".join(f"- {_line(line)}" for line in lines)
            case Facts(pairs):
                return "\n".join(
                    f"- **{escape(label)}:** {escape(value)}" for label, value in pairs
                )
            case InputTable():
                title = f"*{escape(block.caption)}*\n\n" if captions and block.caption else ""
                return title + _table(block)
            case Warnings(notices):
                return "\n>\n".join(
                    f"> **{say('Warning.')}** {escape(notice.shown)}" for notice in notices
                )
            case Picture(caption=caption):
                return f"![{escape(caption)}]({_address(block)})\n\n*{escape(caption)}*"
        return ""

    return "\n\n".join(filter(None, map(written, blocks))) + "\n"


def markdown_files(document: Document, path: Path) -> dict[Path, bytes]:
    blocks = [block for chapter in document.chapters for block in chapter]
    figures = {
        path.parent / _address(block): block.content
        for block in blocks
        if isinstance(block, Picture)
    }
    body = to_markdown([Facts(document.title_facts), *blocks], captions=True)
    return figures | {path: f"# {escape(document.title)}\n\n{body}".encode()}
