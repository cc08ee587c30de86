"""The files inside a zip or tar archive, or behind gzip, bzip2 or xz compression."""

from __future__ import annotations

import importlib
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import IO, Any

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.source.clutter import is_clutter_by_content, is_clutter_by_name, is_hidden
from hydrofreq.readers.source.limits import check_limit, read_within_limits

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPRESSED = re.compile(rb"(?P<gzip>\x1f\x8b\x08)|(?P<bz2>BZh[1-9]1AY&SY)|(?P<lzma>\xfd7zXZ\x00)")
_SUFFIX = re.compile(r"\.(?:gz|gzip|bz2|xz)$", re.IGNORECASE)
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
_DEEPEST = 3


@dataclass(frozen=True)
class Member:
    """A file's name within its archive, and its content."""

    name: str
    data: bytes


class Unpacker:
    """Unpacks one file, and holds all that comes out of it to one limit."""

    def __init__(self, path: str, wanted: str | None) -> None:
        self.path, self.wanted = path, wanted
        self.passed_over: list[str] = []
        self._bytes = self._files = 0

    def members(self, packed: Member, depth: int = 0) -> list[Member]:
        """The data files in `packed`, or itself. `wanted` is None once it has chosen a file."""
        with self._damage_explained():
            inner = self._opened(packed)
        if inner is None:
            return [packed]
        if depth == _DEEPEST:
            raise InputError(
                say("{path} holds archives within archives. Unpack it first.", path=self.path)
            )
        return [member for each in inner for member in self.members(each, depth + 1)]

    def _opened(self, packed: Member) -> list[Member] | None:
        stream = io.BytesIO(packed.data)
        if kind := _COMPRESSED.match(packed.data):
            with importlib.import_module(str(kind.lastgroup)).open(stream) as inner:
                return [Member(_SUFFIX.sub("", packed.name), self._read(inner))]
        if packed.data.startswith(_ZIP):
            return self._unzipped(stream)
        if packed.data[257:263] in (b"ustar\x00", b"ustar "):
            return self._untarred(stream)
        return None

    def _unzipped(self, stream: IO[bytes]) -> list[Member] | None:
        import zipfile

        with zipfile.ZipFile(stream) as archive:
            if _WORKBOOK_PARTS.intersection(archive.namelist()):
                return None
            self._count(len(archive.infolist()))
            names = self._chosen([i.filename for i in archive.infolist() if not i.is_dir()])
            sizes = sum(archive.getinfo(name).file_size for name in names)
            check_limit(self.path, "bytes when unpacked", sizes)
            return self._of_stations([Member(n, self._read(archive.open(n))) for n in names])

    def _untarred(self, stream: IO[bytes]) -> list[Member]:
        import tarfile

        with tarfile.open(fileobj=stream, mode="r:") as archive:
            files = {}
            for entry in archive:
                self._count(1)
                if entry.isfile():
                    files[entry.name] = entry
            names = self._chosen(list(files))
            return self._of_stations(
                [Member(name, self._read(archive.extractfile(files[name]))) for name in names]
            )

    def _count(self, entries: int) -> None:
        self._files += entries
        check_limit(self.path, "files", self._files)

    def _chosen(self, names: list[str]) -> list[str]:
        names = [name for name in names if not is_hidden(name)]
        if not names:
            raise InputError(say("{path} is an archive with no files in it.", path=self.path))
        data = [name for name in names if not is_clutter_by_name(name)] or names
        if self.wanted is not None:
            named = [name for name in names if fold(self.wanted) in _spellings(name)]
            # A name that no file has may be that of a sheet in the only one.
            if named:
                data, self.wanted = named, None
            elif len(data) > 1:
                raise InputError(
                    say(
                        "{path} holds no file {name}. Give [[--sheet]] one of {names}.",
                        path=self.path,
                        name=quote(self.wanted),
                        names=list_some([quote(name) for name in data]),
                    )
                )
        self.passed_over += sorted(set(names) - set(data))
        return data

    def _of_stations(self, members: list[Member]) -> list[Member]:
        kept = [one for one in members if not is_clutter_by_content(one.name, io.BytesIO(one.data))]
        if not kept:
            return members
        self.passed_over += sorted({one.name for one in members} - {one.name for one in kept})
        return kept

    def _read(self, stream: Any) -> bytes:
        data = read_within_limits(stream, self.path, "bytes when unpacked", self._bytes)
        self._bytes += len(data)
        return data

    @contextmanager
    def _damage_explained(self) -> Iterator[None]:
        try:
            yield
        except (InputError, MemoryError):
            raise
        except Exception as error:  # Each decompressor has several errors of its own.
            raise InputError(
                say(
                    "{path} cannot be opened as an archive or a workbook ({reason}). If it is "
                    "damaged, download it again; if it has a password, unpack it first.",
                    path=self.path,
                    reason=str(error),
                )
            ) from None


def _spellings(name: str) -> set[str]:
    path = PurePosixPath(name)
    return {fold(name), fold(path.name), fold(path.stem)}
