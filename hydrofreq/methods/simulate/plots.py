"""The figure of a study: each estimator's error in one design flood."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.messages import say, say_count
from hydrofreq.methods.simulate.names import estimator_name, quantity_name
from hydrofreq.methods.simulate.population import Population
from hydrofreq.methods.simulate.result import Finding
from hydrofreq.render.figures import MAIN, OTHERS, set_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Errors beyond this many times the least would squeeze the others against the axis.
_WIDEST_LINEAR = 10


def draw_errors(axes: Axes, findings: Sequence[Finding], population: Population) -> None:
    """A row for each estimator, the best on top, and a mark for each length of record."""
    truth, sizes = findings[0].performance.truth, sorted({one.n for one in findings})
    factor = 100 / abs(truth) if truth else 1
    errors = {
        (one.key.estimator, one.n): factor
        * np.array([one.performance.rmse, one.performance.rmse_se], float)
        for one in findings
    }
    names = sorted(
        dict.fromkeys(name for name, _ in errors),
        key=lambda name: -np.nan_to_num(errors[name, sizes[0]][0], nan=np.inf),
    )
    for n, colour, mark in zip(sizes, cycle((MAIN, *OTHERS)), cycle("osD^v"), strict=False):
        rmse, error = np.transpose([errors[name, n] for name in names])
        label = say_count(n, "{count} year", "{count} years")
        axes.errorbar(
            rmse, range(len(names)), xerr=error, fmt=mark, color=colour, ms=5, label=label
        )
    found = [rmse for rmse, _ in errors.values() if rmse > 0]
    if found and max(found) > _WIDEST_LINEAR * min(found):
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    else:
        axes.set_xlim(left=0)
    axes.set_yticks(range(len(names)), [estimator_name(name, in_full=True) for name in names])
    axes.set_xlabel(
        say("Root-mean-square error (% of the truth)") if truth else say("Root-mean-square error")
    )
    set_title(
        axes, say("Error in the {quantity}", quantity=quantity_name(findings[0].key, population))
    )
    axes.legend(loc="upper right")
