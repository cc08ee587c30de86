"""A pair's analysis, as `pair` prints it and as reports reuse it."""

from hydrofreq.core.digits import figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.methods.pair.model.joint import EVENTS
from hydrofreq.methods.pair.plots import EVENT_TITLES, draw_pair
from hydrofreq.methods.pair.result import JointFit, PairAnalysis
from hydrofreq.methods.single.result import Fit
from hydrofreq.methods.single.view import comparison_blocks, describe_fit, design_blocks
from hydrofreq.render.document import Block, Facts, Heading, Notes, Table, View, Warnings
from hydrofreq.render.tables import describe_interval, describe_record, parameter_list

_EVENTS_LEGEND = (
    "OR: either flow is exceeded. AND: both are, in one year. Kendall: the year's pair lies on a "
    "rarer OR contour."
)
_PROFILE_NOTE = "The joint fit's limits are by profile likelihood: the upper runs a little low."


def pair_title(result: PairAnalysis) -> str:
    return " and ".join(analysis.station for analysis in result.stations)


def record_facts(result: PairAnalysis) -> Facts:
    """What was read, and what of it was used."""
    used, years = result.stations[0].record, f"{result.joint.n_common} in common"
    if result.settings.all_years:
        years = f"all, with {years}"
    else:
        years = f"the {years}, {used.first_year}-{used.last_year}"
    lines = [f"{record.station}: {describe_record(record)}" for record in result.records]
    return Facts([("First", lines[0]), ("Second", lines[1]), ("Years used", years)])


def _shown(result: PairAnalysis, side: int) -> list[Fit]:
    """The selected fit, and the one to weigh it against."""
    fits = [result.stations[side].selected, result.margins[side]]
    fits += [gain.alone for gain in result.gains[side : side + 1]]
    return list({fit.name: fit for fit in fits if fit and fit.reason is None}.values())


def _role(result: PairAnalysis, fit: Fit) -> str:
    return "with neighbour" if fit.distribution == result.joint.model else "alone"


def answer_blocks(result: PairAnalysis) -> list[Block]:
    """One flood for each station, with and without its neighbour."""
    settings = result.settings
    shown, limited = headline(settings.return_periods), settings.interval != "none"
    rows = []
    for side, analysis in enumerate(result.stations):
        for place, fit in enumerate(_shown(result, side)):
            role = "selected" if fit is analysis.selected else "joint"
            flood = fit.design_floods[shown][1 : 4 if limited else 2]
            row = ["" if place else analysis.station, fit.name, *map(figure, flood)]
            row.append(analysis.record.unit or "")
            rows.append([*row, _role(result, fit) if result.gains else role])
    numbers = ["Flood", "Lower", "Upper"] if limited else ["Flood"]
    limits = f", with {percent(settings.level)} limits" if limited else ""
    notes = _worth(result)
    if any(fit.interval and fit.interval.method == "profile" for fit in result.margins):
        notes.append(_PROFILE_NOTE)
    return [
        Heading(f"The {number(settings.return_periods[shown])}-year flood{limits}"),
        Table(["Station", "Fit", *numbers, "Unit", "Role"], rows, f"ll{'r' * len(numbers)}ll"),
        Notes(notes),
    ]


def _worth(result: PairAnalysis) -> list[str]:
    if not result.gains:
        return ["On common years alone, a neighbour adds almost nothing to a station's own fit."]
    lines = []
    for analysis, gain in zip(result.stations, result.gains, strict=True):
        worth = "the years gained cannot be estimated, as a fitted tail is too short"
        if gain.years_gained is not None:
            worth = (
                f"with its neighbour, its {analysis.record.n} years are worth about "
                f"{gain.equivalent_years:.0f} ({gain.years_gained:.0f} gained)"
            )
        lines.append(f"{analysis.station}: {worth}.")
    return [*lines, "Years gained are large-sample figures, and run high for short records."]


def _p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {number(p, 2)}"


def _dependence_facts(joint: JointFit) -> Facts:
    dependence = joint.distribution.dependence
    ends = f"{number(dependence.nodes[0])} is independence"
    outcome = f"converged, log-likelihood {figure(joint.log_likelihood, 5)}"
    if joint.zmin is not None:
        outcome += f", ZMIN {number(joint.zmin)}"
    independence = "not tested, as a fit by likelihood failed"
    if joint.independence_p is not None:
        independence = f"{_p_value(joint.independence_p)} (likelihood ratio)"
    tau = f"Kendall's tau {joint.kendall_tau:.2f}, and {joint.fitted_tau:.2f} in the model"
    return Facts(
        [
            ("Dependence", f"{joint.dependence}, {dependence.symbol} = {figure(joint.m)} ({ends})"),
            ("Correlation", f"{joint.correlation:.3f}; {tau}"),
            ("Iteration", outcome),
            ("Independence", independence),
            ("Fit of ranks", f"{_p_value(joint.dependence_fit_p)} (Cramer-von Mises)"),
        ]
    )


def _design_blocks(result: PairAnalysis, side: int) -> list[Block]:
    """The floods of the fits shown, side by side."""
    analysis, fits = result.stations[side], _shown(result, side)
    if len(fits) == 1:
        return design_blocks(analysis, fits[0])
    titles, columns = ["Return period"], [list(map(number, result.settings.return_periods))]
    notes: dict[str, str] = {}
    for fit in fits:
        _, *numbers = zip(*fit.design_floods, strict=True)
        titles += [fit.name, "Lower", "Upper"] if fit.interval else [fit.name]
        columns += [list(map(figure, one)) for one in numbers[: 3 if fit.interval else 1]]
        if fit.interval:
            notes.setdefault(describe_interval(fit.interval), fit.name)
    unit = f" ({analysis.record.unit})" if analysis.record.unit else ""
    return [
        Heading(f"Design floods{unit}: {describe_fit(fits[0])}, beside {fits[1].name}"),
        Table(titles, list(zip(*columns, strict=True)), "r" * len(titles)),
        Notes([f"{name}: {note}" for note, name in notes.items()] if len(notes) > 1 else [*notes]),
    ]


