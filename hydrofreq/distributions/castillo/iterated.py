"""The general family (18) and V (21), which hold iterated logarithms, and the tail types."""

from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions.castillo.criterion import NO_MINIMUM, TransformedGumbel, fit_tail
from hydrofreq.distributions.castillo.power import STARTING_POWERS, box_cox, inverse_box_cox
from hydrofreq.distributions.family import Estimate, Estimator, Family, only_where
from hydrofreq.numerics.roots import find_root


def _iterated_log(log_ratio: Array, beta: Array | int) -> Array:
    """Ln^(β) of x/s for β = 1 or 2, s being such that this is zero at x = reference."""
    return np.where(np.equal(beta, 1), log_ratio, np.log1p(np.maximum(log_ratio, -1.0)))


def _weighted_log(log_ratio: Array, beta: Array | int, power: Array) -> Array:
    return _iterated_log(log_ratio, beta) * np.exp(power * np.maximum(log_ratio, 0.0))


@dataclass(frozen=True, eq=False)
class CastilloGeneral(TransformedGumbel):
    """t = Ln^(β)(x/s)·(x/reference)^γ; β = 0 is U, and γ = 0 is V.

    Logarithms need a unit: s is `reference` for β = 1 and reference/e for β = 2. Below
    `reference`, the smallest observation, the paper's formula may fall as x rises, so there the
    power is left out.
    """

    beta: Array

    def _transform(self, x: Array) -> Array:
        ratio = x / self.reference
        with_logs = _weighted_log(np.log(np.maximum(ratio, 0.0)), self.beta, self.gamma)
        return np.where(self.beta == 0, box_cox(ratio, self.gamma), with_logs)

    def _invert(self, t: Array) -> Array:
        plain = np.where(self.beta == 1, t, np.expm1(t))

        def mismatch(log_ratio: Array) -> Array:
            return np.arcsinh(_weighted_log(log_ratio, self.beta, self.gamma)) - np.arcsinh(t)

        powered = find_root(mismatch, 0.0, np.clip(plain + 1, 1.0, 700.0))
        log_ratio = np.where((t > 0) & (self.gamma > 0), np.nan_to_num(powered, nan=np.inf), plain)
        ratio = np.where(self.beta == 0, inverse_box_cox(t, self.gamma), np.exp(log_ratio))
        return self.reference * ratio

    def _log_slope(self, x: Array) -> Array:
        log_ratio = np.log(np.abs(x) / self.reference)
        power = np.where((log_ratio > 0) | (self.beta == 0), self.gamma, 0.0)
        log_slope = np.where(self.beta == 1, 1.0, 1 / (1 + log_ratio))
        factor = np.where(
            self.beta == 0, 1.0, log_slope + power * _iterated_log(log_ratio, self.beta)
        )
        return np.log(factor / np.abs(x)) + power * log_ratio

    def is_valid(self) -> Mask:
        return super().is_valid() & (self.reference > 0) & np.isin(self.beta, (0, 1, 2))

    def has_mean(self) -> Mask:
        return (self.gamma > 0) | ((self.beta < 2) & (self.scale < 1))


def _fit_depth(ordered: Array, beta: int, powers: tuple[float, ...]) -> Estimate:
    reference = only_where(ordered[:, 0] > 0, ordered[:, :1])
    ratio = ordered / reference

    def transform(power: Array, rows: Integers) -> Array:
        if beta == 0:
            return box_cox(ratio[rows], power)
        return _weighted_log(np.log(ratio[rows]), beta, power)

    fit = fit_tail(transform, ordered, powers)
    curve = CastilloGeneral(fit.loc, fit.scale, fit.gamma, reference, np.full_like(fit.loc, beta))
    return Estimate(curve, NO_MINIMUM, fit.objective)


def _best_of(depths: tuple[int, ...], powers: tuple[float, ...]) -> Estimator:
    def fit(ordered: Array) -> Estimate:
        fits = [_fit_depth(ordered, beta, powers) for beta in depths]
        objectives = np.nan_to_num(np.array([fit.objective for fit in fits]), nan=np.inf)
        # β = 0 and 1 meet at the Fréchet curve; rounding must not choose between them.
        best = (objectives <= objectives.min(axis=0) + 1e-8).argmax(axis=0)
        by_parameter = zip(*(fit.curve.parameters().values() for fit in fits), strict=True)
        curve = CastilloGeneral(*(np.choose(best, values) for values in by_parameter))
        return Estimate(curve, NO_MINIMUM, np.choose(best, objectives))

    return fit


def tail_types(ordered: Array, upper: float | None = None) -> dict[str, Array]:
    """The criterion's minimum for each type of tail in Table I, by the curves (14) to (17).

    All have two parameters, so the minima compare fairly. The bounded type (24) needs its bound.
    """
    forms = {
        "power-exponential": (1, 1.0),
        "exponential": (0, 1.0),
        "power": (1, 0.0),
        "logarithmic-power": (2, 0.0),
    }
    with np.errstate(all="ignore"):
        minima = {
            name: np.asarray(_fit_depth(ordered, beta, (power,)).objective)
            for name, (beta, power) in forms.items()
        }
        if upper is not None:
            closeness = -np.log(upper - ordered)
            minima["bounded"] = fit_tail(lambda _, rows: closeness[rows], ordered, (0.0,)).objective
    return minima


CASTILLO_V = Family(
    name="castillo-v",
    title=say("Castillo's V"),
    curve=CastilloGeneral,
    free_parameters=2,
    estimators={"tail-ls": _best_of((1,), (0.0,))},
    positive_only=True,
)

CASTILLO_V2 = Family(
    name="castillo-v2",
    title=say("Castillo's V with two logarithms"),
    curve=CastilloGeneral,
    free_parameters=2,
    estimators={"tail-ls": _best_of((2,), (0.0,))},
    positive_only=True,
)

CASTILLO_GENERAL = Family(
    name="castillo-general",
    title=say("Castillo's general family"),
    curve=CastilloGeneral,
    free_parameters=4,
    estimators={"tail-ls": _best_of((0, 1, 2), STARTING_POWERS)},
    positive_only=True,
)
