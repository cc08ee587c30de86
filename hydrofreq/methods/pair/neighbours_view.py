"""A neighbour study, as Tables 5.7 to 5.14 of Domínguez Esquivel (1995)."""

from collections.abc import Callable

from hydrofreq.core.digits import figure, percent
from hydrofreq.methods.pair.neighbours import CONTENDERS, Contest, FittedPair, NeighbourStudy
from hydrofreq.methods.single.result import Fit
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table


def _short(fit: Fit) -> str:
    return "bev11" if fit.distribution == "bev11" else fit.method


_TITLES = ("bev11", *(name.split()[1] for name in CONTENDERS[1:]))
_LEGEND = "bev11: the joint fit by maximum entropy. mom, ml, pome: Gumbel, fitted alone."


def _by_pair(
    study: NeighbourStudy,
    of_pair: Callable[[FittedPair], list[str]],
    of_station: Callable[[Contest], list[str]],
) -> list[list[str]]:
    """Two rows for each pair; what belongs to the pair stands in the first."""
    rows = []
    for number, pair in enumerate(study.pairs, 1):
        (first, second), shared = pair.stations, of_pair(pair)
        rows.append([str(number), first.station, *shared, *of_station(first)])
        rows.append(["", second.station, *[""] * len(shared), *of_station(second)])
    return rows


def _share_blocks(study: NeighbourStudy) -> list[Block]:
    wins = study.wins()
    rows = [[name] for name in CONTENDERS]
    for counts in (wins["by_station"], wins["by_pair"]):
        for row in rows:
            row += [str(counts[row[0]]), percent(counts[row[0]] / sum(counts.values()))]
    return [
        Heading("How often each method has the least standard error"),
        Table(["Fit", "Stations", "Share", "Places in pairs", "Share"], rows, "lrrrr"),
        Notes(
            [
                "A station counts once, in its best pair; under places, once in every pair. "
                "Winning shows a closer fit to these years, not a better design flood."
            ]
        ),
    ]


def _station_blocks(study: NeighbourStudy) -> list[Block]:
    number_of = {pair: str(number) for number, pair in enumerate(study.pairs, 1)}
    rows = []
    for verdict in study.stations:
        contest = verdict.contest
        alone, chosen = contest.best_alone, contest.selected
        errors = [figure(contest.fits[0].standard_error), figure(alone.standard_error)]
        numbers = [*chosen.parameters.values(), chosen.q100]
        outcome = [alone.method, _short(chosen), *map(figure, numbers)]
        rows.append([contest.station, number_of[verdict.pair], *errors, *outcome])
    titles = ["Pair", "SE bev11", "SE alone", "By", "Best", "loc", "scale", "100-year"]
    return [
        Heading("Selection for each station"),
        Table(["Station", *titles], rows, "lrrrllrrr"),
        Notes(
            [
                "Each station is judged in the pair with the strongest evidence of correlation, on "
                "that pair's common years: standard errors of different years cannot be compared."
            ]
        ),
    ]


def _error_blocks(study: NeighbourStudy) -> list[Block]:
    rows = _by_pair(
        study,
        lambda pair: [str(pair.n_common), f"{pair.correlation:.2f}", f"{pair.m:.2f}"],
        lambda one: [*(figure(fit.standard_error) for fit in one.fits), _short(one.selected)],
    )
    return [
        Heading("Standard errors of fit, and the selection in each pair"),
        Table(["Pair", "Station", "n", "r", "m", *_TITLES, "Best"], rows, "rlrrrrrrrl"),
        Notes([f"n: common years. r: correlation. {_LEGEND}"]),
    ]


def _parameter_table(study: NeighbourStudy, name: str) -> Table:
    rows = _by_pair(
        study, lambda _: [], lambda one: [figure(fit.parameters[name]) for fit in one.fits]
    )
    return Table(["Pair", "Station", *_TITLES], rows, "rlrrrr")


def _parameter_blocks(study: NeighbourStudy) -> list[Block]:
    return [
        Heading("Locations"),
        _parameter_table(study, "loc"),
        Heading("Scales"),
        _parameter_table(study, "scale"),
    ]


def neighbour_blocks(study: NeighbourStudy) -> list[Block]:
    """The shares first, then the tables behind them. The study's warnings are not among them."""
    counts = f"Pairs: {len(study.pairs)}. Stations paired: {len(study.stations)}"
    blocks: list[Block] = [
        Heading("Neighbours", level=1),
        Paragraph(f"{counts} of {len(study.stations) + len(study.unpaired)}."),
    ]
    if study.pairs:
        for part in (_share_blocks, _error_blocks, _station_blocks, _parameter_blocks):
            blocks += part(study)
    for title, noun, failures in (
        ("Pairs that could not be fitted", "Pair", study.failed_pairs),
        ("Stations without a neighbour", "Station", study.unpaired),
    ):
        if failures:
            rows = [[failure.station, failure.reason] for failure in failures]
            blocks += [Heading(title), Table([noun, "Reason"], rows, "ll")]
    return blocks
