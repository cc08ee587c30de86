"""A record's screening tests, as a report shows them."""

from __future__ import annotations

from dataclasses import replace

from hydrofreq.core.messages import joined, say
from hydrofreq.methods.screening.plots import draw_screening
from hydrofreq.methods.screening.result import Screening
from hydrofreq.methods.screening.view import describe_significance, verdict_table
from hydrofreq.render.document import Notes, Plot, Section, Table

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


def _answer(screening: Screening) -> str:
    made = sum(test.passed is not None for test in screening.tests)
    if not made:
        return say("The record could not be tested, as it has negative values and no years.")
    if screening.failed:
        answer = say(
            "The record fails {failed} of the {made} tests made: {tests}.",
            failed=len(screening.failed),
            made=made,
            tests=joined((_TITLES[test.test] for test in screening.failed), "; "),
        )
    else:
        answer = say("The record passes all {made} tests made.", made=made)
    if screening.record.years is None:
        untested = say("It has no years, so it was not tested for trend, breaks or dependence.")
        return joined([answer, untested], " ")
    return answer


def _tests_made(screening: Screening) -> Table:
    table = verdict_table(
        screening, _TITLES, say("Tests for trend, breaks, dependence and outliers")
    )
    rows = [
        [*row[:3], say("Passes") if test.passed else say("Fails"), *row[4:]]
        for row, test in zip(table.rows, screening.tests, strict=True)
        if test.passed is not None
    ]
    return replace(table, rows=rows or table.rows)


def screening_section(screening: Screening) -> Section:
    caption = say("The record")
    if any("lags" in test.details for test in screening.tests):
        caption = say("The record in time, and its serial correlation")
    method = say(
        "A frequency analysis assumes independent years from one population. The record was tested "
        "for trend (Kendall, 1975; Sen, 1968), for a change of level (Pettitt, 1979), for "
        "dependence between years and for differences between its parts. Outliers were sought in "
        "the logarithms, singly and together (Cohn and others, 2013). The tests remove nothing "
        "from the record."
    )
    return Section(
        say("Tests of the record"),
        _answer(screening),
        lead=[
            _tests_made(screening),
            Notes([describe_significance()]),
            Plot(lambda figure: draw_screening(figure, screening), caption),
        ],
        warnings=screening.record.warnings,
        method=[method],
        references=["kendall1975", "sen1968", "pettitt1979", "cohn2013"],
    )
