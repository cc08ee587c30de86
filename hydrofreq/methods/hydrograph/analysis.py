"""Fit the flood volumes of several durations, and shape hydrographs that hold them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.calendars import real_times
from hydrofreq.core.digits import number, percent
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import whole_if_so
from hydrofreq.core.series import DatedSeries, on_regular_step
from hydrofreq.core.windows import DAY, HOUR, Duration
from hydrofreq.core.years import year_spans
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.records import FittedRecord, fit_records
from hydrofreq.methods.hydrograph import model
from hydrofreq.methods.hydrograph.result import Hydrograph, HydrographAnalysis, Target
from hydrofreq.methods.hydrograph.settings import HydrographSettings
from hydrofreq.readers.records.durations import warnings_by_duration
from hydrofreq.readers.records.reduction import reduce_again
from hydrofreq.readers.records.volumes import volume_scale

WARNING_CODES = {
    "volumes-missed": "A hydrograph's volume over some duration is more than 3% from its target.",
    "pattern-stretched": "Parts of the observed flood were scaled by very different factors.",
}

_USUAL_DAYS = (1, 3, 10)
_HOURS_OF_BLOCKS = (1, 2, 3, 6, 12)
_DAYS_OF_BLOCKS = (*range(1, 16), 20, 30, 45, 60, 90, 120, 180)
_BASE_FLOW_PERCENTILE = 5
_MOST_UNEVEN_SCALING = 3


def analyse_hydrograph(record: Record, settings: HydrographSettings) -> HydrographAnalysis:
    series = _flows_of(record)
    step = _step(record, series, settings)
    if step.seconds > series.step_seconds:
        record = replace(record, dated=on_regular_step(series, step.seconds))
    record = replace(record, quantity="flow")
    shown, durations = _durations(step, settings)
    fitted = dict(zip(durations, _fitted(record, durations, settings), strict=True))
    steps = np.array([one.seconds // step.seconds for one in durations])
    targets = tuple(
        replace(fitted[one], record=replace(fitted[one].record, dated=None), flood_curve=None)
        for one in shown
    )
    base_flow = max(0.0, float(np.percentile(series.values, _BASE_FLOW_PERCENTILE)))

    observed, start = None, None
    if settings.pattern is not None:
        observed, start = observed_flood(record, step, steps, settings.pattern)
    hydrographs = []
    for index in range(len(settings.return_periods)):
        means = np.array([_selected(one).design_floods[index].estimate for one in fitted.values()])
        volumes = model.attainable(steps, steps * means, base_flow)
        if observed is None:
            flows = model.alternating_blocks(steps, volumes, base_flow)
        else:
            flows = model.balanced(observed, steps, volumes)
        hydrographs.append(_hydrograph(flows, step, targets, index, settings.factor))

    of_fits = warnings_by_duration([(one, fitted[one].warnings) for one in shown])
    one_of_each_kind = {notice.code: notice for notice in reversed(of_fits)}
    if settings.return_periods == HydrographSettings.return_periods:
        one_of_each_kind.pop("extrapolation", None)  # the table marks it
    warnings = (*reversed(one_of_each_kind.values()), *_warnings(hydrographs, observed))
    return HydrographAnalysis(targets, tuple(hydrographs), settings, warnings, observed, start)


def _refusal(record: Record, problem: str) -> InputError:
    return InputError(joined([record.label, problem], ": "))


def _flows_of(record: Record) -> DatedSeries:
    if record.dated is None:
        problem = say(
            "a hydrograph needs daily or finer flows with their dates, and these are not such "
            "values; give the series that they came from"
        )
    elif record.quantity not in ("flow", None):
        problem = say(
            "a hydrograph is of flows, and these values are not; if they are, say "
            "[[--quantity flow]]. For a design storm, use [[hydrofreq idf]]"
        )
    else:
        return record.dated
    raise _refusal(record, problem)


def _step(record: Record, series: DatedSeries, settings: HydrographSettings) -> Duration:
    own = Duration(series.step_seconds)
    step = settings.step or own
    if step.seconds % own.seconds or DAY % step.seconds:
        problem = say(
            "the step {step} does not suit a record with a value every {own}; give a [[--step]] "
            "that is a multiple of that, and that divides a day",
            step=step,
            own=own,
        )
        raise _refusal(record, problem)
    for duration in (settings.length, *settings.durations):
        if duration.seconds % step.seconds:
            problem = say(
                "{duration} is not a whole number of steps of {step}; give {near}",
                duration=duration,
                step=step,
                near=Duration(-(-duration.seconds // step.seconds) * step.seconds),
            )
            raise _refusal(record, problem)
    return step


def _durations(
    step: Duration, settings: HydrographSettings
) -> tuple[list[Duration], list[Duration]]:
    """The targets, and all the durations to fit: blocks need the volume curve between targets."""

    def within(seconds: Sequence[int]) -> set[Duration]:
        usable = (one for one in seconds if one % step.seconds == 0)
        return {settings.length, *(one for one in map(Duration, usable) if one < settings.length)}

    given = [one.seconds for one in settings.durations]
    targets = within(given or [DAY * days for days in _USUAL_DAYS])
    if settings.pattern is not None:
        return sorted(targets), sorted(targets)
    targets.add(step)
    between = [HOUR * hours for hours in _HOURS_OF_BLOCKS] + [DAY * one for one in _DAYS_OF_BLOCKS]
    return sorted(targets), sorted(targets if given else targets | within(between))


def _fitted(
    record: Record, durations: Sequence[Duration], settings: HydrographSettings
) -> Iterator[FittedRecord]:
    records = [reduce_again(record, one, record.season) for one in durations]
    for duration, found in zip(durations, fit_records(records, settings.fitting), strict=True):
        if isinstance(found, FailedStation) or found.selected is None:
            raise InputError(joined([str(duration), found.reason or ""], ": "))
        if (first := found.selected.design_floods[0]).estimate <= 0:
            problem = say(
                "the {period}-year flow over {duration} is not above zero, so there is no flood "
                "to shape; give a longer return period with [[-T]]",
                period=number(first.return_period),
                duration=duration,
            )
            raise _refusal(record, problem)
        yield found


def _selected(fitted: FittedRecord) -> Fit:
    assert fitted.selected is not None
    return fitted.selected


def observed_flood(record: Record, step: Duration, steps: Integers, year: int) -> tuple[Array, str]:
    """The flows around that year's largest over the shortest duration, and when they start."""
    series = on_regular_step(_flows_of(record), step.seconds)
    years = {one.name: one for one in series.years(record.season) if len(one.seconds)}
    if year not in years:
        problem = say(
            "no flows of {year} are in use; give [[--pattern]] one of {years}",
            year=year,
            years=year_spans(years),
        )
        raise _refusal(record, problem)
    # A flood at the edge of its year runs on into the next.
    margin, own = int(steps[-1]), (years[year].end - years[year].begin) // step.seconds
    origin = years[year].begin - margin * step.seconds
    slots = (series.seconds - origin) // step.seconds
    near = (slots >= 0) & (slots < own + 2 * margin)
    flows = np.full(own + 2 * margin, np.nan)
    flows[slots[near]] = series.values[near]

    (peak,) = model.nested_windows(flows[margin:-margin], steps[:1])
    window = model.nested_windows(flows, steps, slice(peak.start + margin, peak.stop + margin))[-1]
    # The window with the most water often opens at the peak, and routing needs the rising limb.
    early = min(window.start, peak.start + margin - int(steps[-1] - steps[0]) // 3)
    if not np.isnan(flows[early : early + margin]).any():
        window = slice(early, early + margin)
    if np.isnan(flows[window]).any() or flows[window].max() <= 0:
        problem = say(
            "the largest flood of {year} has gaps around it, or no flow; give another year with "
            "[[--pattern]], or a shorter [[--length]]",
            year=year,
        )
        raise _refusal(record, problem)
    (start,) = real_times(np.array([origin + window.start * step.seconds]), series.calendar)
    return flows[window], str(start.astype("datetime64[m]")).removesuffix("T00:00")


def _hydrograph(
    flows: Array,
    step: Duration,
    fitted: Sequence[FittedRecord],
    index: int,
    factor: float | None,
) -> Hydrograph:
    targets = []
    for one in fitted:
        duration, scale = one.record.duration, volume_scale(one.record)
        flood = _selected(one).design_floods[index]
        assert duration is not None and scale is not None
        reached = float(model.largest_means(flows, np.array([duration.seconds // step.seconds]))[0])
        volumes = flood.estimate * scale.per_flow, reached * scale.per_flow
        targets.append(
            Target(duration, flood.estimate, flood.lower, flood.upper, reached, *volumes)
        )
    assert scale is not None
    whole = targets[-1]
    volume = whole.volume_reached
    lower, upper = (None if whole.missed else scale.of(end) for end in (whole.lower, whole.upper))
    return Hydrograph(
        whole_if_so(flood.return_period),
        whole_if_so(step.minutes),
        flows,
        float(flows.max()),
        volume,
        lower,
        upper,
        scale.unit,
        tuple(targets),
        None if factor is None else flows * factor,
        None if factor is None else volume * factor,
    )


def _warnings(hydrographs: Sequence[Hydrograph], observed: Array | None) -> Iterator[Notice]:
    misses = ((target, one) for one in hydrographs for target in one.targets)
    target, hydrograph = max(misses, key=lambda pair: abs(pair[0].difference))
    if target.missed:
        message = say(
            "The {period}-year hydrograph misses its volume over {duration} by {share}: the curves "
            "of the durations were fitted apart, and no one flood can meet them all. Use one "
            "family for all with [[--dist]], or fewer durations with [[--duration]].",
            period=number(hydrograph.return_period),
            duration=target.duration,
            share=percent(abs(target.difference), 2),
        )
        yield Notice("volumes-missed", message)
    if observed is None:
        return
    scaling = hydrographs[-1].flows[observed > 0] / observed[observed > 0]
    if scaling.max() > _MOST_UNEVEN_SCALING * scaling.min():
        message = say(
            "The observed flood was scaled by factors from {least} to {most}, so little of its "
            "shape is left. Give [[--pattern]] the year of a larger flood.",
            least=number(scaling.min(), 2),
            most=number(scaling.max(), 2),
        )
        yield Notice("pattern-stretched", message)
