"""Blocks, messages and progress on a terminal, drawn by rich.

Everything goes in as `Text`, so that a station's name is never read as markup.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TextIO

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table as RichTable
from rich.text import Text

from hydrofreq.render import plain
from hydrofreq.render.document import (
    MESSAGE_KINDS,
    Block,
    Heading,
    InputTable,
    Notes,
    Paragraph,
    printable,
)

_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}
_ANSWER = "bold green"
_MOST_ROWS = 300  # rich takes about a millisecond for each
_REDRAW_SECONDS = 0.1
_RULED_HEAD = box.Box("    \n    \n ── \n    \n    \n    \n    \n    \n")


def _console(stream: TextIO, width: int) -> Console:
    return Console(file=stream, width=width, markup=False, emoji=False, highlight=False)


def _lines(table: InputTable, text: str, column: int, size: int) -> list[str]:
    """Aligned here, because rich does not justify text that it is told never to crop."""
    lines = plain.wrap_cell(printable(text), size)
    return [plain.padded(line, size, table.align[column]) for line in lines]


def _tables(table: InputTable, width: int) -> Iterator[RenderableType]:
    """The widths are those of plain text, which never cut a number: rich alone would."""
    marked = table.marked is not None
    for count, widths in enumerate(plain.panels(table, width)):
        if count:
            yield Text()
        drawn = RichTable(box=_RULED_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
        for column, size in widths.items():
            lead = plain.MARGIN * (marked and not drawn.columns)
            title = _lines(table, table.columns[column], column, size)
            drawn.add_column(
                Text("\n".join(lead + line for line in title)),
                no_wrap=True,
                overflow="ignore",
            )
        for index, row in enumerate(table.rows):
            cells = [_lines(table, row[i], i, size) for i, size in widths.items()]
            if marked:
                first, *rest = cells[0]
                lead = plain.MARK if index == table.marked else plain.MARGIN
                cells[0] = [lead + first, *(plain.MARGIN + line for line in rest)]
            style = _ANSWER if index in (table.marked, table.headline) else None
            drawn.add_row(*(Text("\n".join(lines)) for lines in cells), style=style)
        yield drawn


def _drawn(block: Block, width: int) -> list[RenderableType]:
    if isinstance(block, InputTable) and len(block.rows) <= _MOST_ROWS and plain.fits(block, width):
        return list(_tables(block, width))
    style = "dim" if isinstance(block, Notes) else ""
    if isinstance(block, Heading):
        style = "bold underline" if block.level == 1 else "bold"
    elif isinstance(block, Paragraph) and block.answer:
        style = _ANSWER
    lines = plain.lines_of(block, width)
    return [Text("\n".join(lines), style, no_wrap=True, overflow="ignore")] if lines else []


def show(blocks: Sequence[Block], stream: TextIO, width: int) -> None:
    console = _console(stream, width)
    blank: RenderableType = Text()
    with console.capture() as captured:
        for part in plain.spaced(blocks, partial(_drawn, width=width), blank):
            console.print(part, crop=False)
    stream.write(captured.get())
    stream.flush()


def show_message(kind: str, message: str, stream: TextIO, width: int) -> None:
    prefix = f"{MESSAGE_KINDS[kind]}: "
    text = Text("\n".join(plain.wrap(message, width, prefix, "  ")))
    text.stylize(f"bold {_COLOURS[kind]}", 0, len(prefix))
    _console(stream, width).print(text, soft_wrap=True)


@contextmanager
def progress_bar(
    label: str, length: int, stream: TextIO, width: int
) -> Iterator[Callable[[int], None]]:
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    # Without a thread of its own: worker processes are forked while the bar is up.
    bar = Progress(
        "{task.description}",
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(),
        console=_console(stream, width),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task, drawn_at = bar.add_task(str(label), total=length), 0.0

    def advance(done: int) -> None:
        nonlocal drawn_at
        bar.advance(task, done)
        if time.monotonic() - drawn_at > _REDRAW_SECONDS:
            bar.refresh()
            drawn_at = time.monotonic()

    try:
        bar.start()
        yield advance
    finally:
        bar.stop()
