"""A second fit's design values, set beside the answer's."""

from collections.abc import Sequence
from dataclasses import replace

from hydrofreq.core.floods import DesignFlood
from hydrofreq.presentation.design import estimate_columns
from hydrofreq.presentation.table import Table


def beside(table: Table, floods: Sequence[DesignFlood], title: str, digits: int) -> Table:
    """`table` is a design table of the same periods. The annual chance makes room."""
    rows = [
        {**row, "other_estimate": one.estimate, "other_lower": one.lower, "other_upper": one.upper}
        for row, one in zip(table.rows, floods, strict=True)
    ]
    own = [column for column in table.columns if column.key != "aep"]
    columns = [*own, *estimate_columns(title, digits=digits, prefix="other_")]
    columns.sort(key=lambda column: column.key == "extrapolated")
    return replace(table, columns=columns, rows=rows)
