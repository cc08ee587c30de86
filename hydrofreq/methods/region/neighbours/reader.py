"""A file that lists pairs of stations by name."""

from collections.abc import Sequence

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers import ReadOptions, read_table
from hydrofreq.readers.pick import find_station
from hydrofreq.readers.records.origin import Station


def read_pairs(
    path: str, stations: Sequence[Station], options: ReadOptions
) -> list[tuple[Station, Station]]:
    """The stations named in the first two columns of each row. The header is optional."""
    table = read_table(path, ReadOptions(encoding=options.encoding))
    if len(table.header) < 2:
        raise InputError(
            say("{path}: each row needs two stations' names, with a comma between", path=path)
        )

    def named(row: Sequence[str], place: str) -> tuple[Station, Station]:
        try:
            first, second = (find_station(stations, name, say("the input")) for name in row[:2])
        except InputError as error:
            raise InputError(
                say("{path}, {place}: {reason}", path=path, place=place, reason=error.args[0])
            ) from None
        return first, second

    pairs = [named(row, table.place(index)) for index, row in enumerate(table.rows)]
    for cell in table.header[:2]:
        try:
            find_station(stations, cell, path)
        except InputError:
            continue
        # A first row that names a station is a pair, not a header.
        return [named(table.header, say("first row")), *pairs]
    return pairs
