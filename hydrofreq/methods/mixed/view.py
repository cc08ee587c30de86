"""The combined curve beside each kind's, as `fit` and its report show it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hydrofreq.core.digits import number, percent
from hydrofreq.core.messages import joined, say
from hydrofreq.core.rows import Row
from hydrofreq.core.terms import capitalised, terms_of
from hydrofreq.fitting.fit import Fit
from hydrofreq.methods.mixed.result import MixedAnalysis
from hydrofreq.presentation import fits, names, plots
from hydrofreq.presentation.answer import Answer, Measure
from hydrofreq.presentation.design import RETURN_PERIOD, design_table, flow_table
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import Method, View

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ONE_POPULATION = say("as one population")
_FORMULAS = {
    "product": say(
        "Each kind has its own maximum in every year, and the kinds are taken as independent: "
        "the chance that a year stays below a value is the product of theirs (F = F1 F2)."
    ),
    "mixture": say(
        "Each year's largest flood is of one kind: the kinds' chances are weighted by their "
        "shares of the years (F = w1 F1 + w2 F2). A kind's own curve holds for its years alone."
    ),
}


class MixedView(View[MixedAnalysis], shows=MixedAnalysis):
    command = "fit"

    @property
    def _measure(self) -> Measure:
        return Measure.of(self.result.record, factor=self.result.settings.factor)

    @property
    def _compared(self) -> list[tuple[str, Fit]]:
        """Each kind's fit, and that of the annual maxima with no kinds."""
        kinds = [(one.name, one.fit) for one in self.result.populations]
        return kinds + [(_ONE_POPULATION, fit) for fit in self.result.fits[1:]]

    def answer(self) -> Answer | str:
        kinds = joined((one.name for one in self.result.populations), "; ")
        basis = say("With the kinds of flood combined ({kinds})", kinds=kinds)
        return fits.answer_of(self.result, basis)

    def lead(self) -> Iterator[Part]:
        result, combined = self.result, self.result.fits[0]
        terms, limits = terms_of(result.record), None
        if combined.interval:
            limits = say(
                "{level} limits, from each kind's own; they assume the kinds and their families.",
                level=percent(combined.interval.level),
            )
        yield design_table(
            combined.design_floods,
            self._measure,
            say("{design}: {fit}", design=terms.design, fit=combined.title),
            [limits, _FORMULAS[combined.method]],
            years=result.years,
            life=result.life,
        )
        yield self.plot(
            say("The record and the frequency curve at {station}", station=result.station)
        )
        yield flow_table(result.flows, result.life, terms.value, result.record.unit)

    def evidence(self) -> Iterator[Part]:
        yield self._curves()
        yield self._fits()
        yield self._splits()
        if self.in_report:
            yield self._peaks()
        if self.result.settings.all_limits:
            for name, fit in self._compared:
                title = joined([capitalised(name), fit.title], ": ")
                yield design_table(
                    fit.design_floods, self._measure, title, [names.describe_limits(fit)]
                )

    def _by_period(self, estimates: dict[str, list[float]], title: str) -> Table:
        """A column of design floods under each heading."""
        digits = self._measure.digits
        columns = [
            Column(str(index), heading, Kind.VALUE, digits=digits)
            for index, heading in enumerate(estimates)
        ]
        rows = [
            {"return_period": period} | {str(index): value for index, value in enumerate(values)}
            for period, *values in zip(
                self.result.settings.return_periods, *estimates.values(), strict=True
            )
        ]
        return Table([RETURN_PERIOD, *columns], rows, title)

    def _curves(self) -> Table:
        estimates = {
            capitalised(name): [flood.estimate for flood in fit.design_floods]
            for name, fit in self._compared
        }
        return self._by_period(estimates, say("Each kind's own curve"))

    def _fits(self) -> Table:
        counts = [one.n for one in self.result.populations] + [self.result.record.n]
        rows = [
            fits.fit_row(fit, self._measure, self.in_report) | {"kind": name, "n": count}
            for (name, fit), count in zip(self._compared, counts, strict=False)
        ]
        columns = [
            Column("kind", say("Kind")),
            Column("n", say("Floods"), Kind.COUNT),
            Column("fit", say("Fit"), full_title=say("Distribution and method")),
            Column("parameters", say("Parameters"), Kind.PARAMETERS, digits=self._measure.digits),
        ]
        return Table(columns, rows, say("Each kind's fit"))

    def _peaks(self) -> Table | None:
        """So that a reviewer can see which flood was taken for which kind."""
        rows: dict[int, Row] = {}
        columns = [Column("year", say("Year"), Kind.COUNT)]
        for index, one in enumerate(self.result.populations):
            if (years := one.record.years) is None:
                return None
            heading, digits = capitalised(one.name), self._measure.digits
            columns.append(Column(str(index), heading, Kind.VALUE, digits=digits))
            for year, value in zip(years.tolist(), one.record.values.tolist(), strict=True):
                rows.setdefault(year, {"year": year})[str(index)] = value
        return Table(columns, [rows[year] for year in sorted(rows)], say("Each kind's floods"))

    def _splits(self) -> Table | None:
        result = self.result
        if not (count := result.kind_settings.second_population) or not result.other_splits:
            return None
        splits = {**result.other_splits, count: result.fits[0].design_floods}
        estimates = {
            say("{count} largest", count=number(one)): [flood.estimate for flood in splits[one]]
            for one in sorted(splits)
        }
        return self._by_period(estimates, say("The combined curve with other second populations"))

    def settings(self) -> Row:
        return super().settings() | self.result.kind_settings.to_dict()

    def draw_on(self, axes: Axes) -> None:
        plots.draw_frequency(axes, self.result, self._compared)

    def methods(self) -> list[Method]:
        kinds = say(
            "The floods were parted into kinds, and a curve was fitted to each. {formula} The "
            "limits add the uncertainty of each curve, and of the shares, as independent errors "
            "(Zou and Donner, 2008).",
            formula=_FORMULAS[self.result.fits[0].method],
        )
        return [Method(kinds, ["zou2008"])]
