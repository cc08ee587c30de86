"""Environment and Climate Change Canada's IDF station files. Table 1 has the annual maxima."""

from __future__ import annotations

import re

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers import InputTable
from hydrofreq.readers.cells.words import quote

LAYOUT = "Environment Canada IDF file"
_TITLE = "short duration rainfall intensity-duration-frequency"
_HEADER = re.compile(r"\s*Year((?:\s+\d+ ?(?:min|h))+)\s*")
_STATION = re.compile(r"^ ?(\S.*?)\s+[A-Z]{2}\s+(\d\w{6})\s*$", re.MULTILINE)


def is_canadian(text: str) -> bool:
    return _TITLE in text[:2000].lower()


def station_name(text: str) -> str | None:
    match = _STATION.search(text[:3000])
    return match[1] if match else None


def annual_table(text: str, path: str) -> InputTable:
    """The rows end at a ruled line; later ones that start with a year are remarks."""
    lines = list(enumerate(text.split("\n"), 1))
    start, match = next(((i, m) for i, line in lines if (m := _HEADER.fullmatch(line))), (0, None))
    end = next((i for i, line in lines[start:] if line.strip().startswith("-----")), None)
    if match is None or end is None:
        raise InputError(
            say(
                "{path} lacks the whole of Table 1, the annual maxima; download it again", path=path
            )
        )
    header = ("Year", *(f"{name} (mm)" for name in re.findall(r"\d+ ?[a-z]+", match[1])))
    rows, numbers = [], []
    for number, line in lines[start : end - 1]:
        if not re.search(r"\d", line):
            continue
        if len(cells := line.split()) != len(header):
            raise InputError(
                say(
                    "{path}, line {line}: {text} is not a year and {count} depths; correct it, "
                    "with -99.9 for a missing one",
                    path=path,
                    line=number,
                    text=quote(line.strip()),
                    count=len(header) - 1,
                )
            )
        rows.append(tuple("" if cell.startswith("-") else cell for cell in cells))
        numbers.append(number)
    return InputTable(path, header, list(rows), numbers, stated_decimal=".")
