"""Moments and maximum likelihood for counts (Escalante, 2017, section 2).

Every family has one parameter that sets its mean (λ, q or β), and some have a second that sets
their spread (m or r). For a given spread, matching the mean also maximises the likelihood of exact
counts. So each estimator only has to choose the spread.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import expit

from hydrofreq.core.digits import number
from hydrofreq.core.messages import say
from hydrofreq.distributions.counts.distribution import CountDistribution
from hydrofreq.distributions.counts.families import FAMILIES, CountFamily
from hydrofreq.methods.counts.model.table import CountTable

METHODS = ("mom", "ml")

# Where ln λ, ln β or the log-odds of q is sought.
_SIZES = (-60.0, 34.0)
# Where ln(r − its least value) is sought. Beyond the top, as for m, the family is the Poisson.
_LOG_R = np.arange(-12.0, 14.5)
_MOST_TRIALS = 10**6
_ENDLESS_TAIL = 1e10
_NO_MAXIMUM = say("the likelihood has no maximum")


class NotApplicable(Exception):
    """The family has no member that fits these counts. The message says why."""


@dataclass(frozen=True)
class _Problem:
    family: CountFamily
    tally: CountTable
    by_likelihood: bool

    @property
    def plain(self) -> bool:
        return self.family.zero == "plain"

    @property
    def mean(self) -> float:
        """Of the counts that the series describes: all, or those above zero."""
        return self.tally.total / (self.tally.n if self.plain else self.tally.n - self.tally.zeros)

    def excess_mean(self, member: CountDistribution) -> float:
        return (member.mean if self.plain else member.series.truncated_mean) - self.mean

    def member(self, size: float, spread: float) -> CountDistribution:
        values = {"lambda": math.exp(size), "beta": math.exp(size), "q": float(expit(size))}
        values |= {"r": spread, "m": spread, "p0": self.tally.zeros / self.tally.n}
        return self.family.at({name: values[name] for name in self.family.parameters})

    def at_spread(self, spread: float = 0) -> CountDistribution:
        """The best member with this m or r."""
        if self.family.kind == "binomial" and spread <= self.mean:
            if self.plain:
                raise NotApplicable(say("every count is {m:g}, which leaves q at 1", m=spread))
            raise NotApplicable(say("every non-zero count is {m:g}, which leaves q at 1", m=spread))
        size = _root(lambda size: self.excess_mean(self.member(size, spread)), *_SIZES)
        if self.by_likelihood and self.tally.open_ended:
            # An open class can only raise the mean.
            size = _summit(
                lambda size: self.tally.log_likelihood(self.member(size, spread)),
                size - 0.1,
                _SIZES[1],
            )
        return self.member(size, spread)

    def profile(self, spread: float) -> float:
        try:
            return self.tally.log_likelihood(self.at_spread(spread))
        except NotApplicable:
            return -math.inf

    @property
    def counts(self) -> str:
        return say("counts") if self.plain else say("non-zero counts")

    def dispersion(self) -> float:
        """Above zero where the counts vary more than the Poisson of their mean and form."""
        poisson = FAMILIES["poisson" if self.plain else "zm-poisson"]
        lam = _Problem(poisson, self.tally, False).at_spread().parameters["lambda"]
        excess = self.tally.factorial_ratio / lam - 1
        return excess if abs(excess) > 1e-9 else 0.0

    def wrong_dispersion(self) -> NotApplicable:
        binomial = self.family.kind == "binomial"
        if (self.dispersion() < 0) == binomial and self.dispersion():
            return NotApplicable(
                say("the best fit to the {counts} is its Poisson limit", counts=self.counts)
            )
        moments = {"variance": number(self.tally.variance), "mean": number(self.mean)}
        if binomial:
            fault = say("the {counts} are not under-dispersed", counts=self.counts)
            plain = say("variance {variance} is not below mean {mean}", **moments)
            truncated = say("they vary no less than a truncated Poisson's")
        else:
            fault = say("the {counts} are not over-dispersed", counts=self.counts)
            plain = say("variance {variance} is not above mean {mean}", **moments)
            truncated = say("they vary no more than a truncated Poisson's")
        why = plain if self.plain else truncated
        return NotApplicable(say("{fault} ({why})", fault=fault, why=why))


def estimate(
    family: CountFamily, method: str, tally: CountTable, trials: int | None = None
) -> CountDistribution:
    """The fit, or NotApplicable. `trials` is the binomial's m, where that is known."""
    problem = _Problem(family, tally, method == "ml")
    _require_information(problem, free_parameters(family, trials))
    if family.kind == "binomial":
        fit = problem.at_spread(trials or _trials(problem))
    elif family.kind == "negative-binomial":
        fit = problem.at_spread(_r_by_likelihood(problem) if method == "ml" else _r(problem))
    else:
        fit = problem.at_spread()
    if fit.parameters.get("beta", 0) > _ENDLESS_TAIL:
        raise NotApplicable(say("no member with a finite mean fits so long a tail"))
    return fit


