"""From annual maxima by duration to design rainfall, equations and storms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.options import changed_among, refuse
from hydrofreq.core.record import FailedStation
from hydrofreq.core.windows import DAY, HOUR, Duration
from hydrofreq.fitting.records import fit_records
from hydrofreq.methods.idf import warnings
from hydrofreq.methods.idf.curves import JointCurves, SeparateCurves
from hydrofreq.methods.idf.design import with_design
from hydrofreq.methods.idf.frequent import frequent_rain
from hydrofreq.methods.idf.maxima import RainMaxima, duration_name
from hydrofreq.methods.idf.model import fit_joint
from hydrofreq.methods.idf.ratios import TITLES, Ratios, named_ratios
from hydrofreq.methods.idf.reader import read_maxima
from hydrofreq.methods.idf.result import IdfAnalysis
from hydrofreq.methods.idf.settings import IdfSettings
from hydrofreq.methods.idf.storm import SHAPES
from hydrofreq.methods.idf.user_tables import read_pattern, read_ratios
from hydrofreq.readers import ReadOptions

_DEFAULTS = IdfSettings()


def fixed_interval_factor(steps: Array) -> Array:
    """The true maximum over that of so many fixed steps, on average (Weiss, 1964)."""
    return steps / (steps - 1 / 8)


def analyse_idf(read: RainMaxima, settings: IdfSettings = _DEFAULTS) -> IdfAnalysis:
    observed, left_out = _usable(_chosen(read, settings), settings)
    ratios = _ratios(observed, settings)
    factors = _fixed_interval_factors(observed, settings, ratios)
    maxima = replace(observed, depths=observed.depths * factors[:, None])
    frequent = frequent_rain(maxima, factors, settings)
    curves = _joint(maxima, settings) if settings.model == "joint" else _separate(maxima, settings)
    pattern = None if settings.storm_shape in SHAPES else read_pattern(settings.storm_shape)
    result = IdfAnalysis(
        settings,
        observed,
        maxima,
        curves,
        (),
        fixed_interval_factors=tuple(factors.tolist()),
        ratios=ratios,
        pattern=pattern,
        frequent=frequent,
    )
    result = with_design(result)
    return replace(result, warnings=(*read.gauge.warnings, *left_out, *warnings.about_idf(result)))


def read_and_analyse(
    data: Any, names: Sequence[str], reading: ReadOptions, settings: IdfSettings = _DEFAULTS
) -> IdfAnalysis:
    """A rain series, a table by duration or a Canadian IDF file. `names` picks its station."""
    maxima = read_maxima(data, names, replace(reading, values=settings.values), settings)
    if settings.values == "running-total" and maxima.series is None:
        refuse(["--values"], say("the table holds annual maxima"))
    return analyse_idf(maxima, settings)


def _chosen(maxima: RainMaxima, settings: IdfSettings) -> RainMaxima:
    """The durations asked for; or all, where one is to be read off the curves between them."""
    asked, shortest = settings.durations, maxima.durations[0]
    if settings.ratios:
        # Ratios start from the shortest duration, whose fit the rain of several days would bend.
        longest = Duration(DAY) if (settings.storm or shortest).seconds <= DAY else None
        usual = [one for one in maxima.durations if longest is None or one <= longest]
        asked = (shortest, *(one for one in asked or usual if one > shortest))
    absent = [one for one in asked if one not in maxima.durations]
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
    if absent or not asked:
        return maxima
    return maxima.only([maxima.durations.index(one) for one in asked])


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


def _ratios(maxima: RainMaxima, settings: IdfSettings) -> Ratios | None:
    name, anchor = settings.ratios, maxima.durations[0]
    if name is None:
        return None
    if anchor.seconds > DAY:
        raise InputError(
            say(
                "ratios start from the rain of 24 hours or less, and the shortest duration of "
                "{place} is {shortest}; supply daily or finer rain",
                place=maxima.gauge.label,
                shortest=anchor,
            )
        )
    hourly = anchor.seconds <= HOUR
    if hourly and name not in ("chen", "temez"):
        refuse(
            changed_among(settings, ("--hour-ratio",)),
            say("the gauge gives the 1-hour rain; [[--ratios bell]] alone goes below it"),
        )
    if name in TITLES:
        ratios = named_ratios(name, settings.hour_ratio, hourly)
    else:
        ratios = read_ratios(name, settings.hour_ratio)
    asked = [*settings.durations, *filter(None, [settings.storm_step, settings.storm])]
    if min(asked, default=anchor) < min(ratios.shortest, anchor):
        raise OptionError(
            say(
                "the ratios begin at {shortest}; ask for no duration or [[--storm-step]] under "
                "that",
                shortest=ratios.shortest,
            )
        )
    if ratios.shortest >= anchor or (settings.durations and min(asked) >= anchor):
        refuse(["--ratios"], say("no duration under {shortest} is given by them", shortest=anchor))
    return ratios


def _fixed_interval_factors(
    maxima: RainMaxima, settings: IdfSettings, ratios: Ratios | None
) -> Array:
    """Ratios are between true maxima, so they call for the correction too. It is made only here."""
    if settings.correct_fixed_interval and maxima.step is None:
        raise OptionError(
            say(
                "[[--correct-fixed-interval]] needs the time between the gauge's readings, which "
                "a table does not tell; give it, as in [[--step 1h]]"
            )
        )
    if maxima.step is None or not (settings.correct_fixed_interval or ratios):
        return np.ones(len(maxima.durations))
    factors = fixed_interval_factor(maxima.hours * HOUR / maxima.step.seconds)
    if ratios and maxima.step.seconds == DAY:
        factors[0] = ratios.day_factor
    return factors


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
    results, analyses = fit_records(records, settings.each_duration), []
    for duration, result in zip(maxima.durations, results, strict=True):
        if isinstance(result, FailedStation) or result.selected is None:
            fits = () if isinstance(result, FailedStation) else result.fits
            why = next((fit.objection for fit in fits if fit.objection), result.reason)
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
