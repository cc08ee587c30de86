"""A pair's analysis, as `pair` and its report show it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from hydrofreq.core.digits import number, percent
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.record import Record
from hydrofreq.core.terms import terms_of
from hydrofreq.fitting.fit import Fit
from hydrofreq.methods.pair import joint_view, plots
from hydrofreq.methods.pair.result import PairAnalysis
from hydrofreq.presentation import fits
from hydrofreq.presentation.answer import sentences
from hydrofreq.presentation.beside import beside
from hydrofreq.presentation.names import describe_interval, parameter_list
from hydrofreq.presentation.plots import draw_frequency
from hydrofreq.presentation.reading import describe_record, what_was_not_read
from hydrofreq.presentation.table import Part, Table
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Facts, Heading, Notes, Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_OF_DESIGN_VALUES = {"years-unused", "fits-disagree", "wide-limits", "limits-missing"}


class PairView(View[PairAnalysis], shows=PairAnalysis):
    """A report on common years alone says only how the stations go together.

    A station's design values come from its whole record, and a second set from part of it would
    only confuse a client.
    """

    command = "pair"
    of_one_record = False

    @property
    def _gives_floods(self) -> bool:
        return self.result.settings.all_years or not self.in_report

    def title(self) -> str:
        first, second = (analysis.station for analysis in self.result.stations)
        return say("{first} and {second}", first=first, second=second)

    def report_title(self) -> str:
        return say("{stations} together", stations=self.title())

    def what_was_read(self) -> list[Part]:
        first, second = (
            joined([one.station, describe_record(one)], ": ") for one in self.records()
        )
        facts = Facts([(say("First"), first), (say("Second"), second), self._years_used()])
        return [facts, Notes(what_was_not_read(*self.records()))]

    def _years_used(self) -> tuple[str, str]:
        used, count = self.result.stations[0].record, self.result.joint.n_common
        if self.result.settings.all_years:
            return say("Years used"), say("all, with {count} in common", count=count)
        span = {"first": used.first_year, "last": used.last_year}
        return say("Years used"), say("the {count} in common, {first}-{last}", count=count, **span)

    def answer(self) -> str:
        result = self.result
        first, second = result.stations
        if self._gives_floods:
            basis = say("From both records together")
            if not result.settings.all_years:
                basis = say("On the {count} common years", count=result.joint.n_common)
            return sentences(fits.answer_of(first, basis), fits.answer_of(second))
        events = {terms_of(record).event for record in result.records}
        quoted = result.coincidences[first.headline]
        return say(
            "In a year when {first} passes its {period}-year {event}, the chance that {second} "
            "does too is about {chance}, judging by the {years} years that they have in common.",
            first=first.station,
            second=second.station,
            period=number(quoted.return_period),
            event=events.pop() if len(events) == 1 else say("value"),
            chance=percent(quoted.conditional, 2),
            years=result.joint.n_common,
        )

    def lead(self) -> Iterator[Part]:
        if self._gives_floods:
            yield from self._floods(0)
            yield from self._floods(1)
            yield Notes(list(self._gains()))
        else:
            yield from self._together()
        yield from joint_view.joint_design_parts(self.result)

    def evidence(self) -> Iterator[Part]:
        result = self.result
        yield Heading(say("Joint fit: {fit}", fit=result.margins[0].title))
        facts = joint_view.dependence_facts(result.joint, self.in_report)
        yield Facts([self._years_used(), *facts] if self.in_report else facts)
        if not self.in_report:
            yield from self._fits(0)
            yield from self._fits(1)
        elif self._gives_floods:
            yield from self._together()

    def _together(self) -> Iterator[Part]:
        yield joint_view.coincidence_table(self.result, self.title())
        caption = say("The years in common, under contours of the joint return period")
        yield Plot(lambda page: plots.draw_both_contours(page, self.result), caption)

    def _rival(self, side: int) -> Fit | None:
        """The fit to weigh the selected one against: the joint one, or the same margin alone."""
        result = self.result
        rivals = [result.margins[side], *(gain.alone for gain in result.gains[side : side + 1])]
        return next(
            (fit for fit in rivals if fit.curve and fit is not result.stations[side].selected), None
        )

    def _floods(self, side: int) -> Iterator[Part]:
        analysis = self.result.stations[side]
        if analysis.selected is None:
            return
        table = fits.fit_design_table(analysis, analysis.selected, in_report=True)
        rival = None if self.in_report else self._rival(side)
        yield self._with_rival(table, rival, side) if rival else table
        caption = say("The record and the frequency curve at {station}", station=analysis.station)
        yield Plot(lambda page: draw_frequency(page.subplots(), analysis), caption)

    def _with_rival(self, table: Table, rival: Fit, side: int) -> Table:
        joint = rival.distribution == self.result.joint.model
        title = say("Joint fit") if joint else say("Alone")
        note = say("{fits}: {note}.", fits=title, note=rival.title)
        if rival.interval and (limits := describe_interval(rival.interval)) not in table.notes:
            note = joined([note, limits], " ")
        table = beside(table, rival.design_floods, title, self.result.records[side].digits)
        return replace(table, notes=[*table.notes, note])

    def _gains(self) -> Iterator[str]:
        result = self.result
        if any(fit.interval and fit.interval.method == "profile" for fit in result.margins):
            yield say(
                "The joint fit's limits are by profile likelihood: the upper runs a little low."
            )
        for analysis, gain in zip(result.stations, result.gains, strict=False):
            if gain.years_gained is None:
                yield say(
                    "{station}: the years gained cannot be estimated, as a fitted tail is too "
                    "short.",
                    station=analysis.station,
                )
            else:
                yield say(
                    "{station}: with its neighbour, its {years} years are worth about {worth:.0f} "
                    "({gained:.0f} gained).",
                    station=analysis.station,
                    years=analysis.record.n,
                    worth=gain.equivalent_years,
                    gained=gain.years_gained,
                )
        if result.gains:
            yield say("Years gained are large-sample figures, and run high for short records.")
        else:
            yield say(
                "On common years alone, a neighbour adds almost nothing to a station's own fit."
            )
        if not self.in_report:
            yield say("[[hydrofreq network]] draws on many stations at once.")

    def _fits(self, side: int) -> Iterator[Part]:
        """A fit to all years is not ranked, as no score on one record can judge it."""
        result, analysis = self.result, self.result.stations[side]
        words = {"station": analysis.station, "years": analysis.record.n}
        if result.gains:
            yield Heading(say("{station}, {years} years", **words))
            roles = {
                say("with neighbour"): result.margins[side],
                say("alone"): result.gains[side].alone,
            }
            yield Facts(
                [
                    (joined([fit.name, role]), _outcome(fit, analysis.record))
                    for role, fit in roles.items()
                ]
            )
        else:
            table = fits.comparison_table(analysis)
            title = joined(
                [say("{station}, {years} common years", **words), table.title or ""], ". "
            )
            yield replace(table, title=title)
        for fit in analysis.fits:
            if fit.interval and fit is not analysis.selected and fit is not self._rival(side):
                yield fits.fit_design_table(analysis, fit, in_report=True)

    def warnings_in_text(self) -> Sequence[Notice]:
        return [
            one
            for one in self.warnings()
            if self._gives_floods or one.code not in _OF_DESIGN_VALUES
        ]

    def failures(self) -> list[str]:
        return [analysis.reason for analysis in self.result.stations if analysis.reason]

    def draw_on(self, axes: Axes) -> None:
        plots.draw_contours(axes, self.result, "or")

    def draw(self, figure: Figure) -> None:
        plots.draw_pair(figure, self.result)

    def records(self) -> Sequence[Record]:
        return self.result.records

    def methods(self) -> list[Method]:
        model = say(
            "The two stations were described by one bivariate extreme-value distribution "
            "(Domínguez Esquivel, 1995; Coles, 2001): {fit}. It gives each station a frequency "
            "curve, and has one more parameter for how strongly their extremes go together.",
            fit=self.result.margins[0].title,
        )
        years = say("It was fitted to the years that both stations have.")
        if self.result.settings.all_years:
            years = say(
                "The years that only one station has were used too, so that each informs the other."
            )
        return [Method(sentences(model, years), ["dominguez1995", "coles2001"])]

    def remark_in_chapter(self) -> str:
        return say(
            "This chapter uses a joint model of the years in common, whose curves differ from each "
            "station's own. A station's design values are those on its own page."
        )


def _outcome(fit: Fit, record: Record) -> str:
    if fit.reason:
        return say("failed: {reason}", reason=fit.reason)
    return parameter_list(fit.parameters, record.digits)
