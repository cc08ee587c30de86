"""An opened file, before anything is known of its layout."""

from __future__ import annotations

import functools
import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import Notice
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.source.decode import STDIN, decode, read_bytes
from hydrofreq.readers.source.grid import Grid, split_text
from hydrofreq.readers.source.workbook import is_workbook, read_sheet

Place = Callable[[int], str]

_HEAD_LENGTH = 200_000
_HEAD_ROWS = 200


@dataclass(frozen=True, eq=False)
class Document:
    """Text, or one sheet of a workbook. For a sheet, `text` is only its first rows, with tabs.

    A long file is read from an excerpt, and `extend` turns the excerpt's series into the whole
    file's. `warnings` are doubts that arose in opening the file.
    """

    path: str
    stem: str
    sha256: str
    options: ReadOptions
    text: str
    inferred: dict[str, str]
    sheet: Grid | None = None
    warnings: tuple[Notice, ...] = ()
    extend: Callable[[Array, Array, Place], tuple[Array, Array, Place]] | None = None

    @property
    def head(self) -> str:
        """Enough of the start to recognise a layout by."""
        return self.text[:_HEAD_LENGTH]

    @functools.cached_property
    def folded_head(self) -> str:
        """The first lines without case, accents or quotes."""
        lines = self.text[:20_000].replace('"', "").split("\n")[:100]
        return "\n".join(fold(line[:1000]) for line in lines)

    def grid(self) -> Grid:
        return self.sheet or split_text(self.text, self.path, self.options.decimal)


def open_document(source: str | PathLike[str], options: ReadOptions) -> Document:
    name = fspath(source)
    data = read_bytes(name)
    path, stem = (STDIN, "stdin") if name == "-" else (name, Path(name).stem)
    digest = hashlib.sha256(data).hexdigest()
    if is_workbook(data):
        grid, sheet = read_sheet(data, path, options.sheet)
        head = "\n".join("\t".join(row) for row in grid.rows[:_HEAD_ROWS])
        return Document(path, stem, digest, options, head, {"sheet": sheet}, grid)
    text, encoding = decode(data, path, options.encoding)
    inferred = {} if encoding == "utf-8" else {"encoding": encoding}
    return Document(path, stem, digest, options, text, inferred)
