"""A pair, as a report tells it.

On common years alone it answers only how the stations go together. A station's design values
come from its whole record, and a second set from part of it would only confuse a reader.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.digits import figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say
from hydrofreq.core.terms import terms_of
from hydrofreq.fitting.names import describe_fit
from hydrofreq.methods.pair import joint_view
from hydrofreq.methods.pair.plots import draw_contours
from hydrofreq.methods.pair.result import PairAnalysis
from hydrofreq.methods.pair.view import describe_gains, shared_terms
from hydrofreq.methods.single.plots import draw_frequency
from hydrofreq.methods.single.result import Analysis
from hydrofreq.methods.single.view import design_table
from hydrofreq.render.document import Block, Facts, Notes, Plot, Section, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Warnings about a station's own design values, which a section on common years does not give.
_OF_DESIGN_VALUES = {"years-unused", "fits-disagree", "wide-limits", "limits-missing"}
_LONGEST_QUOTED = 1_000_000


def _chances(result: PairAnalysis, period: float) -> tuple[float, float]:
    """The annual chances that either station, and that both, pass their value of this period."""
    distribution = result.joint.distribution
    first, second = (np.asarray(margin.isf(1 / period)) for margin in distribution.margins)
    either, both = (float(distribution.chance(event, first, second)) for event in ("or", "and"))
    return either, both


def _coincidence_table(result: PairAnalysis) -> Table:
    rows = []
    for period in result.settings.return_periods:
        either, both = _chances(result, period)
        periods = [figure(1 / either, 3), figure(1 / both, 3)]
        if both < 1 / _LONGEST_QUOTED:
            periods[1] = say("over {least}", least=number(_LONGEST_QUOTED))
        rows.append([number(period), *periods, percent(both * period, 2)])
    columns = [
        say("Return period at each"),
        say("At either station"),
        say("At both in one year"),
        say("Chance at one, given the other"),
    ]
    caption = say(
        "How often {stations} pass their own design values, as return periods in years",
        stations=joint_view.pair_title(result),
    )
    return Table(columns, rows, "rrrr", caption=caption)


def _coincidence(result: PairAnalysis) -> str:
    period = result.settings.return_periods[headline(result.settings.return_periods)]
    return say(
        "In a year when {first} passes its {period}-year {event}, the chance that {second} does "
        "too is about {chance}, judging by the {years} years that they have in common.",
        first=result.stations[0].station,
        second=result.stations[1].station,
        period=number(period),
        event=shared_terms(result).event,
        chance=percent(_chances(result, period)[1] * period, 2),
        years=result.joint.n_common,
    )


def _joint_floods(result: PairAnalysis) -> str:
    shown = headline(result.settings.return_periods)

    def at(analysis: Analysis) -> str:
        record = analysis.record
        assert analysis.selected is not None
        flood = analysis.selected.design_floods[shown]
        estimate, lower, upper = (figure(value, record.digits) for value in flood[1:])
        estimate = f"{estimate} {record.unit}" if record.unit else estimate
        text = say("{estimate} at {station}", estimate=estimate, station=record.station)
        if flood.lower is None or flood.upper is None:
            return text
        return say(
            "{text} ({level} limits {lower} to {upper})",
            text=text,
            level=percent(result.settings.level),
            lower=lower,
            upper=upper,
        )

    return say(
        "From both records together, the {period}-year {event} is {first} and {second}.",
        period=number(result.settings.return_periods[shown]),
        event=shared_terms(result).event,
        first=at(result.stations[0]),
        second=at(result.stations[1]),
    )


def _station_blocks(analysis: Analysis) -> list[Block]:
    assert analysis.selected is not None
    caption = say(
        "{design} at {station}: {fit}",
        design=terms_of(analysis.record).design,
        station=analysis.station,
        fit=describe_fit(analysis.selected),
    )
    legend = say("The record and the frequency curve at {station}", station=analysis.station)
    return [
        design_table(analysis, analysis.selected, caption),
        Plot(lambda page: draw_frequency(page.subplots(), analysis), legend),
    ]


def _contours(result: PairAnalysis) -> Plot:
    def draw(page: Figure) -> None:
        page.set_size_inches(9, 3.9)
        either, both = page.subplots(1, 2)
        draw_contours(either, result, "or")
        draw_contours(both, result, "and", legend=False)

    return Plot(draw, say("The years in common, under contours of the joint return period"))


def _method(result: PairAnalysis) -> str:
    sentences = [
        say(
            "The two stations were described by one bivariate extreme-value distribution "
            "(Domínguez Esquivel, 1995; Coles, 2001): {fit}. It gives each station a frequency "
            "curve, and has one more parameter for how strongly their extremes go together.",
            fit=describe_fit(result.margins[0]),
        ),
        say("The years that only one station has were used too, so that each informs the other.")
        if result.settings.all_years
        else say("It was fitted to the years that both stations have."),
    ]
    return joined(sentences, " ")


def pair_section(result: PairAnalysis) -> Section:
    answer, warnings = _coincidence(result), result.warnings
    lead: list[Block] = [_coincidence_table(result), _contours(result)]
    evidence: list[Block] = [
        Facts(joint_view.record_facts(result).pairs[2:]),
        joint_view.dependence_facts(result.joint, with_iteration=False),
    ]
    if result.settings.all_years and all(one.selected for one in result.stations):
        answer, evidence = _joint_floods(result), [*evidence, *lead]
        lead = [block for one in result.stations for block in _station_blocks(one)]
        lead.append(Notes(describe_gains(result)))
    else:
        warnings = tuple(one for one in warnings if one.code not in _OF_DESIGN_VALUES)
    return Section(
        say("{stations} together", stations=joint_view.pair_title(result)),
        answer,
        [*lead, *joint_view.joint_design_blocks(result)],
        evidence,
        warnings,
        [_method(result)],
        ["dominguez1995", "coles2001"],
    )
