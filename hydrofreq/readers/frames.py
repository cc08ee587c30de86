"""Tables in memory, read as a workbook's sheet is."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.options import changed_flags, refuse
from hydrofreq.readers import ReadOptions, stations_of
from hydrofreq.readers.cells.numbers import Exact
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.records.labels import read_labels
from hydrofreq.readers.records.origin import (
    Station,
)
from hydrofreq.readers.source.document import Document
from hydrofreq.readers.source.grid import Grid

_HEAD_ROWS = 200


def as_frame(data: Any) -> Any:
    """Whatever else is a table, such as a mapping of columns, as a DataFrame."""
    if hasattr(data, "data_vars") and len(data.data_vars) == 1:
        (data,) = data.values()
    if hasattr(data, "dims") and getattr(data, "ndim", 0) == 2 and min(data.shape) > 1:
        across = heading(str(data.dims[1])).means("year", "date", "time")
        return (data.T if across else data).to_pandas()
    if isinstance(data, Mapping) and len(data) > 1 and _names_any(data, "year", "date", "time"):
        import pandas as pd

        if len({np.shape(column) for column in data.values()}) > 1:
            raise InputError(say("the table's columns differ in length; give each row a year"))
        return pd.DataFrame(data)
    if hasattr(data, "iloc"):
        if data.ndim == 1 and data.index.nlevels > 1:
            return data.to_frame("value" if data.name is None else data.name)
    elif hasattr(data, "columns") and hasattr(data, "to_dict"):
        return as_frame(data.to_dict(as_series=False))
    return data


def _names_any(names: Iterable[Any], *meanings: str) -> bool:
    return any(heading(name).only(*meanings) for name in names if isinstance(name, str))


def is_a_table(data: Any) -> bool:
    """Whether a DataFrame has columns of years or stations, and not a station in each column."""
    if not hasattr(data, "columns"):
        return False
    return data.index.nlevels > 1 or _names_any(data.columns, "year", "date", "time", "station")


def read_frame(frame: Any, name: str, reading: ReadOptions) -> list[Station]:
    """A DataFrame is read as a workbook's sheet is: its numbers stay exact, whatever the locale."""
    refuse(
        [flag for flag in changed_flags(reading) if flag in ("--sheet", "--encoding")],
        say("the data are not a file"),
    )
    if frame.index.nlevels > 1:
        frame = frame.rename_axis(_level_names(frame.index, name))
    if any(level is not None for level in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif not any(heading(str(column)).means("year", "date") for column in frame.columns):
        labels = read_labels(frame.index, name, reading.date_order)
        if labels.years is not None or labels.times is not None:
            role, when = ("year", labels.years) if labels.times is None else ("date", labels.times)
            frame = frame.set_axis(when).rename_axis(role).reset_index()
    columns = [_cells(frame.iloc[:, index]) for index in range(frame.shape[1])]
    rows: list[Any] = [tuple(map(str, frame.columns)), *zip(*columns, strict=True)]
    head = "\n".join("\t".join(row) for row in rows[:_HEAD_ROWS])
    # Numbered so that a message gives a row's position, from 0.
    sheet = Grid(rows, range(-1, len(rows) - 1), None, from_workbook=True)
    return stations_of(Document(name, name, "", reading, head, {}, sheet))


def _level_names(index: Any, where: str) -> list[str]:
    """Headers for index levels that `concat` or `groupby` left unnamed, or named alike."""
    names: list[str] = []
    for given, level in zip(index.names, index.levels, strict=True):
        if given is not None and list(index.names).count(given) == 1:
            names.append(str(given))
        elif level.dtype.kind in "iu" and names[-1:] in (["year"], ["month"]) and level.max() < 32:
            names.append("month" if names[-1] == "year" else "day")
        else:
            labels = read_labels(level.rename(None), where, None)
            timed = "year" if labels.times is None else "date"
            names.append("station" if labels.years is None and labels.times is None else timed)
    return names


def _cells(column: Any) -> list[str]:
    if column.dtype.kind == "M":
        times = column.dt.tz_localize(None).to_numpy().astype("datetime64[s]")
        return np.where(np.isnat(times), "", np.datetime_as_string(times)).tolist()
    return [cell_of(item) for item in column.tolist()]


def cell_of(item: Any) -> str:
    if isinstance(item, float | int | np.number) and not isinstance(item, bool):
        return "" if math.isnan(item) else Exact(str(item).removesuffix(".0"))
    if isinstance(item, datetime.date):
        return item.isoformat().replace("NaT", "")
    return "" if item is None or str(item) == "<NA>" else str(item).strip()
