"""The output options, and the delivery of a result in the form that they ask for."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import click

from hydrofreq.cli.messages import tell, terminal_width
from hydrofreq.cli.options import Decorator, option_group
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.files import cause_of, check_targets, write_files
from hydrofreq.core.messages import Notice, say
from hydrofreq.render.data import to_csv, to_json
from hydrofreq.render.document import View, Warnings
from hydrofreq.render.figures import IMAGE_FORMATS, drawing_of, to_image
from hydrofreq.render.markdown import to_markdown
from hydrofreq.render.plain import to_text

FORMATS = ("table", "json", "csv", "markdown")
_FORMAT_OF_SUFFIX = {".json": "json", ".csv": "csv", ".md": "markdown", ".xlsx": "xlsx"}
_NOT_TEXT = (".xls", ".ods", ".docx", ".html", ".pdf", ".png", ".svg", ".jpg")
DONE_WITH_FAULTS = 3

WARNING_CODES = {"no-plot": "A plot was asked for, and the result has nothing to draw."}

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
                say(
                    "cannot write {path}; end the name in .csv, .json, .xlsx, .md or .txt. Figures "
                    "come from [[--plot]], and HTML and Word from [[hydrofreq report]]",
                    path=self.output,
                )
            )
        if self.plot and self._image_format not in IMAGE_FORMATS:
            raise OptionError(
                say("cannot plot to {path}; end the name in .png, .svg or .pdf", path=self.plot)
            )

    @property
    def _image_format(self) -> str:
        return self.plot.suffix.lower()[1:] if self.plot else ""

    @property
    def _form(self) -> str:
        suffix = self.output.suffix.lower() if self.output else ""
        return self.format or _FORMAT_OF_SUFFIX.get(suffix, "table")

    def check(self, inputs: Iterable[str | Path]) -> None:
        """Call before the work starts, with every file that will be read."""
        check_targets(filter(None, (self.output, self.plot)), inputs)

    def _content(self, view: View) -> bytes:
        match self._form:
            case "xlsx":
                from hydrofreq.render.workbook import to_workbook

                return to_workbook(view)
            case "json":
                return to_json(view).encode()
            case "csv":
                return to_csv(view.rows()).encode()
            case "markdown":
                return to_markdown(view.blocks()).encode()
        return to_text(view.blocks()).encode()

    def _print(self, view: View) -> None:
        on_terminal = sys.stdout.isatty()
        if self._form == "table":
            blocks = [block for block in view.blocks() if not isinstance(block, Warnings)]
            if on_terminal:
                from hydrofreq.render.terminal import show

                return show(blocks, sys.stdout, terminal_width())
            content = to_text(blocks).encode()
        else:
            content = self._content(view)
        return click.echo(content.decode() if on_terminal else content, nl=False)

    def deliver(self, view: View) -> None:
        """Write the result, then its warnings and failures, and set the exit status."""
        files, warnings = {}, list(view.warnings)
        if self.output:
            files[self.output] = self._content(view)
        if self.plot and (view.draw or view.draw_on):
            files[self.plot], of_fonts = to_image(drawing_of(view), self._image_format)
            warnings += of_fonts
        elif self.plot:
            message = say("There is nothing to draw, so {path} is not written.", path=self.plot)
            warnings.append(Notice("no-plot", message))
        write_files(files)
        try:
            if not self.output:
                self._print(view)
        except BrokenPipeError:
            raise
        except OSError as error:
            message = say("cannot write the output: {cause}", cause=cause_of(error))
            raise InputError(message) from error
        conclude(warnings, view.failures, self.strict)

    def deliver_or_fail(self, view: View, reason: str | None) -> None:
        """Where every fit failed, their reasons are still written, and then the error."""
        self.deliver(replace(view, warnings=()) if reason else view)
        if reason:
            raise InputError(reason)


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
        click.option(
            "-o", "--output", type=FILE, help="Write to a file: .csv, .json, .xlsx, .md or .txt."
        ),
        strict_option,
    ]
    if plot:
        options.insert(
            2, click.option("--plot", type=FILE, help=f"Draw {plot} (.png, .svg, .pdf).")
        )
    return option_group("output", Output, options, section="Output")
