"""The user's own table of ratios, and the user's own storm pattern (hyetograph)."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.windows import DAY, HOUR, Duration
from hydrofreq.methods.idf.ratios import Ratios, log_log
from hydrofreq.methods.idf.reader import headers
from hydrofreq.methods.idf.storm import StormPattern
from hydrofreq.readers import InputTable, read_table
from hydrofreq.readers.cells.numbers import infer_decimal, parse_number

_CUMULATIVE = re.compile(r"cumul|mass|running", re.IGNORECASE)
_BY_BLOCK = re.compile(r"increment|block|bloque|intensi", re.IGNORECASE)


def _error(table: InputTable, row: int, problem: str) -> InputError:
    place = table.place(row)
    return InputError(
        say("{path}, {place}: {reason}", path=table.path, place=place, reason=problem)
    )


def _read(path: str) -> InputTable:
    """In a line such as 10,16 only the header can tell two numbers from one."""
    table = read_table(path)
    if table.omitted:
        first = table.omitted[0]
        raise InputError(
            say("{path}, {place}: {reason}", path=path, place=first.place, reason=first.reason)
        )
    if len(table.header) > 1 or not all(row[0].count(",") == 1 for row in table.rows):
        return table
    if not table.has_header:
        raise _error(
            table, 0, say("this may be one number or two; add a line that names each column")
        )
    if table.header[0].count(",") != 1:
        return table
    header, *rows = (tuple(row[0].split(",")) for row in (table.header, *table.rows))
    return replace(table, header=header, rows=[*rows])


def _numbers(table: InputTable, column: int) -> Array:
    cells = [cell.removesuffix("%") for cell in table.column(column)]
    mark = infer_decimal(cells, table.delimiter).mark or "."
    values = np.array([parse_number(cell, mark) for cell in cells], float)
    if (wrong := np.flatnonzero(~(values >= 0))).size:
        problem = say("{cell!r} is not a number from zero up; correct it", cell=cells[wrong[0]])
        raise _error(table, wrong[0], problem)
    return values


def _require_rising(table: InputTable, rises: Array, problem: str) -> None:
    """`rises` says of each row after the first whether it is in order."""
    if not rises.all():
        raise _error(table, int(rises.argmin()) + 1, problem)


def _seconds(table: InputTable) -> Array:
    """The first column, as 10min and 1h, or as numbers under a header that names their unit."""
    stated = [headers.stated_seconds(cell) for cell in table.column(0)]
    if None not in stated:
        return np.array(stated, float)
    if unit := headers.time_unit(table.header[0]):
        return _numbers(table, 0) * Duration.parse(f"1{unit}").seconds
    problem = say("the duration has no unit; write it as 10min or 1h, or head the column minutes")
    raise _error(table, stated.index(None), problem)


def read_ratios(path: str, hour_ratio: float | None) -> Ratios:
    """Durations, and their depths as shares of the 24-hour one, or beside it in any unit."""
    table = _read(path)
    if len(table.header) != 2:
        raise InputError(
            say(
                "{path}: a table of ratios has two columns, a duration and its share of the "
                "24-hour depth, as in 1h,0.4",
                path=path,
            )
        )
    seconds, depths = _seconds(table), _numbers(table, 1)
    _require_rising(table, np.diff(seconds) > 0, say("put the rows in order of time"))
    if not 0 < seconds[0] < DAY or not depths[0]:
        raise _error(table, 0, say("begin with a duration under 24 hours, and a ratio above zero"))
    if seconds[-1] < DAY:
        if depths[-1] >= 1:
            problem = say("give shares of the 24-hour depth, which are under 1, or a row for 24h")
            raise _error(table, len(depths) - 1, problem)
        seconds, depths = np.append(seconds, DAY), np.append(depths, 1)
    problem = say("a longer duration must have more rain; give ratios of depth, not of intensity")
    _require_rising(table, np.diff(depths) > 0, problem)
    shape = partial(log_log, known=(seconds / HOUR).tolist(), depths=depths.tolist())
    title = say("the ratios in {file}", file=Path(path).name)
    return Ratios(title, shape, hour_ratio, shortest=Duration(round(seconds[0])))


def read_pattern(path: str) -> StormPattern:
    """The rain of each block or its running total, in any unit, perhaps after a column of times."""
    table = _read(path)
    if len(table.header) > 2 or len(table.rows) < 2 or not (rain := _numbers(table, -1)).any():
        raise InputError(
            say(
                "{path}: a storm pattern has a row for each block, with its rain and perhaps, "
                "before that, its time",
                path=path,
            )
        )
    cumulative, times = _is_cumulative(table, rain), np.arange(len(rain), dtype=float)
    if len(table.header) == 2:
        with_units = headers.stated_seconds(table.rows[-1][0]) is not None
        times = _seconds(table) if with_units else _numbers(table, 0)
        _require_rising(table, np.diff(times) > 0, say("put the rows in order of time"))
    if times[0] == 0 and (rain[0] > 0 or (len(table.header) == 1 and not cumulative)):
        # The times are those at which the blocks begin.
        times = np.append(times[1:], 2 * times[-1] - times[-2])
    totals = rain if cumulative else rain.cumsum()
    if times[0] > 0:
        times, totals = np.r_[0, times], np.r_[0, totals]
    return StormPattern(Path(path).name, times / times[-1], totals / totals[-1], cumulative)


def _is_cumulative(table: InputTable, rain: Array) -> bool:
    rises = np.diff(rain) >= 0
    if _CUMULATIVE.search(table.header[-1]):
        _require_rising(table, rises, say("a running total cannot fall; correct it"))
        return True
    if _BY_BLOCK.search(table.header[-1]) or not rises.all() or rain[0] == rain[-1]:
        return False
    if rain[0] == 0 or rain[-1] in (1, 100):
        return True
    raise InputError(
        say(
            "{path}: the rain never falls from one row to the next, so it may be a running total; "
            "head its column cumulative or increment",
            path=table.path,
        )
    )
