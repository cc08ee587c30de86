"""Confidence limits on design floods, for any fit."""

from collections.abc import Callable

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.family import Family
from hydrofreq.distributions.gumbel import Gumbel
from hydrofreq.intervals import asymptotic, bootstrap, pivotal, profile
from hydrofreq.intervals.limits import Fitted, LimitRequest, Limits

__all__ = ["Fitted", "LimitRequest", "Limits", "available_kinds", "confidence_limits"]

_KINDS: dict[str, Callable[[Fitted, Array, LimitRequest], Limits]] = {
    "pivotal": pivotal.limits,
    "profile": profile.limits,
    "asymptotic": asymptotic.limits,
    "bootstrap": bootstrap.limits,
}


def available_kinds(family: Family, method: str, positive: bool = True) -> list[str]:
    """The kinds of limits that a fit can have, the one that `auto` takes first."""
    kinds = []
    if family.curve is Gumbel or (family.pivot and (positive or not family.pivot.on_logs)):
        kinds.append("pivotal")
    if method == "ml" and family.likelihood_shapes is not None:
        # Without a shape the pivot is exact, and keeps first place.
        kinds.insert(0 if family.likelihood_shapes else 1, "profile")
    if family.curve is Gumbel and method in asymptotic.GUMBEL_VARIANCES:
        kinds.append("asymptotic")
    return [*kinds, "bootstrap"]


def confidence_limits(fitted: Fitted, aep: Array, request: LimitRequest) -> Limits:
    """Limits of the kind asked for or, where the fit has no such kind, of its best.

    Limits are stretched to reach the estimate where they would not hold it, as can happen when
    they rest on other statistics than the estimator does. That only ever adds coverage.
    """
    if fitted.observations.years is not None:
        kinds = ["profile"]
    else:
        positive = bool((fitted.observations.exact > 0).all())
        kinds = available_kinds(fitted.family, fitted.method, positive)
    with np.errstate(all="ignore"):
        limits = _KINDS[request.kind if request.kind in kinds else kinds[0]](fitted, aep, request)
    return limits.holding(fitted.curve.isf(aep))
