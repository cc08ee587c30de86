"""A Monte Carlo study: a table for each quantity, a row for each length of record and estimator."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from hydrofreq.core.digits import ABSENT, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say
from hydrofreq.methods.simulate.names import quantity_name, short_name
from hydrofreq.methods.simulate.plots import draw_errors
from hydrofreq.methods.simulate.result import Finding, Key, Simulation
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table, View, Warnings
from hydrofreq.render.tables import describe_record, parameter_list

# These can be zero or negative, so their errors are not given as shares of them.
_SHAPES = ("shape", "skew", "h", "g", "beta", "delta")

Namer = Callable[[str], str]


def _with_error(
    value: float | None, error: float | None, factor: float = 100, places: int = 1
) -> str:
    if value is None or error is None:
        return ABSENT
    if abs(factor * value) >= 1e4:
        return f"{factor * value:.0e}±{factor * error:.0e}"
    return f"{factor * value:.{places}f}±{factor * error:.{places}f}"


def _digits(study: Simulation) -> int:
    return max((record.digits for record in study.design.population.records), default=4)


def by_quantity(study: Simulation) -> list[list[Finding]]:
    """The findings of each table: floods first, and a pair's stations before what they share."""
    groups: dict[Key, list[Finding]] = defaultdict(list)
    for one in sorted(study.findings, key=lambda f: (not f.key.return_period, f.key.station or 3)):
        groups[one.key._replace(estimator="")].append(one)
    return list(groups.values())


def main_findings(study: Simulation) -> list[Finding]:
    """Those of the first station's 100-year flood, or the nearest to it."""
    return by_quantity(study)[headline(study.design.return_periods)]


def findings_table(study: Simulation, findings: Sequence[Finding], name: Namer) -> Table:
    key, truth = findings[0].key, findings[0].performance.truth
    results = [finding.performance for finding in findings]
    # Beside a datum far below them, the errors of levels would all be 0.0%.
    relative = truth != 0 and key.quantity not in _SHAPES and _digits(study) == 4
    form = (100 / abs(truth), 1) if relative else (1, 3)
    bias, rmse = (say("Bias %"), say("RMSE %")) if relative else (say("Bias"), say("RMSE"))
    columns: dict[str, list[str]] = {
        say("Estimator"): [name(finding.key.estimator) for finding in findings],
        "n": [str(finding.n) for finding in findings],
        bias: [_with_error(r.bias, r.bias_se, *form) for r in results],
        rmse: [_with_error(r.rmse, r.rmse_se, *form) for r in results],
        say("Eff. %"): [_with_error(r.efficiency, r.efficiency_se, places=0) for r in results],
        say("Cover %"): [_with_error(r.coverage, r.coverage_se) for r in results],
        say("Above %"): [_with_error(r.above_upper, r.above_upper_se) for r in results],
    }
    columns = {title: cells for title, cells in columns.items() if set(cells) != {ABSENT}}
    caption = say(
        "{quantity}: true value {truth}",
        quantity=quantity_name(key, study.design.population),
        truth=number(truth, _digits(study)),
    )
    rows = list(zip(*columns.values(), strict=True))
    return Table(list(columns), rows, "l" + "r" * (len(columns) - 1), caption=caption)


def design_blocks(study: Simulation) -> list[Block]:
    """What was sampled, and how often."""
    design, population = study.design, study.design.population
    sentences = [
        say(
            "{parameters}. {count} samples of each length, seed {seed}.",
            parameters=parameter_list(population.parameters, _digits(study)),
            count=design.samples,
            seed=design.seed,
        )
    ]
    if design.neighbour_years:
        sentences.append(say("Station 2 has {years} years.", years=design.neighbour_years))
    fitted = [
        say("Fitted to {station}: {record}.", station=one.station, record=describe_record(one))
        for one in population.records
    ]
    return [Paragraph(text) for text in (*fitted, joined(sentences, " "))]


def legend(study: Simulation, name: Namer) -> Notes:
    sentences = [
        say(
            "±: one Monte Carlo standard error. Bias: estimate less truth. RMSE: root-mean-square "
            "error. Eff.: the mean square error of {reference} over this one's.",
            reference=name(study.design.reference),
        )
    ]
    if study.design.interval != "none":
        sentences.append(
            say(
                "Cover: how often the {level} limits hold the truth. Above: how often it is above "
                "the upper limit, the unsafe side.",
                level=percent(study.design.level),
            )
        )
    return Notes([joined(sentences, " ")])


def _blocks(study: Simulation) -> list[Block]:
    title = say("Simulation of {population}", population=study.design.population.name)
    blocks = [Heading(title, level=1), *design_blocks(study)]
    for findings in by_quantity(study):
        table = findings_table(study, findings, short_name)
        blocks += [Heading(table.caption or ""), table]
    return [*blocks, legend(study, short_name), Warnings(study.warnings)]


def simulate_view(study: Simulation) -> View:
    return View(
        "simulate",
        study.design.to_dict(),
        payload=study.to_dict,
        rows=study.to_rows,
        blocks=lambda: _blocks(study),
        warnings=study.warnings,
        draw_on=lambda axes: draw_errors(axes, main_findings(study), study.design.population),
        design_rows=study.design_rows,
    )
