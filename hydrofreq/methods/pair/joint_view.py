"""The tables that describe both stations of a pair together, for the screen and for reports."""

from hydrofreq.core.digits import figure, number
from hydrofreq.core.messages import joined, say
from hydrofreq.fitting.bivariate.joint import EVENTS
from hydrofreq.fitting.names import describe_fit
from hydrofreq.methods.pair.result import JointFit, PairAnalysis
from hydrofreq.render.document import Block, Facts, Heading, Notes, Table
from hydrofreq.render.tables import describe_record, titled

_EVENT_TITLES = {"or": say("OR"), "kendall": say("Kendall"), "and": say("AND")}
_EVENTS_LEGEND = say(
    "OR: either value is exceeded. AND: both are, in one year. Kendall: the year's pair lies on a "
    "rarer OR contour."
)
_DEPENDENCE_TITLES = {"logistic": say("logistic"), "mixed": say("mixed")}


def pair_title(result: PairAnalysis) -> str:
    first, second = (analysis.station for analysis in result.stations)
    return say("{first} and {second}", first=first, second=second)


def record_facts(result: PairAnalysis) -> Facts:
    """What was read, and what of it was used."""
    used, count = result.stations[0].record, result.joint.n_common
    years = say(
        "the {count} in common, {first}-{last}",
        count=count,
        first=used.first_year,
        last=used.last_year,
    )
    if result.settings.all_years:
        years = say("all, with {count} in common", count=count)
    first, second = (joined([one.station, describe_record(one)], ": ") for one in result.records)
    return Facts([(say("First"), first), (say("Second"), second), (say("Years used"), years)])


def _p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {number(p, 2)}"


def dependence_facts(joint: JointFit, with_iteration: bool = True) -> Facts:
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
        independence = say("{p} (likelihood ratio)", p=_p_value(joint.independence_p))
    return Facts(
        [
            (say("Dependence"), strength),
            (say("Correlation"), correlation),
            *[(say("Iteration"), outcome)] * with_iteration,
            (say("Independence"), independence),
            (
                say("Fit of ranks"),
                say("{p} (Cramer-von Mises)", p=_p_value(joint.dependence_fit_p)),
            ),
        ]
    )


def _flow_blocks(result: PairAnalysis) -> list[Block]:
    def period(value: float | None) -> str:
        return say("never") if value is None else figure(value, 3)

    names = [analysis.station for analysis in result.stations]
    labels = [
        *(say("{station} alone", station=name) for name in names),
        *(_EVENT_TITLES[event] for event in EVENTS),
        *(say("{one}, given {other}", one=one, other=other) for one, other in (names, names[::-1])),
    ]
    titles = [
        say("{first} and {second}", first=number(one.flows[0], 8), second=number(one.flows[1], 8))
        for one in result.flows
    ]
    columns = [
        map(period, (*one.alone, *one.by_event.values(), *one.conditional)) for one in result.flows
    ]
    given = say("Given: counting only years when the other's value is exceeded.")
    notes = [joined([_EVENTS_LEGEND, given], " ")]
    if any(None in one.alone for one in result.flows):
        notes.append(
            say("never: beyond the fitted curve's bound, which is itself only an estimate.")
        )
    title, rows = (
        say("Return periods of given values, in years"),
        list(zip(labels, *columns, strict=True)),
    )
    table = Table([say("Event"), *titles], rows, "l" + "r" * len(titles), caption=title)
    return [Heading(title), table, Notes(notes)]


def _most_likely_blocks(result: PairAnalysis) -> list[Block]:
    titles = [joined([_EVENT_TITLES[event], side], " ") for event in EVENTS for side in "12"]
    rows = [
        [
            number(one.return_period),
            *(
                figure(value, record.digits)
                for pair in one.most_likely.values()
                for value, record in zip(pair, result.records, strict=True)
            ),
        ]
        for one in result.design
    ]
    names = [
        f"{side}: {one.station} ({one.unit})." if one.unit else f"{side}: {one.station}."
        for side, one in enumerate(result.records, 1)
    ]
    title = say("Most likely pair of values for each return period")
    return [
        Heading(title),
        Table([say("Return period"), *titles], rows, "r" * 7, caption=title),
        Notes([joined([*names, _EVENTS_LEGEND], " ")]),
    ]


def _confluence_blocks(result: PairAnalysis) -> list[Block]:
    rows = [
        [number(one.return_period), figure(one.confluence), figure(x.estimate + y.estimate)]
        for one, x, y in zip(
            result.design, *(fit.design_floods for fit in result.margins), strict=True
        )
    ]
    flood = titled(say("flood"), result.records[0].unit)
    columns = [say("Return period"), flood, say("Sum of the two design floods")]
    title = say("Flood below a confluence of the two rivers")
    caveat = say(
        "This takes each year's two peaks to coincide, which overstates the flood where they do "
        "not. It leaves out inflow below the gauges, and is meaningless if one gauge is upstream "
        "of the other."
    )
    return [Heading(title), Table(columns, rows, "rrr", caption=title), Notes([caveat])]


def joint_design_blocks(result: PairAnalysis) -> list[Block]:
    """What --flows and --joint add."""
    blocks = _flow_blocks(result) if result.flows else []
    if result.design:
        blocks += _most_likely_blocks(result)
    if any(one.confluence is not None for one in result.design):
        blocks += _confluence_blocks(result)
    caveat = say(
        "From the joint fit ({fit}), without limits: these figures are less sure than either "
        "station's own.",
        fit=describe_fit(result.margins[0]),
    )
    return [Notes([caveat]), *blocks] if blocks else []
