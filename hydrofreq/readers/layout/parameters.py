"""Long tables in which a column says what each row measures."""

from __future__ import annotations

from dataclasses import replace

from hydrofreq.core.messages import say, say_count
from hydrofreq.core.record import Omission
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.cells.words import list_some, quote
from hydrofreq.readers.layout.roles import Rank, rank
from hydrofreq.readers.layout.table import TextTable
from hydrofreq.readers.layout.time_columns import SEARCHED_COLUMNS
from hydrofreq.readers.records.origin import FileMetadata


def of_one_parameter(origin: FileMetadata, table: TextTable) -> tuple[FileMetadata, TextTable]:
    """Only the rows of the parameter that would be chosen if each had a column.

    Where none stands out, the table is left whole, and each parameter becomes a station.
    """
    headers = enumerate(table.header[:SEARCHED_COLUMNS])
    for column in (i for i, name in headers if heading(name).means("parameter")):
        if origin.options.station_column and column == table.require(
            origin.options.station_column, "--station-column"
        ):
            continue
        names = sorted(set(table.column(column)) - {""})
        ranks = {name: rank(heading(name)) for name in names[:100] if heading(name).quantity}
        best = [name for name in ranks if ranks[name] == max(ranks.values())]
        asked = [name for name in ranks if heading(name).quantity == origin.options.quantity]
        best = asked or best
        if len(best) != 1 or (len(names) > 1 and not asked and ranks[best[0]] < Rank.RAIN_OR_LEVEL):
            continue
        meaning = heading(best[0])
        origin = replace(
            origin, quantity=origin.quantity or meaning.quantity, unit=origin.unit or meaning.unit
        )
        if len(names) == 1:
            return origin, table
        kept = [i for i, row in enumerate(table.rows) if row[column] in (best[0], "")]
        first = next(i for i, row in enumerate(table.rows) if row[column] not in (best[0], ""))
        reason = say_count(
            len(table.rows) - len(kept),
            "{count} row of {others}",
            "{count:,} rows of {others}, from here on",
            others=list_some([quote(name) for name in names if name != best[0]], 4),
        )
        chosen = say("{name} in {column}", name=quote(best[0]), column=table.describe(column))
        origin = origin.omitting([Omission(table.place(first), reason)])
        return origin.noting({"rows used": chosen}), table.select(kept)
    return origin, table
