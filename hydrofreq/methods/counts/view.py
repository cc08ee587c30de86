"""Fits to counts, as `counts` prints them."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from hydrofreq.core.digits import ABSENT, number
from hydrofreq.core.messages import joined, say
from hydrofreq.methods.counts.model.table import LEAST_EXPECTED, CountTable
from hydrofreq.methods.counts.plots import draw_counts
from hydrofreq.methods.counts.result import CountAnalysis, CountFit
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table, View, Warnings

_SHOWN_FITS = 4
_MOST_CLASSES = 25


def describe_counts(tally: CountTable) -> str:
    span = [f"{tally.years[0]}-{tally.years[1]}"] if tally.years else []
    moments = say(
        "mean {mean}, variance {variance}", mean=number(tally.mean), variance=number(tally.variance)
    )
    return joined([say("{n} counts", n=tally.n), *span, moments])


def alike(fits: Sequence[CountFit]) -> list[list[CountFit]]:
    """Methods that agree to the digits shown, or fail for the same reason, share a line."""
    groups: dict[tuple[object, ...], list[CountFit]] = {}
    for fit in fits:
        values = map(number, fit.parameters.values())
        groups.setdefault((fit.distribution, fit.reason, *values), []).append(fit)
    return list(groups.values())


def _name(group: Sequence[CountFit]) -> str:
    return joined([group[0].distribution, say("both") if len(group) > 1 else group[0].method], " ")


def scores_of(fit: CountFit) -> list[str]:
    assert fit.test is not None
    p_value = ABSENT if fit.p_value is None else f"{fit.p_value:.3f}".replace("0.000", "<0.001")
    statistic = fit.test.statistic
    return [
        f"{fit.log_likelihood:.2f}",
        f"{fit.aic:.1f}",
        f"{statistic:.2f}" if statistic < 100 else number(statistic),
        str(fit.test.degrees_of_freedom),
        p_value,
        " ".join(f"{name}={number(value)}" for name, value in fit.parameters.items()),
    ]


def score_titles() -> list[str]:
    return ["ln L", "AIC", say("Chi2"), say("df"), "p", say("Parameters")]


def legend(analysis: CountAnalysis) -> list[str]:
    fitted = [fit for fit in analysis.fits if fit.reason is None]
    parts: list[str] = [
        say(
            "Chi2: Pearson's test, with classes pooled from the largest k down until each expects "
            "at least {least:g}.",
            least=LEAST_EXPECTED,
        )
    ]
    if any(fit.p_value is None for fit in fitted):
        parts.append(say("{mark}: too few classes to test.", mark=ABSENT))
    if any("m" in fit.parameters for fit in fitted):
        estimated = say("m is estimated, as a whole number.")
        parts.append(say("m is as given.") if analysis.trials else estimated)
    return parts


def _failures(fits: Sequence[CountFit]) -> list[str]:
    sharing: dict[str, list[str]] = {}
    for group in alike(fits):
        if reason := group[0].reason:
            whole_family = len(group) == sum(f.distribution == group[0].distribution for f in fits)
            name = group[0].distribution if whole_family else group[0].name
            sharing.setdefault(reason, []).append(name)
    return [
        say("{fits}: {reason}.", fits=", ".join(names), reason=reason)
        for reason, names in sharing.items()
    ]


def classes_of(tally: CountTable) -> tuple[list[int], list[str]]:
    """Each class's least count and label. Large counts go in ranges, the first down to zero."""
    least = int(np.flatnonzero(tally.frequencies)[0]) if tally.largest >= _MOST_CLASSES else 0
    width = math.ceil((tally.largest + 1 - least) / _MOST_CLASSES)
    starts = [0, *range(least + width, tally.largest + 1, width)]
    labels = [
        f"{first}-{after - 1}" if after - first > 1 else str(first)
        for first, after in pairwise(starts)
    ]
    return starts, [*labels, f"{starts[-1]}+"]


def expected_table(
    tally: CountTable, fits: Mapping[str, CountFit], caption: str | None = None
) -> Table:
    starts, labels = classes_of(tally)
    columns = [
        labels,
        [str(count) for count in np.add.reduceat(tally.frequencies, starts)],
        *([f"{x:.2f}" for x in np.add.reduceat(fit.expected, starts)] for fit in fits.values()),
    ]
    titles = ["k", say("Observed"), *fits]
    return Table(titles, list(zip(*columns, strict=True)), "r" * len(titles), caption=caption)


def _expected_blocks(tally: CountTable, groups: list[list[CountFit]]) -> list[Block]:
    shown = {_name(group): group[0] for group in groups[:_SHOWN_FITS]}
    notes = [say("The last row's expected number takes in all larger counts.")]
    if len(groups) > len(shown):
        notes.append(
            say("These are the best {count} fits. Name others with [[--dist]].", count=len(shown))
        )
    title = say("Years with k events, observed and expected")
    return [Heading(title), expected_table(tally, shown), Notes(notes)]


def counts_blocks(analysis: CountAnalysis) -> list[Block]:
    tally = analysis.tally
    blocks: list[Block] = [Heading(tally.name, level=1), Paragraph(describe_counts(tally))]
    if groups := alike([fit for fit in analysis.fits if fit.reason is None]):
        rows = [[_name(group), *scores_of(group[0])] for group in groups]
        both = [say("both: mom and ml agree.")] * any(len(group) > 1 for group in groups)
        blocks += [
            Heading(say("Fits, ranked by AIC")),
            Table([say("Fit"), *score_titles()], rows, "lrrrrrl", marked=0),
            Notes([joined([*both, *legend(analysis)], " ")]),
            *_expected_blocks(tally, groups),
        ]
    if failures := _failures(analysis.fits):
        blocks += [Heading(say("Not fitted")), Notes(failures)]
    return [*blocks, Warnings(analysis.warnings)]


def counts_view(analysis: CountAnalysis) -> View:
    return View(
        "counts",
        analysis.settings.to_dict(),
        payload=analysis.to_dict,
        rows=analysis.to_rows,
        blocks=lambda: counts_blocks(analysis),
        warnings=analysis.warnings,
        draw_on=lambda axes: draw_counts(axes, analysis, *classes_of(analysis.tally)),
        design_rows=analysis.design_rows,
    )
