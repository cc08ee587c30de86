"""Hidroweb files of Brazil's Agência Nacional de Águas: a row for each month, a column a day."""

from __future__ import annotations

import re
from dataclasses import replace

from hydrofreq.core.messages import say
from hydrofreq.readers.agencies.facts import mentions, of_quantity, omitting_others
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.reshape import constant
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile

# Codes, which are no measurements that were passed over.
_CODES = re.compile(r"status$|^(?:nivelconsistencia|mediadiaria|metodo|tipomedicao)")
_KINDS = {"vazao01": ("flow", "m3/s"), "chuva01": ("rain", "mm"), "cota01": ("level", "cm")}


def read(document: OpenedFile) -> list[Station] | None:
    if not mentions(document, r"^/*estacaocodigo[;, ].*(?:vazao|chuva|cota)01"):
        return None
    grid = document.grid()
    heads = (i for i, row in enumerate(grid.rows) if row and "estacaocodigo" in fold(row[0]))
    if (start := next(heads, None)) is None:
        return None
    rows = [["EstacaoCodigo", *grid.rows[start][1:]], *grid.rows[start + 1 :]]
    table = locate_table(document, replace(grid, rows=rows, lines=grid.lines[start:]))
    kind = next((name for name in _KINDS if table.find(name) is not None), None)
    date = table.find("data")
    if kind is None or date is None:
        return None
    if table.delimiter == ";" and any("," in "".join(row) for row in table.rows[:2000]):
        table = table.assuming(",")
    quantity, unit = _KINDS[kind]
    origin = of_quantity(
        FileMetadata(document, "ANA Hidroweb", unit=unit, date_order="dmy"), quantity
    )
    if document.options.value_column is None:
        origin = replace(origin, column=f"{kind.capitalize()}-31")
    kept = _best_of_each_month(table, date)
    reason = say("raw rows for months that also have checked ones")
    origin = omitting_others(origin, table, kept, reason)
    codes = [i for i, name in enumerate(table.header) if _CODES.search(fold(name))]
    table = table.select(kept).with_columns(dict.fromkeys(codes, constant("", len(kept))))
    return read_general(origin, table, station=0)


def _best_of_each_month(table: InputTable, date: int) -> list[int]:
    """Checked data (level 2) before raw, and daily means before readings at an hour."""
    ranks = [i for name in ("NivelConsistencia", "MediaDiaria") if (i := table.find(name))]
    keys = [(row[0], row[date]) for row in table.rows]
    quality = [[row[i] for i in ranks] for row in table.rows]
    best: dict[tuple[str, str], list[str]] = {}
    for key, rank in zip(keys, quality, strict=True):
        best[key] = max(best.get(key, rank), rank)
    return [i for i, key in enumerate(keys) if quality[i] == best[key]]
