"""What goes to stderr: warnings, errors and progress."""

import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from hydrofreq.render.document import printable
from hydrofreq.render.plain import wrap

_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}
_WIDEST = 110


def terminal_width() -> int:
    return max(40, min(shutil.get_terminal_size().columns, _WIDEST))


def tell(kind: str, message: str) -> None:
    """Wrapped for a person; on one line for a log, where it may be searched for."""
    prefix = f"{kind}: "
    text = prefix + printable(message)
    if sys.stderr.isatty():
        text = "\n".join(wrap(message, terminal_width(), prefix, "  "))
    styled = click.style(prefix, fg=_COLOURS[kind], bold=True) + text.removeprefix(prefix)
    click.echo(styled, err=True, color=colour_choice())


def colour_choice() -> bool | None:
    """None leaves it to the stream, which keeps colour only on a terminal."""
    return False if os.environ.get("NO_COLOR") else None


@contextmanager
def progress(label: str, length: int) -> Iterator[Callable[[int], None]]:
    """A function to report work done, which draws a bar only on a terminal."""
    hidden = length < 2 or not sys.stderr.isatty()
    with click.progressbar(length=length, label=label, file=sys.stderr, hidden=hidden) as bar:
        yield bar.update
