"""Tables in memory: what is one, and which of its columns or rows are stations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from hydrofreq.core.defaults import MIN_VALUES
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.options import changed_flags, refuse
from hydrofreq.readers import ReadOptions, stations_of
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.cf import decoded_array, variable_with_bounds
from hydrofreq.readers.layout.across import bands_in_header
from hydrofreq.readers.layout.typed import label_of
from hydrofreq.readers.records.labels import read_labels
from hydrofreq.readers.records.origin import (
    Station,
)
from hydrofreq.readers.source.document import OpenedFile


def as_frame(data: Any) -> Any:
    """Whatever else is a table, such as a mapping of columns, as a DataFrame."""
    if hasattr(data, "data_vars") and len(data.data_vars) == 1:
        (data,) = data.values()
    if hasattr(data, "dims") and hasattr(data, "variable"):
        data = _decoded(data)
    if _holds_rows(data):
        import pandas as pd

        return pd.DataFrame(data)
    if hasattr(data, "dims") and getattr(data, "ndim", 0) > 1:
        data = data.squeeze() if max(data.shape) > 1 else data
        if data.ndim > 2:
            raise InputError(
                say(
                    "the array has the dimensions {dims}; select one cell, or fit every cell "
                    "with `hydrofreq.fit_array()`",
                    dims=", ".join(map(str, data.dims)),
                )
            )
        if data.ndim == 2:
            across = heading(str(data.dims[1])).means("year", "date", "time")
            frame = (data.T if across else data).to_pandas()
            frame.attrs = {"long_name": str(data.name or "")} | data.attrs
            return frame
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


def _decoded(array: Any) -> Any:
    """A DataArray unpacked, with its times as dates, and indexed by them wherever they stand."""
    array = decoded_array(array)
    for name, labels in array.coords.items():
        if labels.ndim == 1 and not _names_any(array.dims, "year", "date", "time"):
            timed = labels.dtype.kind == "M" or _names_any([name], "year")
            if timed and labels.dims[0] not in array.indexes:
                return array.swap_dims({labels.dims[0]: name})
    return array


def _holds_rows(data: Any) -> bool:
    """A structured array, or a list of rows by name such as a database gives."""
    if isinstance(data, np.ndarray):
        return data.dtype.names is not None
    first = data[0] if isinstance(data, list) and data else None
    if not isinstance(first, Mapping) or any(np.ndim(cell) for cell in first.values()):
        return False
    return _names_any(first, "year", "date", "time")


def _names_any(names: Iterable[Any], *meanings: str) -> bool:
    return any(heading(name).only(*meanings) for name in names if isinstance(name, str))


def is_a_table(data: Any) -> bool:
    """Whether a DataFrame has columns of years or stations, and not a station in each column."""
    if not hasattr(data, "columns"):
        return False
    if data.index.nlevels > 1 or _names_any(data.columns, "year", "date", "time", "station"):
        return True
    bands = bands_in_header([label_of(name) for name in data.columns[:120]])
    counts_rows = data.index.dtype.kind == "i" and data.index[:1].tolist() in ([0], [1])
    if not counts_rows and any(band.told and band.kind != "years" for band in bands):
        return True
    return any(dtype.kind == "M" for dtype in data.dtypes)


def columns_of(frame: Any) -> list[tuple[str | None, Any]]:
    """Each station of a frame that has one in each column or, under years, in each row."""
    attributes = frame.attrs
    # What `reset_index` and `read_csv` call an index that had no name.
    if len(frame.columns) > 1 and str(frame.columns[0]) in ("index", "Unnamed: 0"):
        frame = frame.set_index(frame.columns[0]).rename_axis(None)
    if _are_years(frame.columns) and _are_names(frame.index):
        frame = frame.T
    columns = [(label_of(name), column) for name, column in frame.items()]
    for _, column in columns:
        column.attrs = attributes
    return list(columns)


def _are_years(labels: Any) -> bool:
    """Years in a run, or dates. Stations' numbers may look like years, but seldom make a run."""
    try:
        found = read_labels(labels, "", None)
    except InputError:
        return False
    if found.years is None:
        return found.times is not None
    return len(found.years) >= MIN_VALUES and np.median(np.diff(found.years)) == 1


def _are_names(labels: Any) -> bool:
    """Whether an index names stations, and neither gives times nor only counts the rows."""
    if labels.name is None and labels.dtype.kind in "iuf":
        return False
    try:
        found = read_labels(labels, "", None)
    except InputError:
        return False
    return found.years is None and found.times is None


def variable_of(dataset: Any, name: str | None) -> Any:
    if name not in dataset.data_vars:
        names = ", ".join(map(str, dataset.data_vars))
        raise InputError(say("this is a Dataset; give one of its variables: {names}", names=names))
    return variable_with_bounds(dataset, name)


def read_frame(frame: Any, name: str, reading: ReadOptions) -> list[Station]:
    """A DataFrame is planned as any table is."""
    refuse(
        [flag for flag in changed_flags(reading) if flag in ("--sheet", "--encoding")],
        say("the data are not a file"),
    )
    return stations_of(OpenedFile(name, name, "", reading, "", {}, frame=frame))
