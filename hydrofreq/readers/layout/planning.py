"""Choosing the plan of a table.

Each way in which the table could run across the page gives some whole plans: a column of values, a
column for each station, or a band of times. They are scored from the table of evidence, and the
best must win by a margin.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hydrofreq.core.years import year_of
from hydrofreq.readers.cells.dates import NO_YEAR
from hydrofreq.readers.cells.numbers import is_number
from hydrofreq.readers.cells.vocabulary import may_be_a_place
from hydrofreq.readers.layout import refusals
from hydrofreq.readers.layout.across import ACROSS, Band, bands_in_header, bands_in_shape, suits
from hydrofreq.readers.layout.evidence import (
    MARGIN,
    Rivals,
    may_be_values,
    points,
    ranked,
    value_scores,
)
from hydrofreq.readers.layout.plan import LEADING, Plan
from hydrofreq.readers.layout.profile import Profile
from hydrofreq.readers.layout.stations import (
    find_key,
    key_of_rows,
    named_key,
    names_in,
    with_places_as_names,
)
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.layout.timing import Timing, count_up, read_times, time_columns
from hydrofreq.readers.records.censored import censoring_columns
from hydrofreq.readers.records.dated import time_step
from hydrofreq.readers.records.origin import FileMetadata

_FIRST_YEAR, _LAST_YEAR = 1000, 2300
_WIDE = ("stations", "durations")


def make_plan(
    origin: FileMetadata, table: InputTable, value: int | None = None, station: int | None = None
) -> Plan:
    """An agency's reader passes the columns that its layout fixes. Options overrule them."""
    stated = origin.options.across
    fixed = _fixed(origin, table, value, station)
    plans = []
    if not fixed.values and stated not in _WIDE:
        for band in bands_in_header(table.header, stated):
            if band.told and stated in (None, band.kind):
                plan = _with_rows(origin, replace(fixed, values=band.columns, band=band))
                plans += [plan] if suits(band, plan.timing) else []
    if not any(plan.band and plan.band.told == "named" for plan in plans):
        down = _with_rows(origin, fixed)
        if down.timing.when is None and not plans and stated not in (*_WIDE, "years"):
            refusals.refuse_without_years(down)
        plans = list(_with_values(origin, down, plans))
    plans = [replace(plan, score=plan.score + _band_points(plan)) for plan in plans]
    plans.sort(key=lambda plan: -plan.score)
    if rivals := [plan for plan in plans[1:] if plan.score > plans[0].score - MARGIN]:
        raise refusals.between([plans[0], *rivals])
    return _settled(origin, plans[0])


def _fixed(origin: FileMetadata, table: InputTable, value: int | None, station: int | None) -> Plan:
    """What the options, the agency and the plainest headers settle before anything is weighed."""
    options = origin.options
    if options.value_column is not None:
        value = table.require(options.value_column, "--value-column")
        refusals.refuse_value_with_across(options)
    if options.station_column is not None:
        station = table.require(options.station_column, "--station-column")
    columns = [Profile(table, i) for i in range(len(table.header))]
    if _are_lettered(table):
        columns = [
            Profile(table, c.index, replace(c.meaning, meanings=frozenset(), named=True))
            if len(c.header) == 1
            else c
            for c in columns
        ]
    elif value is None and station is None:
        # Pos means a station, but over measurements it is the name of one.
        keys = named_key(columns[:LEADING])
        if all(may_be_a_place(c.header) and c.varies for c in keys):
            columns = with_places_as_names(columns)
    censoring = {role: i for role, i in censoring_columns(table).items() if i != value}
    if value is not None or options.across:
        censoring = {role: i for role, i in censoring.items() if role not in ("lower", "upper")}
    plan = Plan(columns, values=[] if value is None else [value], censoring=censoring)
    others = {"unit": units[0][1]} if (units := ranked("unit", plan.leading)) else {}
    if options.cause_column is not None:
        others["cause"] = columns[table.require(options.cause_column, "--cause")]
    plan = replace(plan, others=others)
    return replace(plan, key=named_key(plan.leading) if station is None else [columns[station]])


def _are_lettered(table: InputTable) -> bool:
    """Whether the columns are headed A, B, C and so on, where H and Q mean nothing."""
    letters = "".join(name if len(name) == 1 else "-" for name in table.header[:30]).upper()
    return "ABC" in letters and "ABCDEFGHIJKLMNOPQRSTUVWXYZ".startswith(letters.strip("-")[:26])


