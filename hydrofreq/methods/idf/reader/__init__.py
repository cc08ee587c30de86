"""Annual maximum rainfall by duration, from a series, a table or a Canadian IDF file."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.options import changed_among, refuse
from hydrofreq.core.record import Record, Source
from hydrofreq.methods.idf.maxima import RainMaxima
from hydrofreq.methods.idf.reader import canada, headers
from hydrofreq.methods.idf.reader.layout import Layout, find_layout, table_under_durations
from hydrofreq.methods.idf.reader.series import series_maxima
from hydrofreq.methods.idf.reader.table import table_maxima
from hydrofreq.methods.idf.settings import IdfSettings
from hydrofreq.readers import ReadOptions, pick_stations, read_stations, stations_of
from hydrofreq.readers.agencies.facts import refuse_for_layout
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.frames import as_frame
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.memory import as_record
from hydrofreq.readers.records.selection import as_asked, chosen
from hydrofreq.readers.source.document import OpenedFile, open_document

__all__ = ["is_idf_file", "read_maxima"]

# A file or a frame larger than this is a series, and is not searched for a table first.
_MOST_BYTES, _MOST_ROWS = 2_000_000, 50_000
_FOR_SERIES = (
    "--year-start",
    "--min-coverage",
    "--season",
    "--date-order",
    "--unlisted-dry",
    "--blank",
)


def is_idf_file(path: str | os.PathLike[str], reading: ReadOptions) -> bool:
    """Whether a file is a Canadian IDF file or a table of rain at two durations or more.

    It does not open a long file, nor standard input.
    """
    document = None if os.fspath(path) == "-" else _small_document(path, reading)
    if document is not None and canada.is_canadian(document.text):
        return True
    layout = document and _layout_of(document)
    if not layout or len(layout.labels) < 2 or _other_quantity(layout, reading):
        return False
    return headers.are_durations(layout.labels)


def read_maxima(
    data: Any, names: Sequence[str], reading: ReadOptions, settings: IdfSettings
) -> RainMaxima:
    """One station's, from a path, a DataFrame by duration, a dated Series or a Record."""
    if len(names) > 1:
        raise OptionError(say("curves are fitted to one station at a time; give one [[--station]]"))
    if isinstance(data, str | os.PathLike):
        return _from_file(data, names, reading, settings)
    data = _as_table(data)
    if hasattr(data, "columns") and len(data) <= _MOST_ROWS:
        document = OpenedFile("table", "table", "", reading, "", {}, frame=data)
        if layout := _layout_of(document):
            refuse(
                changed_among(reading, ["--sheet", "--encoding"]), say("the data are not a file")
            )
            return _from_table(layout, document, names, settings)
    station = names[0] if names else None
    record = _rain_of(lambda one: as_record(data, reading=one, station=station), reading)
    return series_maxima(record, reading.season, settings)


def _as_table(data: Any) -> Any:
    if isinstance(data, Mapping) and all(np.ndim(column) == 1 for column in data.values()):
        import pandas as pd

        return pd.DataFrame({name: pd.Series(column) for name, column in data.items()})
    return as_frame(data)


def _rain_of(read: Callable[[ReadOptions], Record], reading: ReadOptions) -> Record:
    """A table's rain, where it stands beside the flow that would otherwise be read."""
    record = read(reading)
    if record.quantity not in (None, "rain") and not (reading.quantity or reading.value_column):
        with suppress(InputError):
            if (rain := read(replace(reading, quantity="rain"))).column != record.column:
                return rain
    return record


def _from_file(
    path: str | os.PathLike[str], names: Sequence[str], reading: ReadOptions, settings: IdfSettings
) -> RainMaxima:
    piped = not os.path.isfile(path)  # noqa: PTH113 (Path.is_file raises on absurd names)
    document = open_document(path, reading) if piped else _small_document(path, reading)
    if document is not None and (layout := _layout_of(document)):
        return _from_table(layout, document, names, settings)

    def read(options: ReadOptions) -> Record:
        held = piped and document and replace(document, options=options)
        stations = stations_of(held) if held else read_stations(path, options)
        return as_asked(pick_stations(stations, names, os.fspath(path)), options)[0]

    return series_maxima(_rain_of(read, reading), reading.season, settings)


