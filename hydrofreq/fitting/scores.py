"""Measures of fit for batches of curves, and the choice between fits. Lower is better."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import Points
from hydrofreq.distributions.base import Distribution
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.options import AVERAGE

SCORE_OF_RULE = {"se": "standard_error", "aicc": "aicc", "ad": "anderson_darling"}


def standard_error(curve: Distribution, points: Points, parameters: int) -> Array:
    """The standard error of fit (Kite, 1988; Domínguez Esquivel, 1995, 5.1)."""
    squares = np.square(points.values - curve.isf(points.aep)).sum(axis=-1)
    return np.sqrt(squares / (points.values.shape[-1] - parameters))


def anderson_darling(curve: Distribution, ordered: Array) -> Array:
    """A² (Anderson and Darling, 1954); infinite where a value lies outside the support."""
    n = ordered.shape[-1]
    above = curve.sf(ordered)
    weights = 2 * np.arange(1, n + 1) - 1
    with np.errstate(divide="ignore"):
        return -n - (weights * np.log1p(-above) + weights[::-1] * np.log(above)).sum(axis=-1) / n


def ranking_of(rule: str) -> str:
    """Beside the average, single fits are ranked by their standard error."""
    return "se" if rule == AVERAGE else rule


def ranked(fits: Sequence[Fit], rule: str) -> list[int]:
    """The positions of `fits`, the average, the best onwards, those without a score, the failures.

    Scores are compared to nine digits, so that rounding cannot part fits that are the same curve.
    """
    score_of = attrgetter(SCORE_OF_RULE[ranking_of(rule)])

    def key(index: int) -> tuple[bool, bool, bool, float]:
        fit = fits[index]
        score = score_of(fit)
        single, failed = not fit.is_average, fit.reason is not None
        return single, failed, score is None, float(f"{score or 0:.9g}")

    return sorted(range(len(fits)), key=key)


def best_selectable(fits: Sequence[Fit], rule: str) -> int | None:
    """The position of the fit that `rule` selects, if any may be. An average comes first."""
    if rule == AVERAGE:
        return 0 if fits[0].selectable else None
    for index in ranked(fits, rule):
        if fits[index].selectable and getattr(fits[index], SCORE_OF_RULE[rule]) is not None:
            return index
    return None
