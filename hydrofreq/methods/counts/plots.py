"""The years that had each count, beside those that the best fits expect."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.messages import say
from hydrofreq.core.terms import capitalised
from hydrofreq.distributions.counts.families import FAMILIES
from hydrofreq.methods.counts.result import CountAnalysis
from hydrofreq.render.figures import MAIN, OTHERS, set_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RIVALS = 2


def draw_counts(
    axes: Axes, analysis: CountAnalysis, starts: Sequence[int], labels: Sequence[str]
) -> None:
    """A bar for each class of counts, which begins at its one of `starts`."""
    place = np.arange(len(starts))
    observed = np.add.reduceat(analysis.tally.frequencies, starts)
    axes.bar(place, observed, color="#c9c9c9", width=0.75, label=say("Observed"))
    expected = {}
    for fit in reversed(analysis.fits):
        if fit.reason is None:
            expected[fit.distribution] = np.add.reduceat(fit.expected, starts)
    ranked = dict.fromkeys(fit.distribution for fit in analysis.fits if fit.reason is None)
    for rank, name in enumerate(list(ranked)[: 1 + _RIVALS]):
        axes.plot(
            place,
            expected[name],
            "--." if rank else "-o",
            color=(MAIN, *OTHERS)[rank],
            lw=1.1 if rank else 2,
            zorder=5 - rank,
            label=capitalised(FAMILIES[name].title),
        )
    every = 1 + sum(map(len, labels)) // 70
    axes.set_xticks(place[::every], labels[::every])
    axes.grid(False, axis="x")
    axes.set_xlabel(say("Events in a year"))
    axes.set_ylabel(say("Years"))
    set_title(axes, analysis.tally.name)
    axes.legend()
