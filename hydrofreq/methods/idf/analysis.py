"""From annual maxima by duration to design rainfall, equations and storms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.floods import Interval
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.record import FailedStation
from hydrofreq.core.windows import HOUR
from hydrofreq.methods.idf import equations, warnings
from hydrofreq.methods.idf.curves import JointCurves, SeparateCurves
from hydrofreq.methods.idf.maxima import RainMaxima, duration_name
from hydrofreq.methods.idf.model import fit_joint
from hydrofreq.methods.idf.reader import read_maxima
from hydrofreq.methods.idf.result import DesignRainfall, IdfAnalysis
from hydrofreq.methods.idf.settings import USUAL_PERIODS, IdfSettings
from hydrofreq.methods.idf.storm import DesignStorm, design_storms
from hydrofreq.methods.single.analysis import analyse_many
from hydrofreq.readers import ReadOptions

_DEFAULTS = IdfSettings()


def fixed_interval_factor(steps: Array) -> Array:
    """The true maximum over that of so many fixed steps, on average (Weiss, 1964)."""
    return steps / (steps - 1 / 8)


def analyse_idf(read: RainMaxima, settings: IdfSettings = _DEFAULTS) -> IdfAnalysis:
    observed, left_out = _usable(_chosen(read, settings), settings)
    factors = _factors(observed, settings)
    maxima = replace(observed, depths=observed.depths * factors[:, None])
    curves = _joint(maxima, settings) if settings.model == "joint" else _separate(maxima, settings)
    design = tuple(_design(maxima, curves, factors, settings))
    result = IdfAnalysis(settings, observed, maxima, curves, design)
    result = replace(_with_equations(result), storms=_storms(result))
    return replace(result, warnings=(*read.gauge.warnings, *left_out, *warnings.about_idf(result)))


def analyse_idf_file(
    path: str, names: Sequence[str], reading: ReadOptions, settings: IdfSettings = _DEFAULTS
) -> IdfAnalysis:
    """A rain series, a table by duration or a Canadian IDF file. `names` picks its station."""
    return analyse_idf(read_maxima(path, names, reading, settings), settings)


def _chosen(maxima: RainMaxima, settings: IdfSettings) -> RainMaxima:
    """The durations asked for; or all, where one is to be read off the curves between them."""
    absent = [one for one in settings.durations if one not in maxima.durations]
    if absent and (settings.model == "separate" or len(maxima.durations) < 2):
        raise InputError(
            say(
                "{place} has no maxima of {duration}, only of {known}; choose from those, or let "
                "[[--model joint]] interpolate between two or more",
                place=maxima.gauge.label,
                duration=absent[0],
                known=joined(map(str, maxima.durations)),
            )
        )
    if absent or not settings.durations:
        return maxima
    return maxima.only([maxima.durations.index(one) for one in settings.durations])


def _usable(maxima: RainMaxima, settings: IdfSettings) -> tuple[RainMaxima, list[Notice]]:
    counts, least = maxima.counts, defaults.MIN_VALUES
    rows = [row for row, count in enumerate(counts) if count >= least]
    if not rows:
        raise InputError(
            say(
                "{place}: no duration has {least} annual maxima, the fewest that can be fitted "
                "(the most is {most}); supply a longer record{advice}",
                place=maxima.gauge.label,
                least=least,
                most=max(counts),
                advice=_advice_on_gaps(maxima, settings),
            )
        )
    for row in rows:
        if np.nanmin(maxima.depths[row]) == (value := np.nanmax(maxima.depths[row])):
            raise InputError(
                say(
                    "{place}: every maximum of {duration} is {value:g}, so there is no spread to "
                    "fit; check them, or leave that duration out of [[--durations]]",
                    place=maxima.gauge.label,
                    duration=maxima.durations[row],
                    value=value,
                )
            )
    thin = [one for row, one in enumerate(maxima.durations) if row not in rows]
    return maxima.only(rows), [warnings.too_few_years(thin)] if thin else []


def _advice_on_gaps(maxima: RainMaxima, settings: IdfSettings) -> str:
    if settings.unlisted_dry or not any(one.year for one in maxima.gauge.omitted):
        return ""
    return say(
        ". Years were left out for gaps: lower [[--min-coverage]] to keep them, or give "
        "[[--unlisted-dry]] if the file lists only the steps with rain"
    )


def _factors(maxima: RainMaxima, settings: IdfSettings) -> Array:
    if not settings.correct_fixed_interval:
        return np.ones(len(maxima.durations))
    if maxima.step is None:
        raise OptionError(
            say(
                "[[--correct-fixed-interval]] needs the time between the gauge's readings, which "
                "a table does not tell; give it, as in [[--step 1h]]"
            )
        )
    return fixed_interval_factor(maxima.hours * HOUR / maxima.step.seconds)


def _joint(maxima: RainMaxima, settings: IdfSettings) -> JointCurves:
    fit = fit_joint(maxima.hours, maxima.intensities)
    if fit is None:
        raise InputError(
            say(
                "{place}: the joint model's likelihood has no maximum for these values; check "
                "them, or try [[--model separate]]",
                place=maxima.gauge.label,
            )
        )
    return JointCurves(fit, settings.request)


def _separate(maxima: RainMaxima, settings: IdfSettings) -> SeparateCurves:
    records = [maxima.record(row) for row in range(len(maxima.durations))]
    results, analyses = analyse_many(records, settings.each_duration), []
    for duration, result in zip(maxima.durations, results, strict=True):
        if isinstance(result, FailedStation) or result.selected is None:
            why = result.reason or next(fit.objection for fit in result.fits if fit.objection)  # type: ignore[union-attr]
            raise InputError(
                say(
                    "the maxima of {duration} have no usable fit ({why}); try another [[--dist]] "
                    "or [[--method]], or leave that duration out of [[--durations]]",
                    duration=duration_name(duration),
                    why=why,
                )
            )
        analyses.append(result)
    return SeparateCurves(maxima.hours, tuple(analyses))


def _design(
    maxima: RainMaxima, curves: JointCurves | SeparateCurves, factors: Array, settings: IdfSettings
) -> Iterator[DesignRainfall]:
    columns = zip(maxima.durations, maxima.counts, factors.tolist(), strict=True)
    if isinstance(curves, SeparateCurves):
        for (duration, n, factor), analysis in zip(columns, curves.analyses, strict=True):
            fit = analysis.selected
            assert fit is not None
            yield DesignRainfall(duration, n, fit.design_floods, fit.interval, factor, fit)
        return
    fitted, resamples = {duration: rest for duration, *rest in columns}, curves.resamples
    interval = None
    if resamples is not None:
        interval = Interval("bootstrap", settings.level, resamples.drawn, resamples.failed)
    for duration in settings.durations or maxima.durations:
        n, factor = fitted.get(duration, (0, 1.0))
        depths = curves.at(duration.seconds / HOUR).floods(settings.return_periods)
        yield DesignRainfall(duration, int(n), depths, interval, factor)


def _with_equations(result: IdfAnalysis) -> IdfAnalysis:
    """They are fitted over the durations that have maxima. The exponent of T needs two periods."""
    hours, asked = result.maxima.hours, result.settings.return_periods
    periods = np.array(asked if len(asked) > 1 else sorted({*asked, *USUAL_PERIODS}))
    intensities = result.curves.depths(hours, periods) / hours[:, None]
    if len(hours) < 2 or not (intensities > 0).all():
        return result
    design = points = equations.design_points(hours, periods, intensities)
    if result.settings.equation_from == "observations":
        points = equations.ranked_points(result.maxima)
    laws = tuple(
        equations.power_law(hours, period, column)
        for period, column in zip(periods.tolist(), intensities.T, strict=True)
        if period in asked
    )
    return replace(result, equation=equations.general_equation(points, design), power_laws=laws)


def _storms(result: IdfAnalysis) -> tuple[DesignStorm, ...]:
    settings, fitted = result.settings, result.maxima.durations
    if settings.storm is None:
        return ()
    step = settings.storm_step or fitted[0]
    within = fitted[0] <= step and settings.storm <= fitted[-1]
    if not within and (settings.model == "separate" or len(fitted) < 2):
        raise OptionError(
            say(
                "these fits know nothing under {shortest} or over {longest}; keep [[--storm]] and "
                "[[--storm-step]] between them",
                shortest=fitted[0],
                longest=fitted[-1],
            )
        )
    return design_storms(result.curves, np.array(settings.return_periods), settings.storm, step)
