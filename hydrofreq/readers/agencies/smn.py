"""Daily and monthly climate files of CONAGUA's Servicio Meteorológico Nacional, Mexico."""

from __future__ import annotations

import re
from dataclasses import replace

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.agencies.facts import mentions, named, stated
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.grid import Grid, Row

_MAXIMA = re.compile(r"lluvia m.{1,2}x")


def read(document: OpenedFile) -> list[Station] | None:
    if not mentions(document, r"servicio meteorol.gico nacional|base de datos climatol|cna-smn"):
        return None
    origin = FileMetadata(
        document,
        "CONAGUA/SMN",
        station=stated(document, r"ESTACI.N"),
        date_order="dmy",
        inferred=named(stated(document, "NOMBRE")),
    )
    grid = document.grid()
    openings = [fold(next((cell for cell in row if cell), "")) for row in grid.rows]
    if "fecha" in openings[:100]:
        table = _daily_table(document, grid, openings.index("fecha"))
        if document.options.value_column is None:
            return read_general(
                replace(origin, unit="mm", quantity="rain"), table, table.find("precip")
            )
        return read_general(origin, table)
    if not any(re.fullmatch("a.o", opening) for opening in openings):
        return None
    title = next((i for i, opening in enumerate(openings) if _MAXIMA.match(opening)), None)
    if title is None:
        raise InputError(
            say(
                "{path} has no table of LLUVIA MÁXIMA 24 H., and its other tables do not hold "
                "maxima. Give the station's daily file.",
                path=document.path,
            )
        )
    end = next((i for i in range(title + 3, len(openings)) if not openings[i]), len(openings))
    part = replace(grid, rows=grid.rows[title:end], lines=grid.lines[title:end])
    name = " ".join(grid.rows[title]).strip()
    origin = replace(origin, unit="mm", quantity="rain", column=name).noting({"table": name})
    return read_general(origin, locate_table(document, part))


def _daily_table(document: OpenedFile, grid: Grid, start: int) -> InputTable:
    """The header and the units have an extra tab, which would shift every column by one."""

    def closed_up(row: Row) -> list[str]:
        return [cell for cell in row if cell]

    header, below = closed_up(grid.rows[start]), grid.rows[start + 1 :]
    if header[1:] and header[1].startswith("("):
        # Older files have the names on the line above, and FECHA among the units.
        names = next(filter(None, map(closed_up, grid.rows[start - 1 :: -1])), [])
        header = [header[0], *(f"{a} {b}" for a, b in zip(names, header[1:], strict=False))]
    if below and (units := closed_up(below[0])) and units[0].startswith("("):
        below = [["", *units], *below[1:]]
    return locate_table(document, replace(grid, rows=[header, *below], lines=grid.lines[start:]))
