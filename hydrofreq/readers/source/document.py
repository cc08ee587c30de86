"""An opened file, before anything is known of its layout."""

from __future__ import annotations

import functools
import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from os import PathLike, fspath
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import PassedOver
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.source.archive import Member, Unpacker
from hydrofreq.readers.source.decode import STDIN, decode, read_bytes
from hydrofreq.readers.source.extras import frame_text, is_netcdf, is_parquet, parquet_frame
from hydrofreq.readers.source.grid import Grid, split_text
from hydrofreq.readers.source.limits import memory_explained

if TYPE_CHECKING:
    import pandas as pd

Place = Callable[[int], str]

ALL_SHEETS = "all"
_HEAD_LENGTH = 200_000
_HEAD_ROWS = 200
# A zip file that is no workbook has been unpacked by now. An xls file is a compound file.
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ACCESS = (b"Standard Jet DB", b"Standard ACE DB")


@dataclass(frozen=True, eq=False)
class OpenedFile:
    """Text, a workbook's `sheet`, its several `sheets` of data, a Parquet file's `frame`, or the
    bytes of a NetCDF file. For one sheet, `text` is only its first rows, with tabs; for the last
    three it is empty.

    `warnings` are doubts that arose in opening the file.
    """

    path: str
    stem: str
    sha256: str
    options: ReadOptions
    text: str
    inferred: dict[str, str]
    sheet: Grid | None = None
    warnings: tuple[Notice, ...] = ()
    netcdf: bytes | None = None
    passed_over: PassedOver = PassedOver()
    sheets: dict[str, Grid] = field(default_factory=dict)
    frame: pd.DataFrame | None = None

    @property
    def head(self) -> str:
        """Enough of the start to recognise a layout by."""
        return self.text[:_HEAD_LENGTH]

    @functools.cached_property
    def lower_head(self) -> str:
        return self.head.lower()

    @functools.cached_property
    def folded_head(self) -> str:
        """The first lines without case, accents or quotes."""
        lines = self.text[:20_000].replace('"', "").split("\n")[:100]
        return "\n".join(fold(line[:1000]) for line in lines)

    def of_sheet(self, name: str) -> OpenedFile:
        """One of `sheets`, as a file of its own."""
        grid = self.sheets[name]
        head = "\n".join("\t".join(row) for row in grid.rows[:_HEAD_ROWS])
        facts = self.inferred | {"sheet": name}
        return replace(self, text=head, inferred=facts, sheet=grid, sheets={})

    @functools.cached_property
    def as_text(self) -> OpenedFile:
        """For a reader that knows only text."""
        if self.frame is None:
            return self
        options = replace(self.options, decimal=self.options.decimal or ".")
        return replace(self, text=frame_text(self.frame), options=options, frame=None)

    def grid(self) -> Grid:
        if self.sheets:
            raise InputError(
                say(
                    "{path} has data on several sheets: {names}. Choose with [[--sheet NAME]], or "
                    "read them all with [[--sheet all]].",
                    path=self.path,
                    names=list_some([quote(name) for name in self.sheets]),
                )
            )
        return self.sheet or split_text(self.as_text.text, self.path, self.as_text.options.decimal)


@dataclass(frozen=True, eq=False)
class Unopened:
    """A file, or one of those in an archive: a Document with no text yet, and its bytes."""

    blank: OpenedFile
    member: Member

    def open(self) -> OpenedFile:
        with memory_explained(self.blank.path):
            return self._open()

    def _open(self) -> OpenedFile:
        document, data = self.blank, self.member.data
        path, options = document.path, document.options
        if data.startswith(_WORKBOOKS):
            return _without(_with_sheets(document, data), "encoding")
        if not wants_all_sheets(options):
            document = _without(document, "sheet")
        if is_netcdf(data):
            return replace(_without(document, "encoding", "decimal", "date_order"), netcdf=data)
        if is_parquet(data):
            document = _without(document, "encoding")
            facts = document.inferred | {"format": "Parquet"}
            return replace(document, frame=parquet_frame(data, path), inferred=facts)
        if data.startswith(_ACCESS, 4):
            raise InputError(
                say(
                    "{path} is an Access database. Export its table as CSV or xlsx, with Access "
                    "or mdb-export. In CONAGUA's BANDAS, the table DD holds the daily flows.",
                    path=path,
                )
            )
        text, encoding = decode(data, path, options.encoding)
        facts = document.inferred | ({} if encoding == "utf-8" else {"encoding": encoding})
        return replace(document, text=text, inferred=facts)


def wants_all_sheets(options: ReadOptions) -> bool:
    return fold(options.sheet or "") == ALL_SHEETS


def _with_sheets(document: OpenedFile, data: bytes) -> OpenedFile:
    from hydrofreq.readers.source.workbook import read_workbook

    book = read_workbook(data, document.path, document.options, wants_all_sheets(document.options))
    document = replace(
        document,
        sheets=book.sheets,
        inferred=document.inferred | book.facts,
        warnings=book.warnings,
        passed_over=document.passed_over + PassedOver(sheets=book.passed_over),
    )
    return document.of_sheet(*book.sheets) if len(book.sheets) == 1 else document


def _without(document: OpenedFile, *options: str) -> OpenedFile:
    """The document, with a warning for each of these options that was given in vain."""
    flags = ["--" + name.replace("_", "-") for name in options if getattr(document.options, name)]
    messages = [say("[[{flag}]] has no effect on this kind of file.", flag=flag) for flag in flags]
    notices = [Notice("option-ignored", message) for message in messages]
    return replace(document, warnings=(*document.warnings, *notices))


def files_in(source: str | PathLike[str], options: ReadOptions) -> list[Unopened]:
    """The file itself, or the data files that are packed in it."""
    name = fspath(source)
    path = STDIN if name == "-" else name
    unpacker = Unpacker(path, None if wants_all_sheets(options) else options.sheet)
    with memory_explained(path):
        packed = Member("stdin" if name == "-" else Path(name).name, read_bytes(name))
        members = unpacker.members(packed)
    digest = hashlib.sha256(packed.data).hexdigest()
    if not wants_all_sheets(options):
        options = replace(options, sheet=unpacker.wanted)
    passed_over = PassedOver(members=tuple(unpacker.passed_over))
    others = {"files not used": list_some(unpacker.passed_over, 6)} if unpacker.passed_over else {}

    def unopened(member: Member) -> Unopened:
        facts = {} if member is packed else {"unpacked file": member.name} | others
        own = path if len(members) == 1 else f"{path}/{member.name}"
        stem = PurePosixPath(member.name).stem
        blank = OpenedFile(own, stem, digest, options, "", facts, passed_over=passed_over)
        return Unopened(blank, member)

    return [unopened(member) for member in members]


def open_document(source: str | PathLike[str], options: ReadOptions) -> OpenedFile:
    files = files_in(source, options)
    if len(files) > 1:
        raise InputError(
            say(
                "{path} holds several files: {names}. Choose with [[--sheet NAME]].",
                path=fspath(source),
                names=list_some([quote(file.member.name) for file in files]),
            )
        )
    return files[0].open()
