"""The sentences that say what a network is made of, how it works and how well it did."""

from __future__ import annotations

from hydrofreq.core.digits import number, percent
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.methods.network.result import NetworkSummary, Validation
from hydrofreq.presentation.view import Method

_FEW_EXCEEDANCES = 20

METHODS = (
    Method(
        say(
            "Each gauge's floods were summed up by their median, L-CV and L-skewness. Each of the "
            "three was predicted at every site from the other gauges, by a Gaussian process over "
            "place and catchment descriptors that allows for the length of each record and for "
            "the floods that gauges share."
        ),
        ["hosking1997", "rasmussen2006", "stedinger1985"],
    ),
    Method(
        say(
            "Those predictions are the prior in a Bayesian average of the generalised extreme-"
            "value, generalised logistic and lognormal distributions. A site's own floods update "
            "it, allowing for how wet or dry its years were at neighbours with longer records. "
            "With no record, the prior is the answer. The index flood is the median."
        ),
        ["hoeting1999", "kuczera1999", "matalas1964"],
    ),
)


def table_notes(level: float) -> list[str]:
    return [
        say(
            "{level} limits, which cover the choice of distribution and the network's own error.",
            level=percent(level),
        ),
        say("Expected probability: allows for the uncertainty of the curve itself."),
    ]


def network_lines(network: NetworkSummary) -> list[str]:
    lines = [
        say(
            "Lending: {gauges:,} gauges with {years:,} years in all; {placed:,} have a place.",
            gauges=network.gauges,
            years=network.station_years,
            placed=network.placed_gauges,
        ),
        say("Descriptors: {names}.", names=joined(network.descriptors))
        if network.descriptors
        else say("No descriptors are known; [[--sites]] gives them."),
    ]
    if network.unused_columns:
        lines.append(
            say(
                "Not used, as text, labels, or too few different values: {names}.",
                names=joined(network.unused_columns),
            )
        )
    return lines


def validation_lines(validation: Validation, level: float) -> list[str]:
    lines = []
    if hidden := validation.ungauged:
        lines.append(
            say_count(
                hidden.gauges,
                "As if ungauged, {count} gauge hidden: its median flood was found within a factor "
                "of {error:.2f}, and {within} fell within the {level} limits.",
                "As if ungauged, {count} gauges hidden in turn: their median floods typically "
                "erred by a factor of {error:.2f} (factorial standard error), and {within} fell "
                "within the {level} limits.",
                error=hidden.factorial_standard_error,
                within=percent(hidden.within_limits, 2),
                level=percent(level),
            )
        )
    if short := validation.short_records:
        lines.append(
            say(
                "Long records ({gauges}) cut to {years} years, and scored on {tests:,} other "
                "years: the {period}-year flood's quantile loss was {ratio:.2f} of that alone "
                "(under 1 is better). The expected-probability flood was passed in {above} of "
                "them, against {aim}.",
                gauges=short.gauges,
                years=short.years,
                tests=short.test_years,
                period=number(short.return_period),
                ratio=short.loss_ratio,
                above=percent(short.above_expected, 2),
                aim=percent(1 / short.return_period, 2),
            )
        )
        if short.test_years < _FEW_EXCEEDANCES * short.return_period:
            lines.append(
                say("So few years hold few such floods, and chance weighs on both figures.")
            )
    return lines