def _unranked_blocks(result: PairAnalysis, side: int) -> list[Block]:
    fits = [result.margins[side], result.gains[side].alone]
    outcomes = [
        f"failed: {fit.reason}" if fit.reason else parameter_list(fit.parameters) for fit in fits
    ]
    labels = [f"{fit.name}, {_role(result, fit)}" for fit in fits]
    return [Facts(list(zip(labels, outcomes, strict=True)))]


def station_blocks(result: PairAnalysis, side: int) -> list[Block]:
    analysis, settings = result.stations[side], result.settings
    years = f"{analysis.record.n} {'years' if settings.all_years else 'common years'}"
    blocks: list[Block] = [Heading(f"{analysis.station}, {years}", level=1)]
    if settings.all_years:
        blocks += _unranked_blocks(result, side)
    else:
        blocks += comparison_blocks(analysis, settings.for_stations)
    blocks += _design_blocks(result, side)
    shown = [fit.name for fit in _shown(result, side)]
    for fit in analysis.fits:
        if fit.interval and fit.name not in shown:
            blocks += design_blocks(analysis, fit)
    return blocks


def _flow_blocks(result: PairAnalysis) -> list[Block]:
    def period(value: float | None) -> str:
        return "never" if value is None else figure(value, 3)

    first, second = (analysis.station for analysis in result.stations)
    labels = [f"{first} alone", f"{second} alone", *(EVENT_TITLES[event] for event in EVENTS)]
    labels += [f"{first}, given {second}", f"{second}, given {first}"]
    titles = [f"{number(one.flows[0], 6)} and {number(one.flows[1], 6)}" for one in result.flows]
    columns = [
        map(period, (*one.alone, *one.by_event.values(), *one.conditional)) for one in result.flows
    ]
    notes = [f"{_EVENTS_LEGEND} Given: counting only years when the other's flow is exceeded."]
    if any(None in one.alone for one in result.flows):
        notes.append("never: beyond the fitted curve's bound, which is itself only an estimate.")
    return [
        Heading("Return periods of given flows, in years"),
        Table(
            ["Event", *titles], list(zip(labels, *columns, strict=True)), "l" + "r" * len(titles)
        ),
        Notes(notes),
    ]


def _pair_design_blocks(result: PairAnalysis) -> list[Block]:
    titles = [f"{EVENT_TITLES[event]} {side}" for event in EVENTS for side in (1, 2)]
    rows = [
        [number(one.return_period), *(figure(q) for pair in one.most_likely.values() for q in pair)]
        for one in result.design
    ]
    names = ". ".join(f"{side}: {one.station}" for side, one in enumerate(result.stations, 1))
    return [
        Heading("Most likely pair of flows for each return period"),
        Table(["Return period", *titles], rows, "r" * 7),
        Notes([f"{names}. {_EVENTS_LEGEND}"]),
    ]


def _confluence_blocks(result: PairAnalysis) -> list[Block]:
    unit = result.records[0].unit
    rows = [
        [number(one.return_period), figure(one.confluence), figure(x.estimate + y.estimate)]
        for one, x, y in zip(
            result.design, *(fit.design_floods for fit in result.margins), strict=True
        )
    ]
    flood = f"Flood ({unit})" if unit else "Flood"
    return [
        Heading("Flood below a confluence of the two rivers"),
        Table(["Return period", flood, "Sum of the two design floods"], rows, "rrr"),
        Notes(
            [
                "This takes each year's two peaks to coincide, which overstates the flood where "
                "they do not. It leaves out inflow below the gauges, and is meaningless if one "
                "gauge is upstream of the other."
            ]
        ),
    ]


def joint_design_blocks(result: PairAnalysis) -> list[Block]:
    """What --flows and --joint add."""
    blocks = _flow_blocks(result) if result.flows else []
    if result.design:
        blocks += _pair_design_blocks(result)
    if any(one.confluence is not None for one in result.design):
        blocks += _confluence_blocks(result)
    if not blocks:
        return []
    caveat = (
        f"From {result.margins[0].name}, without limits: these figures are less sure than either "
        "station's own floods."
    )
    return [Heading("Both stations together", level=1), Notes([caveat]), *blocks]


def detail_blocks(result: PairAnalysis) -> list[Block]:
    """All that stands behind the answer."""
    return [
        Heading(f"Joint fit: {describe_fit(result.margins[0])}"),
        _dependence_facts(result.joint),
        *station_blocks(result, 0),
        *station_blocks(result, 1),
        *joint_design_blocks(result),
    ]


def pair_blocks(result: PairAnalysis) -> list[Block]:
    return [
        Heading(pair_title(result), level=1),
        record_facts(result),
        *answer_blocks(result),
        *detail_blocks(result),
        Warnings(result.warnings),
    ]


def pair_view(result: PairAnalysis) -> View:
    return View(
        "pair",
        result.settings.to_dict(),
        payload=result.to_dict,
        rows=result.to_rows,
        blocks=lambda: pair_blocks(result),
        warnings=result.warnings,
        draw=lambda figure: draw_pair(figure, result),
    )
