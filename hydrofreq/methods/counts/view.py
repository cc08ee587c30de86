"""Fits to counts, as `counts` and its report show them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.digits import ABSENT, number, percent
from hydrofreq.core.messages import joined, say
from hydrofreq.core.terms import capitalised
from hydrofreq.distributions.counts.families import FAMILIES
from hydrofreq.methods.counts.model.table import LEAST_EXPECTED, CountTable
from hydrofreq.methods.counts.plots import draw_counts
from hydrofreq.methods.counts.result import CountAnalysis, CountFit
from hydrofreq.presentation.reading import what_was_not_read
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Notes, Paragraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHOWN_FITS, _MOST_CLASSES = 4, 25
_METHODS = {"mom": say("moments"), "ml": say("maximum likelihood")}
_EXPECTED = say("Years with k events, observed and expected")
_SCORES = [
    Column("fit", say("Fit")),
    Column("log_likelihood", "ln L", Kind.SCORE, digits=2, full_title=say("Log-likelihood")),
    Column("aic", "AIC", Kind.SCORE, digits=1),
    Column("chi_square", say("Chi2"), Kind.SCORE, digits=2, full_title=say("Chi-square")),
    Column("degrees_of_freedom", say("df"), Kind.COUNT, full_title=say("Degrees of freedom")),
    Column("p_value", "p", Kind.P_VALUE),
    Column("parameters", say("Parameters"), Kind.PARAMETERS),
]


class CountsView(View[CountAnalysis], shows=CountAnalysis):
    command = "counts"
    of_one_record = False

    def title(self) -> str:
        return self.result.tally.name

    def what_was_read(self) -> list[Part]:
        tally = self.result.tally
        span = [f"{tally.years[0]}-{tally.years[1]}"] if tally.years else []
        mean, variance = number(tally.mean), number(tally.variance)
        moments = say("mean {mean}, variance {variance}", mean=mean, variance=variance)
        read = joined([say("{n} counts", n=tally.n), *span, moments])
        return [Paragraph(read), Notes(what_was_not_read(tally))]  # type: ignore[arg-type]

    def answer(self) -> str:
        best = self.result.selected
        if best is None or best.curve is None:
            return say("None of the distributions tried can fit these counts.")
        return say(
            "The {n} years are best described by the {family} distribution, with a mean of {mean} "
            "events a year and a {chance} chance of a year with none.",
            n=self.result.tally.n,
            family=FAMILIES[best.distribution].title,
            mean=number(best.curve.mean, 3),
            chance=percent(float(best.curve.pmf(0))),
        )

    def _distinct(self) -> dict[str, CountFit]:
        """The fits by name, best first. Methods that agree to the digits shown share a line."""
        alike = defaultdict(list)
        for fit in self.result.fits:
            if fit.reason is None:
                alike[fit.distribution, *map(number, fit.parameters.values())].append(fit)
        return {self._name(fit, bool(same)): fit for fit, *same in alike.values()}

    def _name(self, fit: CountFit, by_both: bool) -> str:
        if self.in_report:
            family = capitalised(FAMILIES[fit.distribution].title)
            return say("{family}, by {method}", family=family, method=_METHODS[fit.method])
        return joined([fit.distribution, say("both") if by_both else fit.method], " ")

    def lead(self) -> Iterator[Part]:
        tally, fits = self.result.tally, self._distinct()
        if not self.result.selected:
            return
        shown = dict(list(fits.items())[:_SHOWN_FITS])
        notes = [say("The last row's expected number takes in all larger counts.")]
        if self.in_report:
            shown = {say("Expected"): self.result.selected}
        elif len(fits) > len(shown):
            notes.append(
                say(
                    "These are the best {count} fits. Name others with [[--dist]].",
                    count=len(shown),
                )
            )
        starts, labels = _classes(tally)
        years = {"observed": tally.frequencies} | {
            name: fit.expected for name, fit in shown.items()
        }
        sums = {key: np.add.reduceat(counts, starts) for key, counts in years.items()}
        rows = [{"k": k} | {key: sums[key][row] for key in sums} for row, k in enumerate(labels)]
        columns = [Column("k", "k", Kind.COUNT), Column("observed", say("Observed"), Kind.COUNT)]
        columns += [Column(name, name, Kind.SCORE, digits=2) for name in shown]
        yield Table(columns, rows, _EXPECTED, notes)
        yield self.plot(_EXPECTED)

    def evidence(self) -> Iterator[Part]:
        if self.in_report:
            yield from self.what_was_read()
        if fits := self._distinct():
            rows = [fit.to_dict() | {"fit": name} for name, fit in fits.items()]
            legend = joined(self._legend(list(fits.values())), " ")
            yield Table(_SCORES, rows, say("Fits, ranked by AIC"), [legend], chosen=0)
        if not self.in_report:
            yield Table([], [], say("Not fitted"), _failures(self.result.fits))

    def _legend(self, shown: Sequence[CountFit]) -> Iterator[str]:
        if not self.in_report and len(shown) < sum(fit.reason is None for fit in self.result.fits):
            yield say("both: mom and ml agree.")
        yield say(
            "Chi2: Pearson's test, with classes pooled from the largest k down until each expects "
            "at least {least:g}.",
            least=LEAST_EXPECTED,
        )
        if any(fit.p_value is None for fit in shown):
            yield say("{mark}: too few classes to test.", mark=ABSENT)
        if any("m" in fit.parameters for fit in shown):
            estimated = say("m is estimated, as a whole number.")
            yield say("m is as given.") if self.result.trials else estimated

    def error(self) -> str | None:
        return self.result.reason

    def report_title(self) -> str:
        return say("The number of events a year")

    def methods(self) -> Iterator[Method]:
        text = say(
            "Distributions of class (a, b) were fitted to the yearly counts, following Escalante "
            "(2017), and ranked by Akaike's criterion. Pearson's chi-square test compares the "
            "years observed and expected with each count."
        )
        yield Method(text, ["escalante2017"])

    def inputs(self) -> dict[str, str | None]:
        return {self.result.tally.path: None} if self.result.tally.path else {}

    def draw_on(self, axes: Axes) -> None:
        draw_counts(axes, self.result, *_classes(self.result.tally))


def _failures(fits: Sequence[CountFit]) -> list[str]:
    """A line for each reason. A family that fails for it by every method is named once."""
    sharing: dict[str, dict[str, None]] = defaultdict(dict)
    for fit in fits:
        if fit.reason:
            family = {one.reason for one in fits if one.distribution == fit.distribution}
            sharing[fit.reason][fit.distribution if len(family) == 1 else fit.name] = None
    return [
        say("{fits}: {note}.", fits=joined(names), note=reason) for reason, names in sharing.items()
    ]


def _classes(tally: CountTable) -> tuple[list[int], list[str]]:
    """Each class's least count and label. Large counts go in ranges, the first down to zero."""
    least = int(np.flatnonzero(tally.frequencies)[0]) if tally.largest >= _MOST_CLASSES else 0
    width = math.ceil((tally.largest + 1 - least) / _MOST_CLASSES)
    starts = [0, *range(least + width, tally.largest + 1, width)]
    labels = [
        f"{first}-{after - 1}" if after - first > 1 else str(first)
        for first, after in pairwise(starts)
    ]
    return starts, [*labels, f"{starts[-1]}+"]
