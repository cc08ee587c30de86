"""A record's screening tests."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.digits import ABSENT, number, percent
from hydrofreq.methods.screening.model import SIGNIFICANCE, Screening
from hydrofreq.methods.single.plots import draw_record
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table, View, Warnings
from hydrofreq.render.figures import INK, MAIN, set_title
from hydrofreq.render.tables import describe_record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RESULTS = {True: "ok", False: "FAIL", None: ABSENT}


def _p_value(p: float | None) -> str:
    return ABSENT if p is None else "<0.001" if p < 0.001 else f"{p:.3f}"


def verdict_blocks(screening: Screening) -> list[Block]:
    rows = [
        [
            test.test,
            number(test.statistic, 3),
            _p_value(test.p_value),
            _RESULTS[test.passed],
            test.verdict,
        ]
        for test in screening.tests
    ]
    made = [test for test in screening.tests if test.passed is not None]
    failed = sum(not test.passed for test in made)
    summary = f"Failed: {failed} of {len(made)}."
    note = (
        f"{summary} Tests are at {percent(SIGNIFICANCE)} (outliers at 10%), so a sound record "
        "often fails one; several failing together call for a look at the gauge's history."
    )
    return [Table(["Test", "Statistic", "p", "Result", "Verdict"], rows, "lrrll"), Notes([note])]


def _draw(figure: Figure, screening: Screening, minima: bool) -> None:
    lags = next((test.details["lags"] for test in screening.tests if "lags" in test.details), None)
    in_time, *others = figure.subplots(2 if lags else 1, squeeze=False)[:, 0]
    draw_record(in_time, screening.record, minima)
    set_title(in_time, screening.record.station)
    if lags:
        lag, r, lower, upper = np.transpose([list(entry.values()) for entry in lags])
        (axes,) = others
        axes.bar(lag, r, color=MAIN, width=0.5)
        axes.plot(lag, lower, "--_", color=INK, lw=0.9, label="Anderson's 95% limits")
        axes.plot(lag, upper, "--_", color=INK, lw=0.9)
        axes.xaxis.get_major_locator().set_params(integer=True)
        axes.set(xlabel="Lag (years)", ylabel="Serial correlation", ylim=(-1, 1))
        axes.legend(loc="lower left")


def check_view(screening: Screening, minima: bool) -> View:
    record = screening.record
    return View(
        "check",
        {"significance": SIGNIFICANCE, "minima": minima},
        payload=lambda: {"stations": [screening.to_dict()]},
        rows=screening.to_rows,
        blocks=lambda: [
            Heading(record.station, level=1),
            Paragraph(describe_record(record)),
            *verdict_blocks(screening),
            Warnings(record.warnings),
        ],
        warnings=screening.warnings,
        draw=lambda figure: _draw(figure, screening, minima),
    )
