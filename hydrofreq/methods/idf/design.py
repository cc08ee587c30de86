"""From the curves to what is designed with: the table of depths, the equations and the storms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import Interval, design_floods
from hydrofreq.core.messages import say
from hydrofreq.core.windows import Duration
from hydrofreq.methods.idf import equations
from hydrofreq.methods.idf.curves import SeparateCurves, scaled
from hydrofreq.methods.idf.maxima import hours_of
from hydrofreq.methods.idf.ratios import USUAL_DURATIONS
from hydrofreq.methods.idf.result import DesignRainfall, IdfAnalysis
from hydrofreq.methods.idf.settings import USUAL_PERIODS, IdfSettings
from hydrofreq.methods.idf.storm import DesignStorm, block_depths, block_edges
from hydrofreq.methods.idf.warming import warming_factors


def with_design(result: IdfAnalysis) -> IdfAnalysis:
    result = replace(result, durations=tuple(_rainfall(result, one) for one in _shown(result)))
    return replace(_with_equations(result), storms=_storms(result))


def _allowances(hours: Array, settings: IdfSettings) -> Array:
    return (settings.factor or 1) * warming_factors(hours, settings.warming or 0)


def _shown(result: IdfAnalysis) -> Sequence[Duration]:
    settings, ratios, fitted = result.settings, result.ratios, result.maxima.durations
    if not settings.durations:
        usual = [one for one in USUAL_DURATIONS if ratios and ratios.shortest <= one < fitted[0]]
        return [*usual, *fitted]
    return [one for one in settings.durations if _has_curve(result, one)]


def _has_curve(result: IdfAnalysis, duration: Duration) -> bool:
    """Without the joint model, one that was not fitted, as for too few years, has none."""
    if result.settings.model == "joint" and not result.frequent:
        return True
    fitted = result.maxima.durations
    return duration in fitted or (result.ratios is not None and duration < fitted[0])


def rainfall_of_storms(result: IdfAnalysis, length: Duration) -> DesignRainfall:
    """The storms' whole depths. Those read between separate fits have no limits."""
    if _has_curve(result, length):
        shown = (one for one in result.durations if one.duration == length)
        return next(shown, None) or _rainfall(result, length)
    settings = result.settings
    totals = np.array([storm.depths.sum() for storm in result.storms])
    allowance = _allowances(hours_of([length]), settings).item() if settings.has_allowance else None
    depths = tuple(design_floods(settings.return_periods, totals))
    return DesignRainfall(length, 0, depths, None, allowance=allowance)


def _rainfall(result: IdfAnalysis, duration: Duration) -> DesignRainfall:
    maxima, settings, curves = result.maxima, result.settings, result.curves
    hours, fitted = hours_of([duration]), duration in maxima.durations
    row = maxima.durations.index(duration) if fitted else 0
    ratio = result.ratio(hours).item() if result.ratios and duration < maxima.durations[0] else None
    depths = [*result.frequent.events(row)] if result.frequent else []
    fit = None
    if not settings.annual_periods:
        interval = None if settings.interval == "none" else Interval("ranks", settings.level)
    elif isinstance(curves, SeparateCurves):
        fit = curves.fits[row]
        depths, interval = [*depths, *fit.design_floods], fit.interval
    else:
        curve = curves.at(maxima.hours[0] if ratio else hours.item())
        depths, interval = [*depths, *curve.floods(settings.annual_periods)], curves.interval
    return DesignRainfall(
        duration,
        maxima.counts[row] if fitted else 0,
        tuple(scaled(depth, ratio) if ratio else depth for depth in depths),
        interval,
        result.fixed_interval_factors[row] if fitted else 1.0,
        fit,
        ratio,
        _allowances(hours, settings).item() if settings.has_allowance else None,
    )


def _with_equations(result: IdfAnalysis) -> IdfAnalysis:
    """The exponent of T needs two periods."""
    hours, asked = hours_of(result.known_durations), result.settings.annual_periods
    periods = np.array(asked if len(asked) > 1 else sorted({*asked, *USUAL_PERIODS}))
    intensities = result.depths(hours, periods) / hours[:, None]
    if not asked or len(hours) < 2 or not (intensities > 0).all():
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


def _storm_step(result: IdfAnalysis, length: Duration) -> Duration:
    settings, known = result.settings, result.maxima.durations
    shortest = result.ratios.shortest if result.ratios else known[0]
    own = result.pattern and result.pattern.own_step(length)
    step = settings.storm_step or own or shortest
    needed = length if result.pattern else min(step, length)
    # Only the joint model has a slope to carry on with, and only a step that was named asks for it.
    extends = settings.model == "joint" and len(known) > 1 and not result.frequent
    if needed < shortest and not (extends and step <= length):
        raise OptionError(
            say(
                "the maxima say nothing of rain in under {shortest}; give [[--hour-ratio]] or "
                "[[--ratios]] for shorter durations, or a longer [[--storm]] and [[--storm-step]]",
                shortest=shortest,
            )
        )
    if length > known[-1] and not extends:
        raise OptionError(
            say(
                "these fits know nothing over {longest}; give a shorter [[--storm]], or longer "
                "[[--durations]]",
                longest=known[-1],
            )
        )
    return step


def _storms(result: IdfAnalysis) -> tuple[DesignStorm, ...]:
    settings = result.settings
    if settings.storm is None:
        return ()
    step = _storm_step(result, settings.storm)
    edges, shape = block_edges(settings.storm, step), result.pattern or settings.storm_shape

    def storm(period: float) -> DesignStorm:
        def plain(hours: Array) -> Array:
            return result.depths(hours, np.array([period]))[:, 0]

        def factored(hours: Array) -> Array:
            return plain(hours) * _allowances(hours, settings)

        curves = (plain, factored) if settings.has_allowance else (plain,)
        depths = (block_depths(curve, edges, shape, settings.storm_peak) for curve in curves)
        return DesignStorm(period, step, *depths)

    return tuple(map(storm, settings.return_periods))
