"""Fits to counts, as `counts` prints them."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from hydrofreq.core.digits import ABSENT, number
from hydrofreq.methods.counts.model.tally import LEAST_EXPECTED, Tally
from hydrofreq.methods.counts.result import CountAnalysis, CountFit
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table, View, Warnings

_SHOWN_FITS = 4
_MOST_CLASSES = 25


def _describe(tally: Tally) -> str:
    span = [f"{tally.years[0]}-{tally.years[1]}"] if tally.years else []
    moments = [f"mean {number(tally.mean)}", f"variance {number(tally.variance)}"]
    return ", ".join([f"{tally.n} counts", *span, *moments])


def _alike(fits: Sequence[CountFit]) -> list[list[CountFit]]:
    """Methods that agree to the digits shown, or fail for the same reason, share a line."""
    groups: dict[tuple[object, ...], list[CountFit]] = {}
    for fit in fits:
        values = map(number, fit.parameters.values())
        groups.setdefault((fit.distribution, fit.reason, *values), []).append(fit)
    return list(groups.values())


def _name(group: Sequence[CountFit]) -> str:
    return f"{group[0].distribution} {'both' if len(group) > 1 else group[0].method}"


def _fit_row(group: Sequence[CountFit]) -> list[str]:
    fit = group[0]
    assert fit.test is not None
    p_value = ABSENT if fit.p_value is None else f"{fit.p_value:.3f}".replace("0.000", "<0.001")
    statistic = fit.test.statistic
    return [
        _name(group),
        f"{fit.log_likelihood:.2f}",
        f"{fit.aic:.1f}",
        f"{statistic:.2f}" if statistic < 100 else number(statistic),
        str(fit.test.degrees_of_freedom),
        p_value,
        " ".join(f"{name}={number(value)}" for name, value in fit.parameters.items()),
    ]


def _legend(analysis: CountAnalysis, groups: list[list[CountFit]]) -> str:
    parts = ["both: mom and ml agree."] if any(len(group) > 1 for group in groups) else []
    parts.append(
        "Chi2: Pearson's test, with classes pooled from the largest k down until each expects at "
        f"least {LEAST_EXPECTED:g}."
    )
    if any(group[0].p_value is None for group in groups):
        parts.append(f"{ABSENT}: too few classes to test.")
    if any("m" in group[0].parameters for group in groups):
        parts.append("m is as given." if analysis.trials else "m is estimated, as a whole number.")
    return " ".join(parts)


def _failures(fits: Sequence[CountFit]) -> list[str]:
    sharing: dict[str, list[str]] = {}
    for group in _alike(fits):
        if reason := group[0].reason:
            whole_family = len(group) == sum(f.distribution == group[0].distribution for f in fits)
            name = group[0].distribution if whole_family else group[0].name
            sharing.setdefault(reason, []).append(name)
    return [f"{', '.join(names)}: {reason}." for reason, names in sharing.items()]


def _expected_blocks(tally: Tally, groups: list[list[CountFit]]) -> list[Block]:
    shown = groups[:_SHOWN_FITS]
    # Large counts are shown in ranges, the first of which reaches down to zero.
    least = int(np.flatnonzero(tally.frequencies)[0]) if tally.largest >= _MOST_CLASSES else 0
    width = math.ceil((tally.largest + 1 - least) / _MOST_CLASSES)
    starts = [0, *range(least + width, tally.largest + 1, width)]
    labels = [
        f"{first}-{after - 1}" if after - first > 1 else str(first)
        for first, after in pairwise(starts)
    ]
    columns = [
        [*labels, f"{starts[-1]}+"],
        [str(count) for count in np.add.reduceat(tally.frequencies, starts)],
        *([f"{x:.2f}" for x in np.add.reduceat(group[0].expected, starts)] for group in shown),
    ]
    titles = ["k", "Observed", *map(_name, shown)]
    notes = ["The last row's expected number takes in all larger counts."]
    if len(groups) > len(shown):
        notes.append(f"These are the best {len(shown)} fits. Name others with --dist.")
    return [
        Heading("Years with k events, observed and expected"),
        Table(titles, list(zip(*columns, strict=True)), "r" * len(titles)),
        Notes(notes),
    ]


def counts_blocks(analysis: CountAnalysis) -> list[Block]:
    tally = analysis.tally
    blocks: list[Block] = [Heading(tally.name, level=1), Paragraph(_describe(tally))]
    if groups := _alike([fit for fit in analysis.fits if fit.reason is None]):
        columns = ["Fit", "ln L", "AIC", "Chi2", "df", "p", "Parameters"]
        blocks += [
            Heading("Fits, ranked by AIC"),
            Table(columns, [_fit_row(group) for group in groups], "lrrrrrl", marked=0),
            Notes([_legend(analysis, groups)]),
            *_expected_blocks(tally, groups),
        ]
    if failures := _failures(analysis.fits):
        blocks += [Heading("Not fitted"), Notes(failures)]
    return [*blocks, Warnings(analysis.warnings)]


def counts_view(analysis: CountAnalysis, settings: dict[str, Any]) -> View:
    return View(
        "counts",
        settings,
        payload=analysis.to_dict,
        rows=analysis.to_rows,
        blocks=lambda: counts_blocks(analysis),
        warnings=analysis.warnings,
    )
