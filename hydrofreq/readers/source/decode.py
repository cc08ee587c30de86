"""A file's bytes, and the text that they spell."""

from __future__ import annotations

import codecs
import contextlib
import re
import sys
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

from hydrofreq.core.errors import InputError
from hydrofreq.core.files import cause_of
from hydrofreq.core.messages import say
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.source.limits import check_limit, read_within_limits

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 4096
_OTHER_PAGES = ("cp1251", "cp932", "cp949", "gb18030", "cp950")
ASSUMED_ENCODING = say("cp1252 (assumed; [[--encoding]] names another)")
STDIN = "standard input"


@lru_cache(maxsize=1)
def _piped(stream: BinaryIO) -> bytes:
    """A pipe can be read only once, and each kind of flood reads its file anew."""
    return read_within_limits(stream, STDIN, "bytes")


def read_bytes(source: str) -> bytes:
    """The content of a file, or of standard input for "-"."""
    try:
        if source == "-":
            return _piped(sys.stdin.buffer)
        check_limit(source, "bytes", Path(source).stat().st_size)
        with Path(source).open("rb") as stream:
            return read_within_limits(stream, source, "bytes")
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(
            say("{path}: no such file. Check the name and the folder.", path=source)
        ) from None
    except IsADirectoryError:
        raise InputError(say("{path} is a folder. Name a file in it.", path=source)) from None
    except (OSError, ValueError) as error:
        raise InputError(
            say("{path} cannot be read: {reason}.", path=source, reason=cause_of(error))
        ) from None


def decode(data: bytes, path: str, encoding: str | None) -> tuple[str, str]:
    """The text, with every line ending in a plain newline, and the name of its encoding."""
    encoding = encoding or _marked_encoding(data)
    if encoding is None:
        text, encoding = _decode_unmarked(data)
    else:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            raise InputError(
                say(
                    "{path} is not {encoding} text. If it is text, name its encoding with "
                    "[[--encoding]].",
                    path=path,
                    encoding=encoding,
                )
            ) from None
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if "\x00" in text or len(_CONTROL.findall(text[:_SAMPLE])) > len(text[:_SAMPLE]) / 20:
        raise InputError(
            say(
                "{path} is a binary file, not text or a workbook. Save it as CSV, xlsx, "
                "xls or ods.",
                path=path,
            )
        )
    if not text or text.isspace():
        raise InputError(
            say("{path} is empty. It needs a column of values, with or without years.", path=path)
        )
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, encoding


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits and Latin letters in UTF-16 leave every other byte zero.
    even, odd = data[0:_SAMPLE:2], data[1:_SAMPLE:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and letters.count(0) < 0.05 * len(letters):
            return encoding
    return None


def _decode_unmarked(data: bytes) -> tuple[str, str]:
    with contextlib.suppress(UnicodeError):
        return data.decode("utf-8"), "utf-8"
    text = data.decode("utf-8", "surrogateescape")
    broken = len(text) - len(data.decode("utf-8", "ignore"))
    # Sound multi-byte letters are rare by accident: where they prevail, two files were joined.
    if len(text) - len(text.encode("ascii", "ignore")) > 2 * broken:
        strays = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
        return text.translate(strays), say("utf-8, with some cp1252")
    for page in _OTHER_PAGES:
        if _spells_known_words(data[:_SAMPLE], page):
            with contextlib.suppress(UnicodeError):
                return data.decode(page), page
    return data.decode("cp1252", "replace"), ASSUMED_ENCODING


def _spells_known_words(head: bytes, page: str) -> bool:
    """Whether a code page gives two words of headers in another script, as no wrong one would."""
    words = set(re.findall(r"[^\W\d_\x00-\u036f]{2,}", head.decode(page, "ignore")))
    return sum(bool(heading(word).meanings) for word in words) > 1
