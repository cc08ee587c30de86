"""What goes to stderr: warnings, errors and progress. On a terminal, rich draws them."""

import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from hydrofreq.render.document import MESSAGE_KINDS, printable

_NARROWEST, _WIDEST = 40, 110


def terminal_width() -> int:
    return max(_NARROWEST, min(shutil.get_terminal_size().columns, _WIDEST))


def tell(kind: str, message: str) -> None:
    """Wrapped for a person; on one line for a log, where it may be searched for."""
    if sys.stderr.isatty():
        from hydrofreq.render.terminal import show_message

        show_message(kind, message, sys.stderr, terminal_width())
    else:
        click.echo(f"{MESSAGE_KINDS[kind]}: {printable(message)}", err=True)


@contextmanager
def progress(label: str, length: int) -> Iterator[Callable[[int], None]]:
    """A function to report work done, which draws a bar only on a terminal."""
    if length < 2 or not sys.stderr.isatty():
        yield lambda done: None
        return
    from hydrofreq.render.terminal import progress_bar

    with progress_bar(label, length, sys.stderr, terminal_width()) as advance:
        yield advance
