"""The tables that describe both stations of a pair together, for the screen and for reports."""

import math
from collections.abc import Iterator

from hydrofreq.core.digits import figure, number, p_statement
from hydrofreq.core.messages import joined, say
from hydrofreq.core.rows import Row
from hydrofreq.core.terms import capitalised
from hydrofreq.fitting.bivariate.joint import EVENTS
from hydrofreq.methods.pair.result import JointFit, PairAnalysis
from hydrofreq.presentation.design import RETURN_PERIOD, quoted_period
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.render.document import Notes

_EVENT_TITLES = {"or": say("OR"), "kendall": say("Kendall"), "and": say("AND")}
_EVENTS_LEGEND = say(
    "OR: either value is exceeded. AND: both are, in one year. Kendall: the year's pair lies on a "
    "rarer OR contour."
)
_DEPENDENCE_TITLES = {"logistic": say("logistic"), "mixed": say("mixed")}


def dependence_facts(joint: JointFit, in_report: bool) -> list[tuple[str, str]]:
    dependence = joint.distribution.dependence
    strength = say(
        "{model}, {symbol} = {value} ({least} is independence)",
        model=_DEPENDENCE_TITLES[joint.dependence],
        symbol=dependence.symbol,
        value=figure(joint.m),
        least=number(dependence.nodes[0]),
    )
    correlation = say(
        "{correlation:.3f}; Kendall's tau {tau:.2f}, and {fitted:.2f} in the model",
        correlation=joint.correlation,
        tau=joint.kendall_tau,
        fitted=joint.fitted_tau,
    )
    outcome = say("converged, log-likelihood {value}", value=figure(joint.log_likelihood, 5))
    if joint.zmin is not None:
        outcome = joined([outcome, f"ZMIN {number(joint.zmin)}"])
    independence = say("not tested, as a fit by likelihood failed")
    if joint.independence_p is not None:
        independence = say("{p} (likelihood ratio)", p=p_statement(joint.independence_p))
    return [
        (say("Dependence"), strength),
        (say("Correlation"), correlation),
        *([] if in_report else [(say("Iteration"), outcome)]),
        (say("Independence"), independence),
        (say("Fit of ranks"), say("{p} (Cramer-von Mises)", p=p_statement(joint.dependence_fit_p))),
    ]


def coincidence_table(result: PairAnalysis, stations: str) -> Table:
    rows = [
        one._asdict()
        | {
            "either": 1 / one.either,
            "both": quoted_period(1 / one.both if one.both > 0 else math.inf),
            "conditional": one.conditional,
        }
        for one in result.coincidences
    ]
    columns = [
        Column("return_period", say("Return period at each"), Kind.GIVEN),
        Column("either", say("At either station"), Kind.PERIOD),
        Column("both", say("At both in one year"), Kind.PERIOD),
        Column("conditional", say("Chance at one, given the other"), Kind.PROBABILITY, digits=2),
    ]
    title = say(
        "How often {stations} pass their own design values, as return periods in years",
        stations=stations,
    )
    return Table(columns, rows, title)


def _flow_table(result: PairAnalysis) -> Table:
    names = [analysis.station for analysis in result.stations]
    labels = [
        *(say("{station} alone", station=name) for name in names),
        *(_EVENT_TITLES[event] for event in EVENTS),
        *(say("{one}, given {other}", one=one, other=other) for one, other in (names, names[::-1])),
    ]
    rows: list[Row] = [{"event": label} for label in labels]
    columns = [Column("event", say("Event"))]
    for index, one in enumerate(result.flows):
        title = say(
            "{first} and {second}", first=number(one.flows[0], 8), second=number(one.flows[1], 8)
        )
        columns.append(Column(str(index), title, Kind.PERIOD, absent=say("never")))
        for row, period in zip(
            rows, (*one.alone, *one.by_event.values(), *one.conditional), strict=True
        ):
            row[str(index)] = quoted_period(period)
    given = say("Given: counting only years when the other's value is exceeded.")
    notes = [joined([_EVENTS_LEGEND, given], " ")]
    if any(None in one.alone for one in result.flows):
        notes.append(
            say("never: beyond the fitted curve's bound, which is itself only an estimate.")
        )
    return Table(columns, rows, say("Return periods of given values, in years"), notes)


def _most_likely_table(result: PairAnalysis) -> Table:
    sides = list(enumerate(result.records, 1))
    columns = [
        Column(
            f"{event}{side}",
            joined([_EVENT_TITLES[event], str(side)], " "),
            Kind.VALUE,
            digits=record.digits,
        )
        for event in EVENTS
        for side, record in sides
    ]
    rows = [
        {"return_period": one.return_period}
        | {
            f"{event}{side}": one.most_likely[event][side - 1]
            for event in EVENTS
            for side, _ in sides
        }
        for one in result.design
    ]
    names = [
        f"{side}: {one.station} ({one.unit})." if one.unit else f"{side}: {one.station}."
        for side, one in sides
    ]
    title = say("Most likely pair of values for each return period")
    return Table([RETURN_PERIOD, *columns], rows, title, [joined([*names, _EVENTS_LEGEND], " ")])


def _confluence_table(result: PairAnalysis) -> Table:
    floods = (fit.design_floods for fit in result.margins)
    rows = [
        vars(one) | {"sum": x.estimate + y.estimate}
        for one, x, y in zip(result.design, *floods, strict=True)
    ]
    columns = [
        RETURN_PERIOD,
        Column("confluence", capitalised(say("flood")), Kind.VALUE, unit=result.records[0].unit),
        Column("sum", say("Sum of the two design floods"), Kind.VALUE),
    ]
    caveat = say(
        "This takes each year's two peaks to coincide, which overstates the flood where they do "
        "not. It leaves out inflow below the gauges, and is meaningless if one gauge is upstream "
        "of the other."
    )
    return Table(columns, rows, say("Flood below a confluence of the two rivers"), [caveat])


def joint_design_parts(result: PairAnalysis) -> Iterator[Part]:
    """What --flows and --joint add."""
    if result.flows:
        yield _flow_table(result)
    if result.design:
        yield _most_likely_table(result)
    if any(one.confluence is not None for one in result.design):
        yield _confluence_table(result)
    if result.flows or result.design:
        caveat = say(
            "From the joint fit ({fit}), without limits: these figures are less sure than either "
            "station's own.",
            fit=result.margins[0].title,
        )
        yield Notes([caveat])