def _with_rows(origin: FileMetadata, plan: Plan) -> Plan:
    """The plan with what its rows stand for: their times and their stations."""
    options = origin.options
    kind = plan.band.kind if plan.band else options.across
    stated = options.year_column
    year = None if stated is None else plan.columns[plan.table.require(stated, "--year-column")]
    timing = read_times(origin, time_columns(plan.leading, year), plan.leading)
    if (
        kind == "years"
        and timing.when is not None
        and (options.across or np.all(timing.unreadable))
    ):
        timing = Timing()
    plan = replace(plan, timing=timing)
    if options.station_column is not None or any(c.index in c.table.stated for c in plan.key):
        return plan
    if kind == "years" and not timing.columns.keys() & {"month", "ordinal"}:
        return replace(plan, key=key_of_rows(plan.leading, plan.key))
    if kind == "months" and "day" in timing.columns and timing.years is not None:
        timing = Timing(years=timing.years * 100 + timing.columns["day"].column.whole.clip(0))
    if "cause" in plan.others:
        timing = Timing()
    return replace(plan, key=find_key(plan.leading, plan.key, timing))


def _with_values(origin: FileMetadata, plan: Plan, numbered: list[Plan]) -> Iterator[Plan]:
    """The plans for these rows. `numbered` are bands that only numbers in the header suggest."""
    options, free = origin.options, plan.free
    if "lower" in plan.censoring and not plan.values:
        plan = replace(
            plan, values=[c.index for c in free if c.says_only("flow", "peak", "value")][:1]
        )
    if plan.values or "lower" in plan.censoring:
        yield plan
        return
    rivals = Rivals([c for c in free if may_be_values(c)], _constants(plan), options)
    refusals.refuse_without_values(plan, rivals.columns)
    scores = value_scores(rivals)
    best = max(scores.values())
    top = [c for c in rivals.columns if scores[c.index] > best - MARGIN]
    stations = _stations_among(plan, top, scores, options.across is not None)
    plan = replace(plan, rivals=rivals, score=best + MARGIN if stations else best)
    bands = [replace(one, score=plan.score) for one in numbered]
    if not numbered and options.across not in _WIDE:
        for band in bands_in_shape(stations or top):
            one = _with_rows(origin, replace(plan, values=band.columns, band=band, timing=Timing()))
            if suits(band, one.timing) and options.across in (None, band.kind):
                bands.append(one)
    if options.across == "years" and not bands:
        yield replace(
            plan,
            values=[c.index for c in stations],
            band=Band("years", [c.index for c in stations], np.empty(0)),
        )
    elif options.across not in (None, *_WIDE):
        refusals.refuse_band(options, plan, len(stations), bool(bands))
        yield bands[0]
    else:
        yield from bands
        if stations:
            yield replace(
                plan,
                values=[c.index for c in stations],
                wide=True,
                key=plan.key if options.across else [],
            )
        for c in top[:40] if not options.across else ():
            yield replace(plan, values=[c.index], score=scores[c.index])


def _constants(plan: Plan) -> set[int]:
    """The columns that keep one value for each station, as a coordinate does."""
    if not plan.key or 2 * len(names_in(plan.key).kinds) > len(plan.table.lines):
        return set()
    names = names_in(plan.key).codes
    some = np.zeros(names.max() + 1, np.intp)
    some[names] = np.arange(len(names))
    return {
        c.index
        for c in plan.leading
        if len(names) >= 8 and c.numbers and c.repeats and c.known.any()
        if np.array_equal(c.column.codes[some][names], c.column.codes)
    }


