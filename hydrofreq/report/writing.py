"""A report's contents as files: HTML, Word, Markdown or a workbook."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from contextlib import suppress
from os import PathLike
from pathlib import Path

from hydrofreq.core.errors import OptionError
from hydrofreq.core.files import Content, check_targets, write_files
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.options import options_of
from hydrofreq.core.windows import Duration, Season
from hydrofreq.core.workers import Workers
from hydrofreq.presentation.sheets import workbook_of
from hydrofreq.presentation.title_block import TitleBlock
from hydrofreq.presentation.view import view_of
from hydrofreq.render.document import Document
from hydrofreq.render.html import html_files
from hydrofreq.render.markdown import markdown_files
from hydrofreq.report.assembly import assemble
from hydrofreq.report.contents import Contents, Progress, no_progress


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


def _checksums(contents: Contents) -> dict[str, str]:
    """Of the bytes as they were read, where a record has them: a pipe cannot be read again."""
    known = {file: digest for file, digest in contents.inputs.items() if digest}
    for file in contents.inputs:
        with suppress(OSError):
            if file not in known and Path(file).is_file():
                with Path(file).open("rb") as stream:
                    known[file] = hashlib.file_digest(stream, "sha256").hexdigest()
    return dict(sorted(known.items()))


def _provenance(contents: Contents, command: str | None) -> list[tuple[str, str]]:
    """The command that was typed or, from Python, the keywords that were given; and the inputs."""
    facts = []
    if command:
        facts.append((say("Command"), command))
    elif given := _keywords_given(contents.main.result.settings):
        facts.append((say("Options"), ", ".join(given)))
    if (seed := contents.main.settings().get("seed")) is not None:
        facts.append((say("Seed"), str(seed)))
    checksums = _checksums(contents).items()
    return facts + [(say("Input"), f"{path} (SHA-256 {digest})") for path, digest in checksums]


def _keywords_given(settings: object) -> list[str]:
    return [
        f"{option.keyword}={_as_given(getattr(settings, name))!r}"
        for name, option in options_of(type(settings)).items()
        if getattr(settings, name) != option.default
    ]


def report_files(
    contents: Contents,
    path: Path,
    title_block: TitleBlock,
    command: str | None,
    workers: Workers,
    progress: Progress,
) -> tuple[dict[Path, Content], list[Notice]]:
    """A document with any figures beside it, and the warnings about their fonts."""
    files_of, image_format = _WRITERS[path.suffix.lower()]
    provenance = _provenance(contents, command)
    document, notices = assemble(contents, title_block, provenance, image_format, workers, progress)
    return dict(files_of(document, path)), notices


def _workbook(
    contents: Contents, title_block: TitleBlock, command: str | None
) -> tuple[bytes, list[Notice]]:
    """The main result's sheets, one more for each analysis beside it, and all their warnings."""
    main, *others = (view_of(one.result) for one in (contents.main, *contents.others))
    of_others = (notice for one in others for notice in one.warnings())
    notices = list(dict.fromkeys([*main.warnings(), *contents.warnings, *of_others]))
    facts = [(name, text) for name, text in vars(title_block).items() if text]
    if units := dict.fromkeys(record.unit or say("not stated") for record in main.records()):
        facts.append((say("Unit"), joined(units)))
    return workbook_of(main, notices, facts + _provenance(contents, command), others), notices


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
    if path.suffix.lower() == ".xlsx":
        workbook, notices = _workbook(contents, title_block, command)
        write_files({path: workbook})
        return tuple(notices)
    files, of_fonts = report_files(contents, path, title_block, command, workers, progress)
    write_files(files)
    of_others = contents.peculiar(notice for one in contents.others for notice in one.warnings())
    return tuple(
        dict.fromkeys([*contents.main.warnings(), *contents.warnings, *of_others, *of_fonts])
    )
