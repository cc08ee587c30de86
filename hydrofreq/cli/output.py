"""The output options, and the delivery of a result in the form that they ask for."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import click

from hydrofreq import __version__
from hydrofreq.cli.accept import conclude, strict_option
from hydrofreq.cli.messages import progress, terminal_width
from hydrofreq.cli.options import (
    CommonOption,
    Decorator,
    command_line,
    keyword_options,
    option_group,
)
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.files import Content, cause_of, check_targets, discard_stdout, write_files
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.options import changed_flags, refuse, settings_from
from hydrofreq.core.workers import Workers
from hydrofreq.presentation.title_block import TitleBlock
from hydrofreq.presentation.view import View, view_of
from hydrofreq.render.data import csv_pieces, geojson_pieces, json_pieces
from hydrofreq.render.document import Block, Warnings
from hydrofreq.render.figures import IMAGE_FORMATS, to_image
from hydrofreq.render.markdown import to_markdown
from hydrofreq.render.plain import to_text

FORMATS = ("table", "json", "csv", "markdown")
_FORMAT_OF_SUFFIX = {
    ".json": "json",
    ".geojson": "geojson",
    ".csv": "csv",
    ".md": "markdown",
    ".xlsx": "xlsx",
    ".html": "report",
    ".htm": "report",
    ".docx": "report",
}
_NOT_WRITTEN = (".xls", ".ods", ".doc", ".pdf", ".png", ".svg", ".jpg")
_SAID_BY_THE_ERROR = "no-selection"
_ONE_PROCESS = Workers(1)

WARNING_CODES = {"no-plot": "A plot was asked for, and the result has nothing to draw."}

FILE = click.Path(dir_okay=False, readable=False, path_type=Path)


@contextmanager
def _writing_stdout() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        discard_stdout()
        raise InputError(say("cannot write the output: {cause}", cause=cause_of(error))) from error


def _without_warnings(view: View[Any]) -> list[Block]:
    """They go to stderr."""
    return [block for block in view.blocks() if not isinstance(block, Warnings)]


def is_report(path: Path) -> bool:
    return _FORMAT_OF_SUFFIX.get(path.suffix.lower()) == "report"


@dataclass(frozen=True)
class Output:
    format: str | None = None
    output: Path | None = None
    strict: bool = False
    plot: Path | None = None
    title_block: TitleBlock = field(default_factory=TitleBlock)
    inputs: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.output == Path("-"):
            object.__setattr__(self, "output", None)
        if self.output and not self.format and self.output.suffix.lower() in _NOT_WRITTEN:
            raise OptionError(
                say(
                    "cannot write {path}; end the name in .csv, .json, .xlsx, .md or .txt, or for "
                    "a report in .html or .docx. Figures come from [[--plot]]",
                    path=self.output,
                )
            )
        if self.plot and self._image_format not in IMAGE_FORMATS:
            raise OptionError(
                say("cannot plot to {path}; end the name in .png, .svg or .pdf", path=self.plot)
            )
        if self._form != "report":
            why = say("only a report has a title block ([[-o NAME.html]] or .docx)")
            refuse(changed_flags(self.title_block), why)

    @property
    def _image_format(self) -> str:
        return self.plot.suffix.lower()[1:] if self.plot else ""

    @property
    def _form(self) -> str:
        suffix = self.output.suffix.lower() if self.output else ""
        return self.format or _FORMAT_OF_SUFFIX.get(suffix, "table")

    def check(self, inputs: Iterable[str | Path]) -> None:
        """Call before the work starts, with every file that will be read."""
        self.inputs.extend(map(str, inputs))
        check_targets(filter(None, (self.output, self.plot)), self.inputs)

    def _text(self, view: View[Any]) -> Iterable[str]:
        if self._form == "json":
            return json_pieces(view.command, view.settings(), view.payload())
        if self._form == "geojson":
            if (features := view.features()) is None:
                raise OptionError(
                    say(
                        "cannot write {path}, as this result has no coordinates; GeoJSON comes "
                        "from [[hydrofreq network]]",
                        path=self.output,
                    )
                )
            return geojson_pieces(features)
        if self._form == "csv":
            return csv_pieces(view.rows())
        if self._form == "markdown":
            return [to_markdown(view.blocks())]
        if self.output is None:
            return [to_text(_without_warnings(view))]
        # By this last line, a later run on the folder knows the file for no station's.
        return [to_text(view.blocks()), f"\nhydrofreq {__version__}\n"]

    def _files(
        self, view: View[Any], path: Path, workers: Workers
    ) -> tuple[dict[Path, Content], list[Notice]]:
        """What -o writes, and any warnings of its own."""
        if self._form == "report":
            from hydrofreq.report.contents import Contents
            from hydrofreq.report.writing import report_files

            contents = Contents.of(view.for_report(), self.inputs)
            return report_files(contents, path, self.title_block, command_line(), workers, progress)
        if self._form == "xlsx":
            from hydrofreq.presentation.sheets import workbook_of

            return {path: workbook_of(view, view.warnings())}, []
        return {path: map(str.encode, self._text(view))}, []

    def _print(self, view: View[Any]) -> None:
        if sys.stdout is None:
            raise OSError(errno.EBADF, os.strerror(errno.EBADF))
        on_terminal = sys.stdout.isatty()
        if on_terminal and self._form == "table":
            from hydrofreq.render.terminal import show

            show(_without_warnings(view), sys.stdout, terminal_width())
        else:
            for piece in self._text(view):
                click.echo(piece if on_terminal else piece.encode(), nl=False)

    def deliver(self, result: object, workers: Workers = _ONE_PROCESS) -> None:
        """Write a result, then its warnings and failures, and set the exit status.

        `workers` share the drawing of a report's pages.
        """
        view = result if isinstance(result, View) else view_of(result)
        files: dict[Path, Content] = {}
        warnings = list(view.warnings())
        if self.output:
            files, of_files = self._files(view, self.output, workers)
            warnings += of_files
        if self.plot and view.can_draw():
            files[self.plot], of_fonts = to_image(view.draw, self._image_format)
            warnings += of_fonts
        elif self.plot:
            message = say("There is nothing to draw, so {path} is not written.", path=self.plot)
            warnings.append(Notice("no-plot", message))
        write_files(files)
        if not self.output:
            with _writing_stdout():
                self._print(view)
        if reason := view.error():
            conclude([one for one in warnings if one.code != _SAID_BY_THE_ERROR], (), strict=False)
            raise InputError(reason)
        conclude(warnings, view.failures(), self.strict)


title_options = keyword_options("title_block", TitleBlock, "Title block of a report")


def _output(title_block: dict[str, Any], **given: Any) -> Output:
    return Output(**given, title_block=settings_from(TitleBlock, title_block))


def output_options(plot: str | None = None) -> Decorator:
    """Give a command `output: Output`. `plot` says what --plot draws, if it has that option."""
    options: list[Decorator] = [
        click.option(
            "--format",
            type=click.Choice(FORMATS),
            cls=CommonOption,
            help="Form of the result.  [default: by the name after -o, else table]",
        ),
        click.option(
            "-o",
            "--output",
            type=FILE,
            cls=CommonOption,
            help="Write to a .csv, .json, .xlsx, .md or .txt file, or a report to .html or .docx.",
        ),
    ]
    if plot:
        text = f"Draw {plot} (.png, .svg, .pdf)."
        options.append(click.option("--plot", type=FILE, cls=CommonOption, help=text))
    group = option_group("output", _output, [*options, strict_option], "Output", ["title_block"])
    return lambda command: title_options(group(command))
