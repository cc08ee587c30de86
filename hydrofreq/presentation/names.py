"""What limits, priors, parameters and durations are called, on the screen and in a report."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from hydrofreq.core.digits import number, percent
from hydrofreq.core.floods import Interval
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.record import Record
from hydrofreq.core.terms import capitalised
from hydrofreq.core.windows import DAY, HOUR, Duration
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.posterior.priors import FloodPrior, ShapePrior

RULE_TITLES = {
    "se": say("standard error of fit"),
    "aicc": say("AICc"),
    "ad": say("Anderson-Darling A2"),
}
AVERAGE_IN_FULL = say(
    "GEV: generalised extreme value. GLO: generalised logistic. LN3: three-parameter lognormal."
)
_INTERVAL_TITLES = {
    "pivotal": say("pivotal (by simulation)"),
    "profile": say("by profile likelihood"),
    "asymptotic": say("asymptotic (the upper one is too low in short records)"),
    "bootstrap": say("by studentised bootstrap (the upper one tends to be low)"),
    "posterior": say("from the posterior distribution"),
}
_PARAMETERS = {
    "loc": say("location"),
    "scale": say("scale"),
    "shape": say("shape"),
    "mean": say("mean"),
    "sd": say("standard deviation"),
    "skew": say("skew"),
    "meanlog": say("mean of logarithms"),
    "sdlog": say("standard deviation of logarithms"),
    "reference": say("reference value"),
    "weight": say("weight"),
    "l1": say("mean"),
    "l2": say("L-scale"),
    "t3": say("L-skewness"),
    "w_gev": say("weight of GEV"),
    "w_glo": say("weight of GLO"),
    "w_ln3": say("weight of LN3"),
    "gamma_scale": say("gamma scale"),
    "gamma_shape": say("gamma shape"),
    "weibull_scale": say("Weibull scale"),
    "weibull_shape": say("Weibull shape"),
    "lp3_mean": say("mean of log₁₀"),
    "lp3_sd": say("standard deviation of log₁₀"),
    "lp3_skew": say("skew of log₁₀"),
    "p_zero": say("share of zeros"),
}


def titled(what: str, unit: str | None) -> str:
    """A title with its unit: Flood (m3/s)."""
    return f"{capitalised(what)} ({unit})" if unit else capitalised(what)


def duration_in_words(duration: Duration) -> str:
    seconds = duration.seconds
    if seconds % DAY == 0:
        return say_count(seconds // DAY, "{count} day", "{count} days")
    if seconds % HOUR == 0:
        return say_count(seconds // HOUR, "{count} hour", "{count} hours")
    return say("{minutes:g} min", minutes=duration.minutes)


def season_note(record: Record) -> str | None:
    if record.season is None:
        return None
    return say(
        "Return periods are for the season from {season} alone: the rest of the year is not "
        "counted.",
        season=record.season.in_words,
    )


def _parameter(value: float, digits: int) -> str:
    # Shapes are of order one and poorly known: three digits are plenty.
    return number(value, 3 if abs(value) < 1 else digits)


def parameter_list(parameters: Mapping[str, float], digits: int = 4) -> str:
    return " ".join(f"{name}={_parameter(value, digits)}" for name, value in parameters.items())


def describe_parameters(parameters: Mapping[str, float], digits: int = 4) -> str:
    """In words, for a report."""
    return joined(
        say("{name} {value}", name=_PARAMETERS.get(name, name), value=_parameter(value, digits))
        for name, value in parameters.items()
    )


def describe_interval(interval: Interval) -> str:
    return say(
        "{level} limits, {kind}; they assume this distribution.",
        level=percent(interval.level),
        kind=_INTERVAL_TITLES.get(interval.method, interval.method),
    )


def describe_limits(fit: Fit) -> str | None:
    if fit.interval and fit.is_average:
        level = percent(fit.interval.level)
        return say("{level} limits; they cover the choice among the three families.", level=level)
    return describe_interval(fit.interval) if fit.interval else None


def describe_priors(fit: Fit, settings: FitSettings) -> Iterator[str]:
    """The priors that the user gave."""
    if fit.diagnostics is None:
        return
    given: list[tuple[str, ShapePrior | FloodPrior]] = [
        (_PARAMETERS[name], settings.shape_prior)
        for name in ("t3", "skew", "shape")
        if settings.shape_prior and name in fit.parameters
    ]
    for flood in settings.flood_priors:
        given.append((say("{period}-year value", period=number(flood.return_period)), flood))
    for what, prior in given:
        yield say(
            "Prior on the {what}: normal, with mean {mean} and standard deviation {sd}.",
            what=what,
            mean=number(prior.mean, 8),
            sd=number(prior.sd, 8),
        )
