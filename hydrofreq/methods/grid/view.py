"""A grid's summary, as the command and `print` show it."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from hydrofreq.core.digits import digits_for, figure, number, percent
from hydrofreq.core.floods import Interval, headline
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.steps import MONTH
from hydrofreq.core.terms import QUANTITIES
from hydrofreq.core.windows import DAY, HOUR, Duration
from hydrofreq.core.years import describe_year
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.names import describe_fit, describe_limits
from hydrofreq.methods.grid.field import Field
from hydrofreq.methods.grid.settings import GridSettings
from hydrofreq.methods.grid.status import STATUS_TITLES, CellTotals, Status
from hydrofreq.render.document import Block, Facts, Heading, Notes, Table, View, Warnings
from hydrofreq.render.tables import titled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from hydrofreq.methods.grid.result import CellsResult


def describe_method(settings: GridSettings) -> str:
    return describe_fit(Fit(settings.distribution, settings.method))


def describe_values(field: Field, minima: bool) -> str:
    """What was read, and how it was reduced, in a line."""
    values = say_count(field.steps, "{count} annual value", "{count:,} annual values")
    if field.reduction:
        step, count = field.reduction.step, field.steps
        readings = {
            MONTH: say("{count:,} monthly values", count=count),
            DAY: say("{count:,} daily values", count=count),
            HOUR: say("{count:,} hourly values", count=count),
        }.get(step) or say("{count:,} values, one every {step}", count=count, step=Duration(step))
        values = (
            say("annual minima of {readings}", readings=readings)
            if minima
            else say("annual maxima of {readings}", readings=readings)
        )
    parts: list[str] = [QUANTITIES[field.quantity], values] if field.quantity else [values]
    if field.first_year is not None:
        parts.append(f"{field.first_year}-{field.last_year}")
    parts.append(say("unit {unit}", unit=field.unit) if field.unit else say("unit not stated"))
    if field.duration:
        parts.append(
            say("moving sum over {duration}", duration=field.duration)
            if field.quantity == "rain"
            else say("moving mean over {duration}", duration=field.duration)
        )
    if field.season:
        parts.append(say("season {season}", season=field.season))
    elif field.reduction:
        parts.append(say("year: {definition}", definition=describe_year(field.year_start)))
    if field.calendar not in (None, "standard"):
        parts.append(say("calendar {name}", name=field.calendar))
    return joined(parts)


def describe_cells(totals: CellTotals) -> str:
    counts = [
        say("{status}: {count:,}", status=STATUS_TITLES[status], count=totals.statuses[status])
        for status in Status
        if totals.statuses[status] or status == Status.OK
    ]
    return say("{count:,} ({statuses})", count=totals.cells, statuses=joined(counts, "; "))


def facts(result: CellsResult) -> list[tuple[str, str]]:
    settings, lengths = result.settings, result.totals.lengths
    method = describe_method(settings)
    if not (settings.distributions or settings.methods or settings.select):
        method = say("{method} (the default; see [[--dist]] and [[--method]])", method=method)
    pairs: list[tuple[str, str]] = [
        (say("Values"), describe_values(result.field, settings.minima)),
        (say("Fit"), method),
        (say("Cells"), describe_cells(result.totals)),
    ]
    if lengths:
        span = "-".join(map(str, sorted({min(lengths), max(lengths)})))
        pairs.append((say("Years per cell"), span))
    return pairs


def range_table(result: CellsResult, caption: str | None = None) -> Table:
    rows, names = result.range_rows(), ("least", "mean", "greatest")
    digits = digits_for(row[name] for row in rows for name in names)
    titles = [
        titled(one, result.field.unit) for one in (say("Least"), say("Mean"), say("Greatest"))
    ]
    return Table(
        [say("Return period"), say("Annual chance"), *titles],
        [
            [number(row["return_period"]), percent(row["aep"])]
            + [figure(row[name], digits) for name in names]
            for row in rows
        ],
        "rrrrr",
        caption=caption,
        headline=headline(result.return_periods),
    )


def range_title(result: CellsResult) -> str:
    design = result.field.terms(result.settings.minima).design
    return say("{design}, across the cells", design=design)


def limit_notes(settings: GridSettings) -> list[str]:
    interval = None if settings.limits == "none" else Interval(settings.limits, settings.level)
    fit = Fit(settings.distribution, settings.method, interval=interval)
    return [say("Each cell has {limits}", limits=limits) for limits in describe_limits(fit)]


def _blocks(result: CellsResult) -> list[Block]:
    pairs = facts(result)
    if output := getattr(result, "output", None):
        pairs.append((say("Written to"), str(output)))
    return [
        Heading(result.field.name or say("Array"), 1),
        Facts(pairs),
        Heading(range_title(result)),
        range_table(result),
        Notes(limit_notes(result.settings)),
        Warnings(result.warnings),
    ]


def draw_map(result: CellsResult, axes: Axes) -> None:
    from hydrofreq.methods.grid.plots import draw

    position, field = headline(result.return_periods), result.field
    event = field.terms(result.settings.minima).event
    title = say(
        "{period}-year {event}: {method}",
        period=number(result.return_periods[position]),
        event=event,
        method=describe_method(result.settings),
    )
    window = [say("duration {duration}", duration=field.duration)] if field.duration else []
    window += [say("season {season}", season=field.season)] if field.season else []
    draw(axes, result._map(position), joined([title, *window], "; "), titled(event, field.unit))


def grid_view(result: CellsResult) -> View:
    return View(
        "grid",
        result.settings.to_dict(),
        result.to_dict,
        result.range_rows,
        partial(_blocks, result),
        result.warnings,
        draw_on=partial(draw_map, result) if result.totals.fitted else None,
    )
