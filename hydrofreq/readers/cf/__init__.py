"""The one decoder of the CF conventions, for NetCDF stations, DataArrays and grids."""

from __future__ import annotations

from typing import Any

from hydrofreq.core.arrays import Array
from hydrofreq.core.calendars import STANDARD, real_times
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.cf.packing import ATTRIBUTES, Packing, as_written
from hydrofreq.readers.cf.times import (
    CalendarDates,
    at_start_of_step,
    counted_dates,
    dates_of,
    is_counted,
)

CALENDAR, NOTICES = "hydrofreq_calendar", "hydrofreq_notices"
"""The attributes in which a decoded DataArray carries its calendar, and any warnings."""


def station_times(dates: CalendarDates, where: str) -> Array:
    """As datetime64[s]."""
    if dates.calendar == "all_leap":
        raise InputError(
            say(
                "{path} has the calendar {calendar}, whose days are not real dates. Give it to "
                "[[hydrofreq grid]].",
                path=where,
                calendar=dates.calendar,
            )
        )
    return real_times(dates.seconds, dates.calendar)


def undated(name: Any, units: Any, where: str) -> InputError:
    return InputError(
        say(
            "{where}: {name!r}, with units {units!r}, holds neither years nor dates; give it CF "
            "units, such as 'days since 1950-01-01', and a calendar",
            where=where,
            name=name,
            units=str(units or ""),
        )
    )


def decoded_array(array: Any) -> Any:
    """A DataArray with its real values and real dates."""
    attributes = {key: value for key, value in array.attrs.items() if key not in ATTRIBUTES}
    if array.dtype.kind in "iuf":
        packing, held = Packing.of(array.attrs, array.dtype, array.encoding), array.values
        if notices := packing.notices(held):
            attributes[NOTICES] = notices
        array = array.copy(data=as_written(packing.decoded(held)))
        array.encoding = {}
    for name, labels in array.coords.items():
        if dates := _model_dates(labels):
            array = array.assign_coords(
                {name: (labels.dims, station_times(dates, say("the array")))}
            )
            if dates.calendar != STANDARD:
                attributes[CALENDAR] = dates.calendar
    array = array.copy(deep=False)
    array.attrs = attributes
    return array


def _model_dates(labels: Any) -> CalendarDates | None:
    """A coordinate's dates, unless it has none or they are datetime64 already."""
    if labels.ndim != 1 or not labels.size:
        return None
    if labels.dtype.kind == "O":
        return dates_of(labels.values) if hasattr(labels.values[0], "calendar") else None
    if labels.dtype.kind not in "iuf" or not is_counted(labels.attrs):
        return None
    try:
        return counted_dates(labels.values, labels.attrs)
    except ValueError:
        raise undated(labels.name, labels.attrs["units"], say("the array")) from None


def variable_with_bounds(dataset: Any, name: Any) -> Any:
    """A Dataset's variable, with each time at the start of its bounds if it was at their end."""
    array = dataset[name]
    for key, time in array.coords.items():
        bounds = dataset.variables.get(time.attrs.get("bounds") or time.encoding.get("bounds"))
        if bounds is not None and (time.dtype.kind in "MO" or is_counted(time.attrs)):
            starts = at_start_of_step(time.values, bounds.values)
            array = array.assign_coords({key: (time.dims, starts, time.attrs)})
    return array
