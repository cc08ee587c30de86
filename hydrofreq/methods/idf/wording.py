"""How the design rainfall was found, in the words of a report's appendix."""

from collections.abc import Iterator

from hydrofreq.core.digits import percent
from hydrofreq.core.messages import say
from hydrofreq.methods.idf.maxima import duration_name
from hydrofreq.methods.idf.ratios import Ratios
from hydrofreq.methods.idf.result import IdfAnalysis
from hydrofreq.presentation.answer import sentences
from hydrofreq.presentation.frequent import METHOD_OF_FREQUENT
from hydrofreq.presentation.view import Method

_MODELS = {
    "joint": Method(
        say(
            "The annual maximum intensities of all durations are fitted together, by maximum "
            "likelihood, with a generalised extreme-value distribution whose scale falls with "
            "duration (Koutsoyiannis and others, 1998). Its curves cannot cross. One storm often "
            "gives a year's maxima at several durations, so the confidence limits come from "
            "resampling whole years (Efron and Tibshirani, 1993)."
        ),
        ["koutsoyiannis1998", "efron1993"],
    ),
    "separate": Method(
        say(
            "The annual maximum rainfall of each duration is fitted on its own. Nothing ties one "
            "duration's curve to the next, so they are checked for crossing."
        )
    ),
}
_STORMS = {
    "blocks": Method(
        say(
            "The design storm is built by alternating blocks (Chow and others, 1988): it holds the "
            "design depth of every shorter duration round its peak."
        ),
        ["chow1988"],
    ),
    "chicago": Method(
        say(
            "The design storm is a Chicago storm (Keifer and Chu, 1957): it holds the design depth "
            "of every shorter duration round its peak."
        ),
        ["keifer1957"],
    ),
}
_ONE_DURATION = Method(
    say(
        "The annual maxima are fitted with a generalised extreme-value distribution, by maximum "
        "likelihood. The confidence limits come from resampling the years (Efron and Tibshirani, "
        "1993)."
    ),
    ["efron1993"],
)
_PATTERN = say(
    "The design storm shares out the design depth of its whole length by a given pattern. Its "
    "shorter bursts may be above or below their own design depths."
)
_CORRECTION = say(
    "A gauge that is read at fixed times splits the heaviest rain between readings. The maxima "
    "were raised to allow for that, by n/(n - 1/8) for a duration of n readings (Weiss, 1964)."
)
_DAY_FACTOR = say("For one day, the factor is the one that goes with the ratios.")
_WARMING = say(
    "Rain is raised for each degree of global warming by 15% up to 1 hour, falling to 8% from 24 "
    "hours, compounded (Australian Rainfall and Runoff, version 4.2). These rates were drawn up "
    "for Australia."
)


def describe_ratios(ratios: Ratios) -> str:
    if ratios.hour_ratio is None:
        return ratios.title
    return say(
        "{ratios}, with a 1-hour depth of {share} of the 24-hour one",
        ratios=ratios.title,
        share=percent(ratios.hour_ratio),
    )


def methods(result: IdfAnalysis) -> Iterator[Method]:
    settings = result.settings
    if settings.annual_periods:
        alone = settings.model == "joint" and len(result.maxima.durations) == 1
        yield _ONE_DURATION if alone else _MODELS[settings.model]
    if result.frequent:
        yield METHOD_OF_FREQUENT
    if result.corrected:
        daily = result.ratios and result.fixed_interval_factors[0] == result.ratios.day_factor
        yield Method(sentences(_CORRECTION, _DAY_FACTOR if daily else None), ["weiss1964"])
    if result.ratios:
        text = say(
            "Rain of under {anchor} was not measured. It is a share of the design depth of "
            "that duration, the same at every return period, by {ratios}.",
            anchor=duration_name(result.maxima.durations[0]),
            ratios=describe_ratios(result.ratios),
        )
        cited = {"bell": ["bell1969"], "chen": ["chen1983"]}
        yield Method(text, cited.get(settings.ratios or "", ()))
    if settings.warming:
        yield Method(_WARMING)
    if result.storms:
        yield Method(_PATTERN) if result.pattern else _STORMS[settings.storm_shape]