def _stations_among(
    plan: Plan, top: list[Profile], scores: dict[int, int], stated: bool
) -> list[Profile]:
    """The columns that are a station each, if that explains all the likeliest columns."""

    def is_like_a_station(c: Profile) -> bool:
        """One with no values, or mostly spoilt ones, must not vanish from a wide table."""
        return c.is_name and (c.empty or any(map(is_number, c.column.filled)))

    if stated:
        return [
            c
            for c in plan.free
            if (c.numbers or is_like_a_station(c)) and (c.header or not c.sparse)
            if c.is_name
            or c.index in c.table.stated
            or not c.says_only("flag", "index", "coordinate", "total")
            if c.header or not c.bookkeeping
        ]
    # One gauge's durations are read as so many stations.
    durations = all(c.header[:1].isdecimal() for c in plan.free if c.header)
    if plan.censoring or (plan.key and not (durations and len(names_in(plan.key).kinds) == 1)):
        return []
    named = all(c.header and (c.meaning.named or not c.meaning.meanings) for c in top)
    quantities = {c.meaning.quantity for c in top} - {None}
    if not named or len(quantities) > 1 or len({c.header for c in top}) < len(top):
        return []
    # Rain, and Rain from the second sensor, are two measures of one thing.
    if quantities and len(top) < 5 and any(a.words < b.words for a in top for b in top):
        return []
    members = {c.index for c in top}
    if all(c.is_name for c in top):
        # A unit under one station's name does not make its neighbours something else.
        alike = (c for c in plan.free if c.is_name and not c.meaning.unit)
        members |= {c.index for c in alike if scores.get(c.index, 0) > 0}
    numbered = top[0].header.isdecimal() and sum(c.header.isdecimal() for c in plan.free) > 1
    if len(members) < 2 and not numbered:
        return []
    return [
        c
        for c in plan.free
        if c.index in members or (scores.get(c.index, 1) > 0 and is_like_a_station(c))
    ]


def _band_points(plan: Plan) -> int:
    if plan.band is None:
        return 0
    return points(ACROSS, plan.band, [plan.columns[i] for i in plan.values], plan.timing)


def _settled(origin: FileMetadata, plan: Plan) -> Plan:
    """The winning plan, with the dates that go with its values, and its flags."""
    timing = plan.timing
    if plan.wide and timing.when is None and not origin.options.across:
        refusals.refuse_rows_of_sites(plan)
    if len(plan.values) == 1 and "date" in timing.columns and origin.options.year_column is None:
        free = replace(plan, timing=Timing()).leading
        roles = time_columns(free, None, plan.columns[plan.values[0]])
        own = timing if roles == timing.columns else read_times(origin, roles, free)
        if own is not timing and own.times is not None and timing.times is not None:
            timing = replace(own, times=np.where(np.isnat(own.times), timing.times, own.times))
    flags = [c for _, c in ranked("flag", plan.free)]
    timing, step = _years_or_dates(origin, plan, timing)
    if plan.censoring:
        refusals.refuse_ranges_without_years(plan, step is not None or timing.when is None)
        if timing.times is not None:
            years = year_of(timing.times, origin.first_month, origin.named_by_end)
            timing = replace(timing, years=np.where(np.isnat(timing.times), NO_YEAR, years))
        if plan.values:
            plan = replace(plan, censoring=plan.censoring | {"value": plan.values[0]})
    elif timing.years is not None and timing.times is None:
        # A simulated record may run far into the future, a year for each row.
        first = 0 if count_up(timing.years[timing.years != NO_YEAR]) else _FIRST_YEAR
        plausible = (timing.years >= first) & (timing.years <= _LAST_YEAR + len(timing.years))
        timing = replace(timing, years=np.where(plausible, timing.years, NO_YEAR))
    return replace(plan, timing=timing, step=step, flags=flags)


def _years_or_dates(origin: FileMetadata, plan: Plan, timing: Timing) -> tuple[Timing, int | None]:
    """Decide whether the dates or the years rule, and find the step of a series."""
    if timing.times is None:
        return timing, None
    known = ~np.isnat(timing.times)
    rows = slice(None) if known.all() else known
    groups = names_in(plan.key).codes[rows].astype(np.int64) if plan.key else None
    step = time_step(timing.times[rows], groups) or origin.step
    other = timing.spelling.other if timing.spelling else None
    if other is not None:
        step = step or time_step(other[rows], groups)
    if step is None and plan.band is None and timing.years is not None:
        regrouped = timing.spelling is None and origin.options.year_start is not None
        # A column that is only the year of each date says nothing of which year a flood counts in.
        years = timing.years[rows]
        same = known.mean() > 0.8 and np.array_equal(year_of(timing.times[rows], 1), years)
        each = years if groups is None else years + groups * 10**6
        if not (regrouped or (same and len(np.unique(each)) < len(each))):
            return Timing(timing.columns, timing.years), None
    if other is not None:
        readings = [year_of(times[rows], origin.first_month) for times in (timing.times, other)]
        if step is not None or not np.array_equal(readings[0], readings[1]):
            raise refusals.ambiguous_dates(timing, other)
    return timing, step
