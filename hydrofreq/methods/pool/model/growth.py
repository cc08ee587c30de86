"""Growth curves: distributions of mean 1 with given L-moment ratios."""

from typing import Any

import numpy as np
from scipy.special import expit

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.gumbel import EULER, Gumbel
from hydrofreq.distributions.kappa import Kappa
from hydrofreq.distributions.registry import FAMILIES

CANDIDATES = ("glo", "gev", "ln3", "pe3", "gpa")
"""The three-parameter families, which the Z statistic compares."""
DISTRIBUTIONS = (*CANDIDATES, "gumbel", "kappa", "wakeby")

# Logits of probability, spaced so as to reach far into a heavy tail with few points.
_STEPS = np.linspace(-4.27, 7.0, 400)


def growth_curve(name: str, ratios: Array) -> Distribution:
    """The family's curve for t, t₃, t₄, t₅ along the first axis. See `exists`."""
    family = FAMILIES[name]
    curve: Any = family.curve
    t, *higher = (np.asarray(ratio) for ratio in ratios[: family.free_parameters - 1])
    if name == "gumbel":
        return Gumbel(1 - EULER * t / np.log(2), t / np.log(2))
    with np.errstate(all="ignore"):
        fitted: Distribution = curve.from_lmoments(np.ones_like(t), t, *higher)
    return fitted


def exists(curve: Distribution) -> Mask:
    """Whether the family had a curve with the ratios asked of it."""
    found = curve.is_valid()
    for value in curve.parameters().values():
        found = found & np.isfinite(value)
    return found


def kappa_or_logistic(ratios: Array) -> tuple[Distribution, Mask]:
    """The kappa, or where there is none the GLO (its h = −1); and where that was so."""
    kappa, logistic = growth_curve("kappa", ratios), growth_curve("glo", ratios)
    missing = ~exists(kappa)
    spare = logistic.parameters() | {"h": np.asarray(-1.0)}
    chosen = {key: np.where(missing, spare[key], own) for key, own in kappa.parameters().items()}
    return Kappa(**chosen), missing


def lkurtosis(name: str, t_3: Array | float) -> Array:
    """τ₄ of a three-parameter family at each τ₃, by quadrature of its quantile function."""
    skew = np.asarray(t_3, float)[..., None]
    curve = growth_curve(name, np.array([np.ones_like(skew), skew]))
    logit = np.sinh(_STEPS)
    above = expit(-logit)
    mass = (curve.isf(above) - curve.isf(0.5)) * above * expit(logit) * np.cosh(_STEPS)
    centred = 1 - 2 * above
    return (mass * (2.5 * centred**3 - 1.5 * centred)).sum(axis=-1) / (mass * centred).sum(axis=-1)