def free_parameters(family: CountFamily, trials: int | None) -> int:
    return len(family.parameters) - (family.kind == "binomial" and trials is not None)


def _require_information(problem: _Problem, parameters: int) -> None:
    tally, truncated = problem.tally, problem.family.zero == "truncated"
    if truncated and tally.zeros:
        raise NotApplicable(
            say(
                "zero is not allowed, and is {zeros} of the {n} counts",
                zeros=tally.zeros,
                n=tally.n,
            )
        )
    least = 0 if problem.plain else 1
    if tally.open_ended and not tally.frequencies[least:-1].any():
        raise NotApplicable(say("all the {counts} are in the open class", counts=problem.counts))
    if tally.open_ended and parameters > tally.largest - truncated:
        raise NotApplicable(say("there are too few classes for its parameters"))
    if not problem.plain and tally.largest == 1:
        raise NotApplicable(say("no count is above 1, which leaves nothing to estimate"))


def _r(problem: _Problem) -> float:
    """Equations 15 to 18."""
    if problem.dispersion() <= 0:
        raise problem.wrong_dispersion()
    ratio = problem.tally.factorial_ratio
    if problem.plain:
        return problem.mean / (ratio - problem.mean)

    def mismatch(log_rise: float) -> float:
        return problem.excess_mean(problem.member(math.log(ratio) - log_rise, math.expm1(log_rise)))

    return math.expm1(_root(mismatch, -30.0, 30.0))


def _r_by_likelihood(problem: _Problem) -> float:
    """The highest point of the profile of (20) or (21), found on a grid and then refined."""
    if problem.dispersion() <= 0 and not problem.tally.open_ended:
        raise problem.wrong_dispersion()
    least = problem.family.least_r

    def profile(log_rise: float) -> float:
        return problem.profile(least + math.exp(log_rise))

    heights = np.array([profile(point) for point in _LOG_R])
    best = int(heights.argmax())
    if heights[-1] >= heights[best] - _rounding(problem.tally):
        raise problem.wrong_dispersion()
    if best == 0 or not np.isfinite(heights[best - 1]):
        raise NotApplicable(
            say("the likelihood has no maximum: it rises as the tail grows heavier")
        )
    return least + math.exp(_summit(profile, _LOG_R[best - 1], _LOG_R[best + 1]))


def _trials(problem: _Problem) -> int:
    """A whole m, no less than the largest count."""
    tally = problem.tally
    if problem.dispersion() >= 0 and not (problem.by_likelihood and tally.open_ended):
        raise problem.wrong_dispersion()
    if problem.mean == tally.largest:
        return tally.largest
    if problem.by_likelihood:
        return _trials_by_likelihood(problem)

    # Equations 29 to 32, whose root is rounded.
    def mismatch(m: float) -> float:
        q = min(tally.factorial_ratio / (m - 1), 1 - 1e-15)
        return m * q / (1 if problem.plain else -math.expm1(m * math.log1p(-q))) - problem.mean

    if problem.plain:
        return max(tally.largest, round(problem.mean / (problem.mean - tally.factorial_ratio)))
    if mismatch(tally.largest) <= 0:
        return tally.largest
    return round(_root(mismatch, tally.largest, 1e13))


def _trials_by_likelihood(problem: _Problem) -> int:
    """The profile over m has one summit (DeRiggi, 1983), so thirds of its range can be dropped."""
    profile = cache(problem.profile)
    low, high = problem.tally.largest, _MOST_TRIALS
    while high - low > 2:
        step = (high / low) ** (1 / 3)
        left = max(low + 1, int(low * step))
        right = min(high - 1, max(left + 1, int(high / step)))
        low, high = (left, high) if profile(left) < profile(right) else (low, right)
    best = max(range(low, high + 1), key=profile)
    if profile(best) <= profile(_MOST_TRIALS) + _rounding(problem.tally):
        raise problem.wrong_dispersion()
    return best


def _rounding(tally: CountTable) -> float:
    """How far rounding can move a log-likelihood at the largest m or r that is tried."""
    return 1e-8 * tally.n


def _root(function: Callable[[float], float], lower: float, upper: float) -> float:
    from scipy.optimize import brentq

    if function(lower) * function(upper) > 0:
        raise NotApplicable(say("no member has the moments of these counts"))
    return float(brentq(function, lower, upper, xtol=1e-14, maxiter=500))


def _summit(function: Callable[[float], float], lower: float, upper: float) -> float:
    from scipy.optimize import minimize_scalar

    with np.errstate(invalid="ignore"):
        found = minimize_scalar(
            lambda x: -function(x), bounds=(lower, upper), method="bounded", options={"xatol": 1e-9}
        )
    if not found.success:
        raise NotApplicable(_NO_MAXIMUM)
    return float(found.x)
