"""The columns of numbers that a reader with a layout of its own leaves aside."""

from collections.abc import Collection

from hydrofreq.readers.cells.numbers import is_missing, is_number
from hydrofreq.readers.layout.table import InputTable


def unused_columns(table: InputTable, used: Collection[int | None]) -> tuple[str, ...]:
    return table.skipped + tuple(
        name or str(i + 1)
        for i, name in enumerate(table.header)
        if i not in used
        and any(is_number(cell) and not is_missing(cell) for cell in table.sample(i, 2000))
    )
