"""A record's screening tests, as `check` and its report show them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from hydrofreq.core.digits import percent
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.rows import Row
from hydrofreq.methods.screening.plots import draw_in_time, draw_screening
from hydrofreq.methods.screening.result import Screening, Verdict
from hydrofreq.methods.screening.settings import SIGNIFICANCE
from hydrofreq.presentation.answer import sentences
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TITLES = {
    "mann-kendall": say("Trend (Mann-Kendall)"),
    "pettitt": say("Break (Pettitt)"),
    "serial-correlation": say("Serial correlation (Anderson)"),
    "wald-wolfowitz": say("Independence (Wald-Wolfowitz)"),
    "helmert": say("Runs (Helmert)"),
    "student": say("The two halves (Student)"),
    "cramer": say("The later years (Cramer)"),
    "high-outliers": say("High outliers (Grubbs-Beck)"),
    "low-outliers": say("Low outliers (Grubbs-Beck)"),
    "multiple-grubbs-beck": say("Influential low values (multiple Grubbs-Beck)"),
}
_COLUMNS = (
    Column("test", say("Test")),
    Column("statistic", say("Statistic"), Kind.VALUE, digits=3),
    Column("p_value", "p", Kind.P_VALUE),
    Column("passed", say("Result")),
    Column("verdict", say("Verdict")),
)


class ScreeningView(View[Screening], shows=Screening):
    command = "check"

    def answer(self) -> str:
        screening = self.result
        made = sum(test.passed is not None for test in screening.tests)
        if not made:
            return say("The record could not be tested, as it has negative values and no years.")
        answer = say("The record passes all {made} tests made.", made=made)
        if screening.failed:
            answer = say(
                "The record fails {failed} of the {made} tests made: {tests}.",
                failed=len(screening.failed),
                made=made,
                tests=joined((_TITLES[test.test] for test in screening.failed), "; "),
            )
        untested = say("It has no years, so it was not tested for trend, breaks or dependence.")
        return sentences(answer, untested if screening.record.years is None else None)

    def _row(self, test: Verdict) -> Row:
        if self.in_report:
            words = {True: say("Passes"), False: say("Fails"), None: None}
            return vars(test) | {"test": _TITLES[test.test], "passed": words[test.passed]}
        words = {True: say("ok"), False: say("FAIL"), None: None}
        return vars(test) | {"passed": words[test.passed]}

    def _table(self) -> Table:
        tests: Sequence[Verdict] = self.result.tests
        notes = [
            say(
                "Tests are at {significance} (outliers at 10%), so a sound record often fails one; "
                "several failing together call for a look at the gauge's history.",
                significance=percent(SIGNIFICANCE),
            )
        ]
        if self.in_report:
            tests = [test for test in tests if test.passed is not None] or tests
        elif any(test.test == "mann-kendall" for test in self.result.failed):
            notes.append(say("[[hydrofreq trend]] fits a curve that changes with time."))
        title = say("Tests for trend, breaks, dependence and outliers")
        return Table(_COLUMNS, list(map(self._row, tests)), title, notes)

    def lead(self) -> list[Part]:
        caption = say("The record")
        if any("lags" in test.details for test in self.result.tests):
            caption = say("The record in time, and its serial correlation")
        return [self._table(), Plot(self.draw, caption)]

    def warnings_in_text(self) -> Sequence[Notice]:
        """The table says which tests failed."""
        return self.result.record.warnings

    def draw_on(self, axes: Axes) -> None:
        draw_in_time(axes, self.result)

    def draw(self, figure: Figure) -> None:
        draw_screening(figure, self.result)

    def report_title(self) -> str:
        return say("Tests of the record")

    def methods(self) -> list[Method]:
        text = say(
            "A frequency analysis assumes independent years from one population. The record was "
            "tested for trend (Kendall, 1975; Sen, 1968), for a change of level (Pettitt, 1979), "
            "for dependence between years and for differences between its parts. Outliers were "
            "sought in the logarithms, singly and together (Cohn and others, 2013). The tests "
            "remove nothing from the record."
        )
        return [Method(text, ["kendall1975", "sen1968", "pettitt1979", "cohn2013"])]


class ChecksBesideFit(ScreeningView):
    """In a report on a fit, which has drawn the record and given its warnings already."""

    def lead(self) -> list[Part]:
        return [self._table()]

    def warnings(self) -> Sequence[Notice]:
        return ()

    def warnings_in_text(self) -> Sequence[Notice]:
        return ()
