"""The warnings that go with intensity-duration-frequency curves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.defaults import WIDE_LIMITS
from hydrofreq.core.digits import number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.windows import DAY, HOUR, Duration
from hydrofreq.fitting import record_warnings
from hydrofreq.methods.idf.curves import JointCurves
from hydrofreq.methods.idf.goodness_of_fit import departures
from hydrofreq.methods.idf.maxima import duration_name, duration_names, once_each
from hydrofreq.methods.idf.ratios import USUAL_DURATIONS
from hydrofreq.methods.idf.result import IdfAnalysis
from hydrofreq.methods.idf.settings import USUAL_PERIODS

WARNING_CODES = {
    "duration-left-out": "A duration has too few annual maxima to be fitted.",
    "fixed-interval": "A duration spans so few recording steps that its maxima are too low.",
    "duration-extrapolated": "A duration or a storm lies outside the durations that were fitted.",
    "borrowed-ratios": "Short durations come from ratios, whose error is not in the limits.",
    "step-unknown": "Ratios were applied to a table's 24-hour maxima, which may be daily readings.",
    "curves-cross": "Separate fits give a longer duration less rain, or more intense rain.",
    "duration-misfit": "The joint curves are clearly above or below one duration's maxima.",
    "zero-rain": "Some annual maxima of rain are zero, which may mark gaps.",
    "loose-equation": "The general equation is over 15% from a design intensity.",
    "doubtful-limits": "The joint model's limits are missing or very wide, or resamples failed.",
}

_FEW_STEPS = 3
_CLEAR_BIAS = 0.075
_STANDARD_ERRORS = 3
_LOOSE = 0.15
_MANY_FAILED = 0.02
# What `fit` says of one duration that is said once for all, or is not about the answer.
_NOT_PASSED_ON = (
    "short-record",
    "extrapolation",
    "fits-disagree",
    "trend",
    "break",
    "high-outlier",
)


def too_few_years(durations: Sequence[Duration]) -> Notice:
    return Notice(
        "duration-left-out",
        say(
            "Not fitted, having under {least} annual maxima: {durations}.",
            least=defaults.MIN_VALUES,
            durations=duration_names(durations),
        ),
    )


def about_idf(result: IdfAnalysis) -> Iterator[Notice]:
    maxima, curves = result.maxima, result.curves
    records = [maxima.record(row) for row in range(len(maxima.durations))]
    shortest = min(records, key=lambda record: record.n)
    periods = result.settings.annual_periods
    yield from record_warnings.about_record(shortest, () if periods == USUAL_PERIODS else periods)
    outliers = (
        [n for n in record_warnings.about_strays(one) if n.code == "high-outlier"]
        for one in records
    )
    yield from once_each(maxima.durations, outliers)
    yield from once_each(
        maxima.durations, (record_warnings.about_order([one])[0] for one in records)
    )
    yield from _about_steps(result)
    yield from _about_ratios(result)
    yield from _about_reach(result)
    yield from _about_frequent(result)
    if not periods:
        return
    if isinstance(curves, JointCurves):
        yield from _about_zeros(result)
        yield from list(_about_departures(result, curves)) or _about_means(result, curves)
        yield from _about_limits(result, curves)
    else:
        own = ([n for n in one.warnings if n.code not in _NOT_PASSED_ON] for one in curves.analyses)
        yield from once_each(maxima.durations, own)
        yield from _about_crossing(result)
    if result.equation and result.equation.largest_error > _LOOSE:
        yield Notice(
            "loose-equation",
            say(
                "The equation in T and d is up to {error} from the design intensities. Design "
                "from the table, or fit fewer durations and return periods.",
                error=percent(result.equation.largest_error, 2),
            ),
        )


def _about_steps(result: IdfAnalysis) -> Iterator[Notice]:
    step = result.maxima.step
    if step is None or result.corrected:
        return
    if few := [one for one in result.maxima.durations if one.seconds <= _FEW_STEPS * step.seconds]:
        yield Notice(
            "fixed-interval",
            say(
                "The gauge was read every {step}, so the maxima of {durations} miss part of the "
                "true ones, which are on average 14% higher for one step and 4% for three. "
                "[[--correct-fixed-interval]] allows for that.",
                step=duration_name(step),
                durations=duration_names(few),
            ),
        )


def _about_ratios(result: IdfAnalysis) -> Iterator[Notice]:
    if result.ratios is None:
        return
    anchor = result.maxima.durations[0]
    error = say(
        "At six recording gauges, borrowed ratios were up to 40% wrong either way at 10 minutes "
        "and 1 hour, and mostly too low at 10 minutes. Where the wettest days are long steady "
        "rain, the 1-hour depth was over 3 times too high. A local 1-hour ratio matters more than "
        "the method."
    )
    if anchor.seconds <= HOUR:
        error = say(
            "At six recording gauges, ratios from the true 1-hour depth were up to 25% wrong at 10 "
            "minutes, and mostly too low."
        )
    message = say(
        "Depths under {anchor} come from {ratios}, not from this gauge, and the limits do not "
        "allow for that. {error}",
        anchor=duration_name(anchor),
        ratios=result.ratios.title,
        error=error,
    )
    yield Notice("borrowed-ratios", message)
    if result.maxima.step is None and anchor.seconds == DAY:
        message = say(
            "The table's maxima were taken as those of any 24 hours. If the gauge was read once a "
            "day, every depth is about 12% too low; give [[--step 1d]]."
        )
        yield Notice("step-unknown", message)


def _about_reach(result: IdfAnalysis) -> Iterator[Notice]:
    fitted, settings = result.maxima.durations, result.settings
    # A pattern takes only the whole storm's depth from the curves.
    step = None if result.pattern else settings.storm_step
    asked = sorted({*settings.durations, *filter(None, [settings.storm, step])})
    short = [one for one in asked if one < fitted[0] and not result.ratios]
    if outside := short + [one for one in asked if one > fitted[-1]]:
        message = say(
            "The maxima run from {shortest} to {longest}. At {durations} the figures rest on "
            "the curves' form alone, and the limits do not allow for that.",
            shortest=duration_name(fitted[0]),
            longest=duration_name(fitted[-1]),
            durations=duration_names(outside),
        )
        if short and fitted[0] > USUAL_DURATIONS[0]:
            message = say(
                "{finding} They can be far too low: from one gauge's daily totals the 1-hour depth "
                "came out at 9 mm, where it is 29. Give [[--hour-ratio]] or [[--ratios]].",
                finding=message,
            )
        yield Notice("duration-extrapolated", message)


def _about_frequent(result: IdfAnalysis) -> Iterator[Notice]:
    count = len(result.settings.frequent_periods)
    if not (count and result.settings.annual_periods):
        return
    above = [
        one.duration
        for one in result.durations
        if one.depths[count - 1].estimate > one.depths[count].estimate
    ]
    if above:
        message = say(
            "At {durations}, a frequent depth from the partial duration series is above a rarer "
            "one from the annual maxima. The two are separate estimates; use the larger for the "
            "rarer storm.",
            durations=duration_names(above),
        )
        yield Notice("curves-cross", message)


def _about_zeros(result: IdfAnalysis) -> Iterator[Notice]:
    if zeros := int(np.count_nonzero(result.maxima.depths == 0)):
        yield Notice(
            "zero-rain",
            say(
                "Maxima of zero ({count} in all) were fitted as real, and distort the curves. If "
                "they mark gaps, leave them blank; if they are dry years, use "
                "[[--model separate]].",
                count=zeros,
            ),
        )


def _about_means(result: IdfAnalysis, curves: JointCurves) -> Iterator[Notice]:
    """Over its scale, every duration has the same mean. Each is set against its own years' mean
    over all durations, which takes out what wet and dry years do to them alike."""
    fit = curves.fit
    scaled = fit.intensities * np.exp(-fit.scaling.log_scale(fit.point[None], fit.scaling.hours)).T
    gaps = (scaled - np.nanmean(scaled, axis=0)) / np.nanmean(scaled)
    means = np.nanmean(gaps, axis=1)
    errors = np.nanstd(gaps, axis=1, ddof=1) / np.sqrt(result.maxima.counts)
    rows = np.flatnonzero(np.abs(means) > np.maximum(_CLEAR_BIAS, _STANDARD_ERRORS * errors))
    if rows.size:
        durations = result.maxima.durations
        listed = (joined([duration_name(durations[i]), f"({means[i]:+.0%})"], " ") for i in rows)
        yield Notice(
            "duration-misfit",
            say(
                "The maxima lie clearly above (+) or below (-) the joint curves at {durations}. "
                "Compare [[--model separate]], or fit a narrower range of [[--durations]].",
                durations=joined(listed),
            ),
        )


def _about_departures(result: IdfAnalysis, curves: JointCurves) -> Iterator[Notice]:
    periods, hours = result.settings.annual_periods, result.maxima.hours
    period = periods[headline(periods)]
    where, resamples = (hours, np.array([period], float)), curves.resamples
    limits = np.full((2, len(hours), 1), np.nan) if resamples is None else resamples.limits(*where)
    own, far = departures(curves.fit, period, limits[..., 0])
    own, joint = own * hours, curves.depths(*where)[:, 0]
    if rows := np.flatnonzero(far).tolist():
        listed = [
            say(
                "{duration} ({joint} against {own})",
                duration=duration_name(result.maxima.durations[row]),
                joint=number(joint[row], 3),
                own=number(own[row], 3),
            )
            for row in rows
        ]
        yield Notice(
            "duration-misfit",
            say(
                "The joint curves' {period}-year depth is far from what a duration's own maxima "
                "give, at {durations}. The limits do not allow for that. Compare "
                "[[--model separate]], or fit a narrower range of [[--durations]].",
                period=number(period),
                durations=joined(listed),
            ),
        )


def _about_limits(result: IdfAnalysis, curves: JointCurves) -> Iterator[Notice]:
    if (resamples := curves.resamples) is None:
        return
    if resamples.failed > _MANY_FAILED * resamples.drawn:
        yield Notice(
            "doubtful-limits",
            say(
                "{failed} of {resamples} resamples could not be fitted and are not in the limits.",
                failed=resamples.failed,
                resamples=resamples.drawn,
            ),
        )
    quoted = [one.depths[headline(result.settings.return_periods)] for one in result.durations]
    if any(None in depth for one in result.durations for depth in one.depths):
        message = say("Some limits could not be found: the record says too little about them.")
        yield Notice("doubtful-limits", message)
    elif (ratio := max((one.upper or 0) / one.estimate for one in quoted)) > WIDE_LIMITS:
        yield Notice(
            "doubtful-limits",
            say(
                "The upper limit at {period} years is up to {ratio} times the estimate, because "
                "the record cannot rule out a much heavier tail.",
                period=number(quoted[0].return_period),
                ratio=number(ratio, 2),
            ),
        )


def _about_crossing(result: IdfAnalysis) -> Iterator[Notice]:
    places = []
    for short, long in pairwise(result.durations):
        pairs = zip(short.design(), long.design(), strict=True)
        crossed = [
            number(one["return_period"])
            for one, other in pairs
            if other["depth"] < one["depth"] or other["intensity"] > one["intensity"]
        ]
        if crossed:
            places.append(
                say(
                    "{short} and {long} at T = {periods}",
                    short=duration_name(short.duration),
                    long=duration_name(long.duration),
                    periods=joined(crossed),
                )
            )
    if places:
        yield Notice(
            "curves-cross",
            say(
                "The curves cross, giving the longer duration less rain or more intense rain: "
                "{places}. Those of [[--model joint]] cannot.",
                places=joined(places, "; "),
            ),
        )
