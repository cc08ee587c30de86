"""Confidence limits on each station's design floods under a joint fit."""

from functools import lru_cache

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.gumbel import reduced_variate
from hydrofreq.fitting.bivariate.curves import JointEstimate, PairSample
from hydrofreq.fitting.bivariate.dependence import DEPENDENCES
from hydrofreq.fitting.bivariate.fitting import fit_joint
from hydrofreq.fitting.bivariate.profile import profile_limits
from hydrofreq.intervals.asymptotic import gumbel_half_width
from hydrofreq.intervals.limits import LimitRequest, Limits, percentiles
from hydrofreq.numerics.sampling import generator, ordered_exceedances

_DRAWS = 4000

Layout = tuple[int, int, int]
"""Years in common, of the station in question alone, and of its neighbour alone."""


def available_kinds(model: str, method: str) -> tuple[str, ...]:
    """The kinds of limits that a joint fit can have, the one that `auto` takes first."""
    if method == "pome":
        return "pivotal", "asymptotic"
    return ("pivotal", "profile") if model == "bev11" else ("profile",)


def joint_limits(
    model: str,
    method: str,
    sample: PairSample,
    estimate: JointEstimate,
    aep: Array,
    request: LimitRequest,
) -> tuple[Limits, Limits]:
    """(rows, periods) limits for each station, NaN where the fit failed.

    They are of the kind asked for or, where the fit has no such kind, of its best.
    """
    first, second = (
        margin_limits(model, method, sample, estimate, side, np.atleast_1d(aep), request)
        for side in (0, 1)
    )
    return first, second


def margin_limits(
    model: str,
    method: str,
    sample: PairSample,
    estimate: JointEstimate,
    side: int,
    aep: Array,
    request: LimitRequest,
) -> Limits:
    """The limits of one station: `side` is 0 for the first, and 1 for the second."""
    kinds = available_kinds(model, method)
    kind = request.kind if request.kind in kinds else kinds[0]
    margin, (common, *alone) = estimate.margins[side], sample.layout
    floods = margin.isf(aep)
    with np.errstate(all="ignore"):
        if kind == "pivotal":
            layout = common, alone[side], alone[1 - side]
            limits = _pivotal_limits(method, layout, estimate, side, aep, request)
        elif kind == "profile":
            limits = profile_limits(model, sample, estimate, side, aep, request)
        else:
            half = gumbel_half_width(method, margin.in_order()[1], common, aep, request.tail)
            limits = Limits(kind, floods - half, floods + half)
    return limits.holding(floods)


@lru_cache(maxsize=2)
def _standard_draws(seed: int, draws: int, layout: Layout) -> tuple[Array, Array, Array]:
    """A station's variates, the noise that makes its neighbour's, and the neighbour's own years.

    The station's are spread evenly, as for one station, to lessen the error of simulation.
    """
    common, alone, neighbour_alone = layout
    rng = generator(seed, "joint pivots", *layout)
    own = rng.permuted(reduced_variate(ordered_exceedances(seed, draws, common + alone)), axis=1)
    noise = rng.standard_exponential((2, draws, common))
    return own, noise, rng.gumbel(size=(draws, neighbour_alone))


@lru_cache(maxsize=128)
def _standard_fits(
    method: str, dependence: str, m: float, layout: Layout, seed: int, draws: int
) -> tuple[Array, ...]:
    """The station's fitted loc and scale, as rows, in samples from the standard model."""
    own, noise, neighbour_alone = _standard_draws(seed, draws, layout)
    common, alone = np.hsplit(own, [layout[0]])
    neighbour = DEPENDENCES[dependence].partner(common, noise, m)
    sample = PairSample(common, neighbour, alone, neighbour_alone)
    fits = fit_joint("bev11", method, sample, dependence)
    return tuple(value.T for value in fits.margins[0].in_order())


def _pivotal_limits(
    method: str,
    layout: Layout,
    estimate: JointEstimate,
    side: int,
    aep: Array,
    request: LimitRequest,
) -> Limits:
    """The distribution of (Q − loc)/scale, both as estimated, depends only on m and the layout.

    It is simulated at fixed values of m, and its percentiles are interpolated at the fitted one.
    """
    dependence, draws = DEPENDENCES[estimate.dependence], request.draws(_DRAWS)
    taus = dependence.kendall_tau(dependence.nodes)
    position = np.interp(dependence.kendall_tau(estimate.m), taus, np.arange(len(taus)))
    factors = np.zeros((2, len(position), len(aep)))
    failed = np.zeros(len(position), np.int64)
    for index, m in enumerate(dependence.nodes):
        weight = np.fmax(1 - np.abs(position - index), 0)
        if weight.any():
            loc, scale = _standard_fits(method, estimate.dependence, m, layout, request.seed, draws)
            pivots = np.sort((reduced_variate(aep)[:, None] - loc) / scale)
            factors += weight * percentiles(pivots, request)[:, None]
            failed = np.maximum(failed, (weight[:, 0] > 0) * np.isnan(scale).sum())
    loc, scale = estimate.margins[side].in_order()
    lower, upper = loc + scale * factors
    return Limits("pivotal", lower, upper, draws, failed)
