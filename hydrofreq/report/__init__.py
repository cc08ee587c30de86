"""Reports, assembled from the sections that each method offers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from hydrofreq.core.errors import OptionError
from hydrofreq.core.files import check_targets, write_files
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.options import options_of
from hydrofreq.core.windows import Duration, Season
from hydrofreq.core.workers import Workers
from hydrofreq.methods.result import Result
from hydrofreq.render.document import Document
from hydrofreq.render.html import html_files
from hydrofreq.render.markdown import markdown_files
from hydrofreq.render.workbook import to_workbook
from hydrofreq.report.appendices import provenance
from hydrofreq.report.assembly import assemble, checksums
from hydrofreq.report.contents import Contents, Progress, around, no_progress
from hydrofreq.report.settings import TitleBlock

__all__ = ["TitleBlock", "check_format", "report_on", "write"]


def _word_files(document: Document, path: Path) -> dict[Path, bytes]:
    from hydrofreq.render.word import word_files

    return word_files(document, path)


_WRITERS: dict[str, tuple[Callable[[Document, Path], dict[Path, bytes]], str]] = {
    ".html": (html_files, "svg"),
    ".htm": (html_files, "svg"),
    ".md": (markdown_files, "png"),
    ".docx": (_word_files, "png"),
}
_HERE = Workers(1)


def check_format(path: Path) -> None:
    if path.suffix.lower() not in (*_WRITERS, ".xlsx"):
        raise OptionError(
            say(
                "cannot write a report to {path}; end the name in .html, .docx, .md or .xlsx. "
                "For a PDF, print the HTML from a browser",
                path=path,
            )
        )


def _as_given(value: object) -> object:
    """A setting as a keyword would take it: '2h' for a duration."""
    if type(value) is tuple:
        return [_as_given(item) for item in value]
    return str(value) if isinstance(value, Duration | Season) else value


def _how_made(contents: Contents, command: str | None) -> list[tuple[str, str]]:
    """The command that was typed or, from Python, the keywords that were given."""
    settings = getattr(contents.main, "settings", None)
    how = [(say("Command"), command)] if command else []
    if settings is not None and not command:
        given = [
            f"{option.keyword}={_as_given(getattr(settings, name))!r}"
            for name, option in options_of(type(settings)).items()
            if getattr(settings, name) != option.default
        ]
        how += [(say("Options"), ", ".join(given))] * bool(given)
    if (seed := getattr(settings, "seed", None)) is not None:
        how.append((say("Seed"), str(seed)))
    return how


def _workbook(
    contents: Contents, title_block: TitleBlock, how: Sequence[tuple[str, str]]
) -> tuple[bytes, list[Notice]]:
    """The main result's sheets, and one more for each analysis beside it."""
    others = [one._view() for one in (contents.leading, *contents.beside) if one]
    view = contents.main._view()
    notices = [*view.warnings, *contents.warnings, *(n for one in others for n in one.warnings)]
    view = replace(view, warnings=list(dict.fromkeys(notices)))
    facts = [(name, text) for name, text in vars(title_block).items() if text]
    units = dict.fromkeys(record.unit or say("not stated") for record in contents.records)
    facts += [(say("Unit"), joined(units))] if units else []
    return to_workbook(view, [*facts, *provenance(how, checksums(contents))], others), list(
        view.warnings
    )


def write(
    contents: Contents,
    target: str | PathLike[str],
    title_block: TitleBlock,
    command: str | None = None,
    workers: Workers = _HERE,
    progress: Progress = no_progress,
) -> tuple[Notice, ...]:
    """Write the report, and return its warnings. A region's are given once for each kind."""
    path = Path(target)
    check_format(path)
    check_targets([path], contents.inputs)
    how = _how_made(contents, command)
    if path.suffix.lower() == ".xlsx":
        workbook, notices = _workbook(contents, title_block, how)
        write_files({path: workbook})
        return tuple(notices)
    files_of, image_format = _WRITERS[path.suffix.lower()]
    document, notices = assemble(contents, title_block, how, image_format, workers, progress)
    write_files(files_of(document, path))
    of_stations = contents.main._view().warnings if contents.stations else ()
    return tuple(dict.fromkeys([*of_stations, *notices]))


def report_on(result: Result, target: str | PathLike[str], title_block: TitleBlock) -> None:
    check_format(Path(target))
    write(around(result), target, title_block)
