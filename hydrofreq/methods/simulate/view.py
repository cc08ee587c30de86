"""A Monte Carlo study: a table for each quantity, a row for each length of record and estimator."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from hydrofreq.core.digits import number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import Record
from hydrofreq.core.rows import Row
from hydrofreq.methods.simulate.names import estimator_name, quantity_name
from hydrofreq.methods.simulate.plots import draw_errors
from hydrofreq.methods.simulate.result import Finding, Simulation
from hydrofreq.presentation.names import parameter_list
from hydrofreq.presentation.reading import describe_record
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Notes, Paragraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# These can be zero or negative, so their errors are not given as shares of them.
_SHAPES = ("shape", "skew", "h", "g", "beta", "delta")
_METHOD = say(
    "Records were drawn at random from a known distribution, and each was analysed as a real one "
    "would be. The estimates were compared with the truth by the indices of Domínguez Esquivel "
    "(1995). The findings hold for that distribution: an estimator that assumes it has an "
    "advantage here that it would not have at a real gauge."
)


class SimulationView(View[Simulation], shows=Simulation):
    command = "simulate"
    of_one_record = False

    @cached_property
    def _digits(self) -> int:
        return max((record.digits for record in self.result.design.population.records), default=4)

    @cached_property
    def _by_quantity(self) -> list[list[Finding]]:
        """The first station's headline flood; then its others, the next station's, parameters."""
        groups = defaultdict(list)
        findings = self.result.findings
        for one in sorted(findings, key=lambda f: (not f.key.return_period, f.key.station or 3)):
            groups[one.key._replace(estimator="")].append(one)
        tables = list(groups.values())
        return [tables.pop(headline(self.result.design.return_periods)), *tables]

    def title(self) -> str:
        return say("Simulation of {population}", population=self.result.design.population.name)

    def what_was_read(self) -> Iterator[Part]:
        design = self.result.design
        for one in design.population.records:
            read = describe_record(one)
            yield Paragraph(say("Fitted to {station}: {record}.", station=one.station, record=read))
        drawn = say(
            "{parameters}. {count} samples of each length, seed {seed}.",
            parameters=parameter_list(design.population.parameters, self._digits),
            count=design.samples,
            seed=design.seed,
        )
        if years := design.neighbour_years:
            drawn = joined([drawn, say("Station 2 has {years} years.", years=years)], " ")
        yield Paragraph(drawn)

    def answer(self) -> str:
        n = self.result.design.sizes[0]
        found = [one for one in self._by_quantity[0] if one.n == n and one.performance.rmse]
        if not found:
            return say("No estimator could be fitted to the simulated records.")
        best = min(found, key=lambda one: one.performance.rmse or 0)
        return say(
            "{estimator} has the least error in the {quantity} from {years} years: {error} in a "
            "true value of {truth}.",
            estimator=estimator_name(best.key.estimator, in_full=True),
            quantity=quantity_name(best.key, self.result.design.population),
            years=n,
            error=number(best.performance.rmse, 3),
            truth=number(best.performance.truth, self._digits),
        )

    def error(self) -> str | None:
        if any(one.performance.fitted for one in self.result.findings):
            return None
        return say("every estimator failed on every sample; try another [[--dist]]")

    def lead(self) -> Iterator[Part]:
        if self.error():
            return
        yield self._table(self._by_quantity[0])
        yield Notes([joined(self._legend(), " ")])
        yield self.plot(
            say("Each estimator's error, with one Monte Carlo standard error on either side")
        )

    def evidence(self) -> Iterator[Part]:
        if self.in_report:
            yield from self.what_was_read()
        if not self.error():
            yield from map(self._table, self._by_quantity[1:])

    def _table(self, findings: Sequence[Finding]) -> Table:
        key, truth = findings[0].key, findings[0].performance.truth
        # Beside a datum far below them, the errors of levels would all be 0.0%.
        relative = truth != 0 and key.quantity not in _SHAPES and self._digits == 4
        form = (100 / abs(truth), 1) if relative else (1, 3)
        indices = {
            "bias": (say("Bias %") if relative else say("Bias"), *form),
            "rmse": (say("RMSE %") if relative else say("RMSE"), *form),
            "efficiency": (say("Eff. %"), 100, 0),
            "coverage": (say("Cover %"), 100, 1),
            "above_upper": (say("Above %"), 100, 1),
        }
        columns = [
            Column("estimator", say("Estimator")),
            Column("n", "n", Kind.COUNT, full_title=say("Years")),
        ]
        columns += [
            Column(name, one[0], Kind.SCORE, optional=True) for name, one in indices.items()
        ]
        rows = [
            {"estimator": estimator_name(row["estimator"], self.in_report), "n": row["n"]}
            | {name: _with_error(row, name, *one[1:]) for name, one in indices.items()}
            for row in (finding.to_dict() for finding in findings)
        ]
        quantity = quantity_name(key, self.result.design.population)
        title = say(
            "{quantity}: true value {truth}", quantity=quantity, truth=number(truth, self._digits)
        )
        return Table(columns, rows, title)

    def _legend(self) -> Iterator[str]:
        design = self.result.design
        yield say(
            "±: one Monte Carlo standard error. Bias: estimate less truth. RMSE: root-mean-square "
            "error. Eff.: the mean square error of {reference} over this one's.",
            reference=estimator_name(design.reference, self.in_report),
        )
        if design.interval != "none":
            yield say(
                "Cover: how often the {level} limits hold the truth. Above: how often it is above "
                "the upper limit, the unsafe side.",
                level=percent(design.level),
            )

    def report_title(self) -> str:
        return say("Simulation study")

    def methods(self) -> list[Method]:
        return [Method(_METHOD, ["dominguez1995"])]

    def records(self) -> Sequence[Record]:
        return self.result.design.population.records

    def draw_on(self, axes: Axes) -> None:
        draw_errors(axes, self._by_quantity[0], self.result.design.population)


def _with_error(row: Row, index: str, factor: float, places: int) -> str | None:
    value, error = row[index], row[f"{index}_se"]
    if value is None or error is None:
        return None
    form = ".0e" if abs(factor * value) >= 1e4 else f".{places}f"
    return f"{factor * value:{form}}±{factor * error:{form}}"
