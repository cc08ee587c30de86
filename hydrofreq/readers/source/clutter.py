"""What lies beside station files, in a folder or an archive, without being one."""

from __future__ import annotations

import io
import re
from pathlib import PurePosixPath
from typing import IO

_HIDDEN = (".", "~$", "__MACOSX")  # the second is a spreadsheet's lock file
_OTHER_SUFFIXES = re.compile(
    r"\.(md|rst|html?|pdf|docx?|odt|rtf|pptx?|png|svg|jpe?g|gif|tiff?|py|pyc|r|ipynb|sh|bat|ps1"
    r"|ya?ml|toml|ini|cfg|log|bak|tmp|lnk|url|psf|shp|shx|prj|kml|kmz|sha256|md5|js|css|lock|orig"
    r"|swp|qgz|cd3|xml|geojson)"
)
_OTHER_NAMES = re.compile(
    r"(read[ _-]?me|l[eé][ae]me|leia-?me|lisez-?moi|liesmich|licen[cs](e|ia)|copying|changelog"
    r"|citation|disclaimer|metadat(a|en|os))([ _.-].*)?"
    r"|(notes?|notas|sources|requirements|date_timestamp|idcjac\w+_note)\.txt"
    r"|thumbs\.db|makefile|dockerfile|jenkinsfile|.*~"
)
# ECA&D packs these with its series. Anyone else's file of such a name may hold records.
_ECAD_LISTS = ("stations.txt", "elements.txt")
_RESULTS = re.compile(
    rb"(\xef\xbb\xbf)?(kind,)?station,(status,n,|test,statistic,|minutes,n,)"
    rb'|\{\s*"schema": \d+,\s*"command": "'
)
_SIGNED_TEXT = re.compile(rb"\nhydrofreq \d\S*\s*\Z")
# The workbook of `series` holds records, and is read.
_SIGNED_WORKBOOK = re.compile(rb"<t>hydrofreq \d[^<]*</t>(?!.{0,200}<t>series</t>)")


def is_hidden(name: str) -> bool:
    """Whether a file, or a folder on the way to it, is the system's and not the user's."""
    return any(part.startswith(_HIDDEN) for part in PurePosixPath(name).parts if part != "..")


def is_clutter_by_name(name: str) -> bool:
    path = PurePosixPath(name.lower())
    return bool(_OTHER_SUFFIXES.fullmatch(path.suffix) or _OTHER_NAMES.fullmatch(path.name))


def is_clutter_by_content(name: str, stream: IO[bytes]) -> bool:
    """Whether it is the output of an earlier run, or an agency's list of stations."""
    path = PurePosixPath(name.lower())
    if path.suffix == ".xlsx":
        return _is_own_workbook(stream)
    head = stream.read(200)
    if _RESULTS.match(head) or (path.name in _ECAD_LISTS and b"EUROPEAN CLIMATE" in head):
        return True
    stream.seek(max(0, stream.seek(0, io.SEEK_END) - 100))
    return bool(_SIGNED_TEXT.search(stream.read()))


def _is_own_workbook(stream: IO[bytes]) -> bool:
    import zipfile

    try:
        with zipfile.ZipFile(stream) as book, book.open("xl/sharedStrings.xml") as strings:
            return bool(_SIGNED_WORKBOOK.search(strings.read(20_000_000)))
    except Exception:  # A damaged workbook is left to fail in the open, when it is read.
        return False
