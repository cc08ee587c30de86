"""A record's screening tests, as `check` prints them."""

from __future__ import annotations

from collections.abc import Mapping

from hydrofreq.core.digits import ABSENT, number, percent
from hydrofreq.core.messages import joined, say
from hydrofreq.methods.screening.plots import draw_in_time, draw_screening
from hydrofreq.methods.screening.result import Screening
from hydrofreq.methods.screening.settings import SIGNIFICANCE
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table, View, Warnings
from hydrofreq.render.tables import describe_record

_RESULTS = {True: say("ok"), False: say("FAIL"), None: ABSENT}


def p_text(p: float | None) -> str:
    return ABSENT if p is None else "<0.001" if p < 0.001 else f"{p:.3f}"


def verdict_table(
    screening: Screening, titles: Mapping[str, str] | None = None, caption: str | None = None
) -> Table:
    """Tests go by their codes, unless they are given `titles`."""
    rows = [
        [
            titles[test.test] if titles else test.test,
            number(test.statistic, 3),
            p_text(test.p_value),
            _RESULTS[test.passed],
            test.verdict,
        ]
        for test in screening.tests
    ]
    columns = [say("Test"), say("Statistic"), "p", say("Result"), say("Verdict")]
    return Table(columns, rows, "lrrll", caption=caption)


def describe_significance() -> str:
    return say(
        "Tests are at {significance} (outliers at 10%), so a sound record often fails one; "
        "several failing together call for a look at the gauge's history.",
        significance=percent(SIGNIFICANCE),
    )


def verdict_blocks(screening: Screening) -> list[Block]:
    made = sum(test.passed is not None for test in screening.tests)
    summary = say("Failed: {failed} of {made}.", failed=len(screening.failed), made=made)
    notes: list[str] = [joined([summary, describe_significance()], " ")]
    if any(test.test == "mann-kendall" for test in screening.failed):
        notes.append(say("[[hydrofreq trend]] fits a curve that changes with time."))
    return [verdict_table(screening), Notes(notes)]


def check_view(screening: Screening) -> View:
    record = screening.record
    return View(
        "check",
        screening.settings.to_dict(),
        payload=lambda: {"stations": [screening.to_dict()]},
        rows=screening.to_rows,
        blocks=lambda: [
            Heading(record.station, level=1),
            Paragraph(describe_record(record)),
            *verdict_blocks(screening),
            Warnings(record.warnings),
        ],
        warnings=screening.warnings,
        draw=lambda figure: draw_screening(figure, screening),
        draw_on=lambda axes: draw_in_time(axes, screening),
    )
