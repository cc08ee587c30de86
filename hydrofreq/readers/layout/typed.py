"""A data frame as a table. Its numbers and times stay as they are."""

from __future__ import annotations

from typing import Any

import numpy as np

from hydrofreq.core.messages import say
from hydrofreq.core.options import changed_among, refuse
from hydrofreq.readers.cells.column import Column, Text, Typed, cell_of
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.layout.table import InputTable, Rows
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.grid import Grid


def frame_table(document: OpenedFile) -> InputTable | None:
    """None for a frame that is all text, as of a sheet with its titles: that is read as a sheet."""
    refuse(changed_among(document.options, ["--header-row"]), say("the columns have their names"))
    frame = _with_index_as_columns(document.frame)
    columns = [column_of(values) for _, values in frame.items()]
    if not any(isinstance(c, Typed) for c in columns):
        return None
    header = tuple(label_of(name) for name in frame.columns)
    # A message gives a row's position, from 0.
    rows, decimal = range(len(frame)), document.options.decimal
    return InputTable(document.path, header, Rows(columns), rows, None, decimal, noun="row")


def frame_grid(frame: Any) -> Grid:
    frame = _with_index_as_columns(frame)
    rows = Rows([column_of(values) for _, values in frame.items()]) if frame.size else []
    header = tuple(map(label_of, frame.columns))
    return Grid([header, *rows], range(-1, len(rows)), None, from_workbook=True)


def label_of(key: Any) -> str:
    """A column's or a group's label, which may have several levels."""
    return " ".join(map(str, key)).strip() if isinstance(key, tuple) else str(key).strip()


def column_of(values: Any) -> Column:
    """A pandas Series. Times keep their own clock, beside its offsets from UTC."""
    if hasattr(values.array, "to_timestamp"):
        if values.array.freqstr[0] in "AY":
            return Typed(np.where(values.isna(), np.nan, values.dt.year))
        values = values.dt.to_timestamp()
    if values.dtype.kind == "M":
        local = values.dt.tz_localize(None).to_numpy("datetime64[s]")
        if values.dt.tz is None:
            return Typed(local)
        ahead = local - values.dt.tz_convert(None).to_numpy("datetime64[s]")
        return Typed(local, np.where(np.isnat(ahead), 0, ahead.astype(np.int64)))
    if values.dtype.kind in "iuf" and values.dtype != np.float32:
        numbers = values.to_numpy(float, na_value=np.nan)
        # A station's number may have more digits than a float keeps.
        if values.dtype.kind == "f" or not (np.abs(numbers) > 2**53).any():
            return Typed(numbers)
    try:
        codes, items = values.factorize(use_na_sentinel=False)
    except TypeError:
        codes, items = values.astype(str).factorize(use_na_sentinel=False)
    if values.dtype == np.float32:
        return Typed(items.to_numpy().astype(str).astype(float)[codes])
    kinds, numbers = Text([cell_of(item) for item in items]).coded
    return Column(kinds, numbers[codes])


def _with_index_as_columns(frame: Any) -> Any:
    """Levels that have no name of their own are left untitled, for the plan to know by content."""
    index, names = frame.index, list(frame.index.names)
    if names == [None]:
        timed = any(heading(str(name)).means("year", "date") for name in frame.columns)
        numbers = index.dtype.kind in "iuf"
        years = numbers and index.min() >= 1000 and 1800 <= index.max() <= 2300
        if timed or (numbers and not years and not index.min() >= 18_000_101):
            return frame
    titles = ["" if name is None or names.count(name) > 1 else name for name in names]
    return frame.reset_index(names=titles, allow_duplicates=True)
