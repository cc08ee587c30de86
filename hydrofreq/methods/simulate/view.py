"""A Monte Carlo study: a table for each quantity, a row for each length of record and estimator."""

from collections import defaultdict
from collections.abc import Sequence

from hydrofreq.core.digits import ABSENT, number, percent
from hydrofreq.core.messages import Notice
from hydrofreq.methods.simulate.result import Finding, Simulation
from hydrofreq.methods.simulate.settings import Key
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table, View, Warnings
from hydrofreq.render.tables import parameter_list

# These can be zero or negative, so their errors are not given as shares of them.
_SHAPES = ("shape", "skew", "h", "g", "beta", "delta")


def _with_error(
    value: float | None, error: float | None, factor: float = 100, places: int = 1
) -> str:
    if value is None or error is None:
        return ABSENT
    if abs(factor * value) >= 1e4:
        return f"{factor * value:.0e}±{factor * error:.0e}"
    return f"{factor * value:.{places}f}±{factor * error:.{places}f}"


def _title(key: Key, truth: float) -> str:
    what = (
        f"{number(key.return_period)}-year flood"
        if key.return_period
        else f"Parameter {key.quantity}"
    )
    return f"{what}{f', station {key.station}' if key.station else ''}: true value {number(truth)}"


def _table(findings: Sequence[Finding]) -> Table:
    key, truth = findings[0].key, findings[0].performance.truth
    relative = truth != 0 and key.quantity not in _SHAPES
    form, unit = ((100 / abs(truth), 1), " %") if relative else ((1, 3), "")
    results = [finding.performance for finding in findings]
    columns = {
        "Estimator": [finding.key.estimator for finding in findings],
        "n": [str(finding.n) for finding in findings],
        f"Bias{unit}": [_with_error(r.bias, r.bias_se, *form) for r in results],
        f"RMSE{unit}": [_with_error(r.rmse, r.rmse_se, *form) for r in results],
        "Eff. %": [_with_error(r.efficiency, r.efficiency_se, places=0) for r in results],
        "Cover %": [_with_error(r.coverage, r.coverage_se) for r in results],
        "Above %": [_with_error(r.above_upper, r.above_upper_se) for r in results],
    }
    columns = {title: cells for title, cells in columns.items() if set(cells) != {ABSENT}}
    rows = list(zip(*columns.values(), strict=True))
    return Table(list(columns), rows, "l" + "r" * (len(columns) - 1))


def _warnings(study: Simulation) -> list[Notice]:
    failures = {
        (finding.key.estimator, finding.n): finding.performance.failed
        for finding in sorted(study.findings, key=lambda finding: finding.performance.failed)
        if finding.performance.failed
    }
    total = study.design.samples
    return [
        Notice(
            "samples-failed",
            f"{name} failed on {count} of {total} samples at n = {n}, which are left out.",
        )
        for (name, n), count in sorted(failures.items())
    ]


def _blocks(study: Simulation) -> list[Block]:
    design, by_quantity = study.design, defaultdict(list)
    for finding in sorted(
        study.findings, key=lambda f: (f.key.quantity != "flood", f.key.station or 3)
    ):
        by_quantity[finding.key._replace(estimator="")].append(finding)
    neighbour = f" Station 2 has {design.neighbour_years} years." if design.neighbour_years else ""
    blocks: list[Block] = [
        Heading(f"Simulation of {design.population.name}", level=1),
        Paragraph(
            f"{parameter_list(design.population.parameters)}. {design.samples} samples of each "
            f"length, seed {design.seed}.{neighbour}"
        ),
    ]
    for key, findings in by_quantity.items():
        blocks += [Heading(_title(key, findings[0].performance.truth)), _table(findings)]
    legend = (
        "±: one Monte Carlo standard error. Bias: estimate less truth. Eff.: the mean square error "
        f"of {design.reference} over this one's."
    )
    if design.interval != "none":
        legend += (
            f" Cover: how often the {percent(design.level)} limits hold the truth. Above: how "
            "often it is above the upper limit, the unsafe side."
        )
    return [*blocks, Notes([legend]), Warnings(_warnings(study))]


def simulate_view(study: Simulation) -> View:
    warnings = _warnings(study)
    return View(
        "simulate",
        study.design.to_dict(),
        payload=lambda: study.to_dict() | {"warnings": [notice.to_dict() for notice in warnings]},
        rows=study.to_rows,
        blocks=lambda: _blocks(study),
        warnings=warnings,
    )
