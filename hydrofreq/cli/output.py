"""The output options, and the delivery of a result in the form that they ask for."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from hydrofreq.cli.files import check_targets, write_files
from hydrofreq.cli.messages import colour_choice, tell, terminal_width
from hydrofreq.cli.options import Decorator, gathered
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import Notice
from hydrofreq.render.data import to_csv, to_json
from hydrofreq.render.document import View, Warnings
from hydrofreq.render.figures import IMAGE_FORMATS, drawing_of, to_image
from hydrofreq.render.markdown import to_markdown
from hydrofreq.render.plain import to_text

FORMATS = ("table", "json", "csv", "markdown")
_FORMAT_OF_SUFFIX = {".json": "json", ".csv": "csv", ".md": "markdown"}
_NOT_TEXT = (".xlsx", ".xls", ".ods", ".docx", ".html", ".pdf", ".png", ".svg", ".jpg")
DONE_WITH_FAULTS = 3

FILE = click.Path(dir_okay=False, readable=False, path_type=Path)

strict_option = click.option("--strict", is_flag=True, help="Exit with status 3 on any warning.")


@dataclass(frozen=True)
class Output:
    format: str | None = None
    output: Path | None = None
    strict: bool = False
    plot: Path | None = None

    def __post_init__(self) -> None:
        if self.output == Path("-"):
            object.__setattr__(self, "output", None)
        if self.output and not self.format and self.output.suffix.lower() in _NOT_TEXT:
            raise OptionError(
                f"cannot write {self.output}; end the name in .csv, .json, .md or .txt. Figures "
                "come from --plot, and HTML from `hydrofreq report`"
            )
        if self.plot and self._image_format not in IMAGE_FORMATS:
            raise OptionError(f"cannot plot to {self.plot}; end the name in .png, .svg or .pdf")

    @property
    def _image_format(self) -> str:
        return self.plot.suffix.lower()[1:] if self.plot else ""

    def check(self, inputs: Iterable[str | Path]) -> None:
        """Call before the work starts, with every file that will be read."""
        check_targets(filter(None, (self.output, self.plot)), inputs)

    def _text(self, view: View) -> str:
        suffix = self.output.suffix.lower() if self.output else ""
        writers: dict[str, Callable[[View], str]] = {
            "json": to_json,
            "csv": lambda view: to_csv(view.rows()),
            "markdown": lambda view: to_markdown(view.blocks()),
            "table": self._table,
        }
        return writers[self.format or _FORMAT_OF_SUFFIX.get(suffix, "table")](view)

    def _table(self, view: View) -> str:
        if self.output:
            return click.unstyle(to_text(view.blocks()))
        blocks = [block for block in view.blocks() if not isinstance(block, Warnings)]
        if not sys.stdout.isatty():
            return click.unstyle(to_text(blocks))
        return to_text(blocks, terminal_width())

    def deliver(self, view: View) -> None:
        """Write the result, then its warnings and failures, and set the exit status."""
        text, files = self._text(view), {}
        if self.output:
            files[self.output] = text.encode()
        if self.plot and (view.draw or view.draw_on):
            files[self.plot] = to_image(drawing_of(view), self._image_format)
        write_files(files)
        if not self.output:
            _print(text)
        conclude(view.warnings, view.failures, self.strict)


def _print(text: str) -> None:
    try:
        click.echo(text if sys.stdout.isatty() else text.encode(), nl=False, color=colour_choice())
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write the output: {error.strerror}") from error


def conclude(warnings: Sequence[Notice], failures: Sequence[str], strict: bool) -> None:
    for notice in warnings:
        tell("warning", notice.message)
    for reason in failures:
        tell("error", reason)
    if failures or (strict and warnings):
        raise click.exceptions.Exit(DONE_WITH_FAULTS)


def output_options(plot: str | None = None) -> Decorator:
    """Give a command `output: Output`. `plot` says what --plot draws, if it has that option."""
    options = [
        click.option(
            "--format",
            type=click.Choice(FORMATS),
            help="Form of the result.  [default: by the name after -o, else table]",
        ),
        click.option("-o", "--output", type=FILE, help="Write the result to a file."),
        strict_option,
    ]
    if plot:
        options.insert(
            2, click.option("--plot", type=FILE, help=f"Draw {plot} (.png, .svg, .pdf).")
        )
    return gathered("output", Output, options, section="Output")
