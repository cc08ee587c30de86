"""A pair's analysis, as `pair` prints it."""

from hydrofreq.core.digits import figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say
from hydrofreq.core.terms import Terms, capitalised, terms_of
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.names import describe_fit
from hydrofreq.methods.pair import joint_view
from hydrofreq.methods.pair.plots import draw_contours, draw_pair
from hydrofreq.methods.pair.result import PairAnalysis
from hydrofreq.methods.single.view import comparison_blocks, design_blocks
from hydrofreq.render.document import Block, Facts, Heading, Notes, Table, View, Warnings
from hydrofreq.render.tables import describe_interval, parameter_list, titled


def shared_terms(result: PairAnalysis) -> Terms:
    """Words true of both stations, one of which may be a rain gauge and the other a river."""
    first, second = map(terms_of, result.records)
    if first.event == second.event:
        return first
    return Terms(say("value"), say("value"), say("Design values"))


def _shown(result: PairAnalysis, side: int) -> list[Fit]:
    """The selected fit, and the one to weigh it against."""
    fits = [result.stations[side].selected, result.margins[side]]
    fits += [gain.alone for gain in result.gains[side : side + 1]]
    return list({fit.name: fit for fit in fits if fit and fit.reason is None}.values())


def _role(result: PairAnalysis, fit: Fit) -> str:
    return say("with neighbour") if fit.distribution == result.joint.model else say("alone")


def _answer_blocks(result: PairAnalysis) -> list[Block]:
    """One flood for each station, with and without its neighbour."""
    settings, event = result.settings, shared_terms(result).event
    shown, limited = headline(settings.return_periods), settings.interval != "none"
    rows = []
    for side, analysis in enumerate(result.stations):
        for place, fit in enumerate(_shown(result, side)):
            role = say("selected") if fit is analysis.selected else say("joint")
            flood = fit.design_floods[shown][1 : 4 if limited else 2]
            rows.append(
                [
                    "" if place else analysis.station,
                    fit.name,
                    *(figure(value, analysis.record.digits) for value in flood),
                    analysis.record.unit or "",
                    _role(result, fit) if result.gains else role,
                ]
            )
    title = say(
        "The {period}-year {event}", period=number(settings.return_periods[shown]), event=event
    )
    numbers = [capitalised(event)]
    if limited:
        title = say("{title}, with {level} limits", title=title, level=percent(settings.level))
        numbers += [say("Lower"), say("Upper")]
    notes = describe_gains(result)
    if any(fit.interval and fit.interval.method == "profile" for fit in result.margins):
        notes.append(
            say("The joint fit's limits are by profile likelihood: the upper runs a little low.")
        )
    columns = [say("Station"), say("Fit"), *numbers, say("Unit"), say("Role")]
    return [Heading(title), Table(columns, rows, f"ll{'r' * len(numbers)}ll"), Notes(notes)]


def describe_gains(result: PairAnalysis) -> list[str]:
    if not result.gains:
        return [
            say("On common years alone, a neighbour adds almost nothing to a station's own fit.")
        ]
    lines: list[str] = [
        say(
            "{station}: the years gained cannot be estimated, as a fitted tail is too short.",
            station=analysis.station,
        )
        if gain.years_gained is None
        else say(
            "{station}: with its neighbour, its {years} years are worth about {worth:.0f} "
            "({gained:.0f} gained).",
            station=analysis.station,
            years=analysis.record.n,
            worth=gain.equivalent_years,
            gained=gain.years_gained,
        )
        for analysis, gain in zip(result.stations, result.gains, strict=True)
    ]
    return [*lines, say("Years gained are large-sample figures, and run high for short records.")]


def _design_blocks(result: PairAnalysis, side: int) -> list[Block]:
    """The floods of the fits shown, side by side."""
    analysis, fits = result.stations[side], _shown(result, side)
    if len(fits) == 1:
        return design_blocks(analysis, fits[0])
    record = analysis.record
    titles: list[str] = [say("Return period")]
    columns = [list(map(number, result.settings.return_periods))]
    kinds: dict[str, str] = {}
    for fit in fits:
        _, *numbers = zip(*fit.design_floods, strict=True)
        titles += [fit.name, say("Lower"), say("Upper")] if fit.interval else [fit.name]
        for column in numbers[: 3 if fit.interval else 1]:
            columns.append([figure(value, record.digits) for value in column])
        if fit.interval:
            kinds.setdefault(describe_interval(fit.interval), fit.name)
    title = say(
        "{design}: {fit}, beside {other}",
        design=titled(terms_of(record).design, record.unit),
        fit=describe_fit(fits[0]),
        other=fits[1].name,
    )
    notes = [joined([name, kind], ": ") for kind, name in kinds.items()]
    return [
        Heading(title),
        Table(titles, list(zip(*columns, strict=True)), "r" * len(titles)),
        Notes(notes if len(kinds) > 1 else list(kinds)),
    ]


def _unranked_facts(result: PairAnalysis, side: int) -> Facts:
    def outcome(fit: Fit) -> str:
        if fit.reason:
            return say("failed: {reason}", reason=fit.reason)
        return parameter_list(fit.parameters, result.records[side].digits)

    fits = result.margins[side], result.gains[side].alone
    return Facts([(joined([fit.name, _role(result, fit)]), outcome(fit)) for fit in fits])


def _station_blocks(result: PairAnalysis, side: int) -> list[Block]:
    analysis = result.stations[side]
    values = {"station": analysis.station, "years": analysis.record.n}
    blocks: list[Block]
    if result.settings.all_years:
        title = say("{station}, {years} years", **values)
        blocks = [Heading(title, level=1), _unranked_facts(result, side)]
    else:
        title = say("{station}, {years} common years", **values)
        blocks = [Heading(title, level=1), *comparison_blocks(analysis)]
    blocks += _design_blocks(result, side)
    shown = [fit.name for fit in _shown(result, side)]
    for fit in analysis.fits:
        if fit.interval and fit.name not in shown:
            blocks += design_blocks(analysis, fit)
    return blocks


def pair_blocks(result: PairAnalysis) -> list[Block]:
    together = joint_view.joint_design_blocks(result)
    return [
        Heading(joint_view.pair_title(result), level=1),
        joint_view.record_facts(result),
        *_answer_blocks(result),
        Heading(say("Joint fit: {fit}", fit=describe_fit(result.margins[0]))),
        joint_view.dependence_facts(result.joint),
        *_station_blocks(result, 0),
        *_station_blocks(result, 1),
        *([Heading(say("Both stations together"), level=1), *together] if together else []),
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
        draw_on=lambda axes: draw_contours(axes, result, "or"),
        design_rows=result.design_rows,
    )