def _small_document(path: str | os.PathLike[str], reading: ReadOptions) -> OpenedFile | None:
    """What is wrong with a file is left for the reader of series to say."""
    with suppress(OSError, InputError):
        if os.stat(path).st_size <= _MOST_BYTES:  # noqa: PTH116
            return open_document(path, reading)
    return None


def _layout_of(document: OpenedFile) -> Layout | None:
    if canada.is_canadian(document.text):
        stated = changed_among(document.options, ["--header-row", "--names", "--across"])
        refuse_for_layout(document.path, canada.LAYOUT, stated)
        return find_layout(canada.annual_table(document.text, document.path), document.options)
    if len(document.text) > _MOST_BYTES:
        return None
    if document.sheet is None and not re.search(r"[;\t]|,.*,", document.head):
        document = replace(document, text=headers.closed_up(document.text))
    for find_table in (locate_table, table_under_durations):
        with suppress(InputError):
            if (table := find_table(document)) and (layout := find_layout(table, document.options)):
                return layout
    return None


def _gauge_of(document: OpenedFile) -> Record:
    canadian = canada.is_canadian(document.text)
    kind = canada.LAYOUT if canadian else "table by duration"
    return Record(
        (canadian and canada.station_name(document.text)) or document.stem,
        np.empty(0),
        source=Source(
            document.path, kind, document.sha256, document.inferred, document.passed_over
        ),
        warnings=document.warnings,
        quantity="rain",
    )


def _other_quantity(layout: Layout, reading: ReadOptions) -> bool:
    """Mean flows fall with duration just as intensities do."""
    if reading.quantity:
        return reading.quantity != "rain"
    return any(heading(text).is_flow for text in (*layout.about_values, layout.table.title))


def _as_chosen(maxima: RainMaxima, reading: ReadOptions) -> RainMaxima:
    gauge = maxima.gauge
    if reading.years or reading.exclude:
        wettest = replace(
            gauge, years=maxima.years, values=np.fmax.reduce(maxima.depths, initial=0)
        )
        cut = chosen(wettest, reading.choice)
        assert maxima.years is not None
        depths = maxima.depths[:, reading.choice.keeps(maxima.years)]
        maxima = replace(maxima, years=cut.years, depths=depths)
        gauge = replace(gauge, omitted=cut.omitted, choice=cut.choice)
    return replace(maxima, gauge=as_asked([gauge], reading)[0])


def _from_table(
    layout: Layout, document: OpenedFile, names: Sequence[str], settings: IdfSettings
) -> RainMaxima:
    table, gauge, reading = layout.table, _gauge_of(document), document.options
    idle = changed_among(reading, _FOR_SERIES) + changed_among(settings, _FOR_SERIES)
    refuse(idle, say("the table holds annual maxima"))
    if reading.value_column and len({cell.column for cell in layout.cells}) > 1:
        refuse(["--value-column"], say("[[--durations]] chooses a table's columns"))
    if _other_quantity(layout, reading):
        raise InputError(
            say(
                "{path} does not hold rainfall; if it does, give [[--quantity rain]]",
                path=table.path,
            )
        )
    gauges = [gauge]
    if (column := layout.station_column) is not None:
        gauges = [replace(gauge, station=name) for name in dict.fromkeys(table.column(column))]
    (gauge,) = pick_stations(gauges, names, table.path)
    if column is not None:
        own = [cell for cell in layout.cells if table.cell(cell.row, column) == gauge.station]
        layout = replace(layout, cells=own)
    maxima = _as_chosen(table_maxima(layout, gauge, document, settings), reading)
    if settings.step and settings.step > (shortest := maxima.durations[0]):
        raise OptionError(
            say(
                "[[--step {step}]] is longer than the table's duration of {shortest}; give the "
                "time between the gauge's readings",
                step=settings.step,
                shortest=shortest,
            )
        )
    return maxima
