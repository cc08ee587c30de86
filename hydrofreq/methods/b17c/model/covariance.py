"""The sampling covariance of EMA's moments (Cohn, Lane and Stedinger, 2001), as in PeakFQ.

Every function takes a batch: moments are (rows, 3) and covariances (rows, 3, 3).
"""

from __future__ import annotations

from itertools import product

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.methods.b17c.model.ema import Ranges
from hydrofreq.methods.b17c.model.truncated import shifted, truncated_moments

# PeakFQ keeps the gamma's shape, 4/skew², between about 2 and 1000 in these formulas.
SMALL_SKEW, _LARGE_SKEW = 0.06324555, 1.41
_NEGLIGIBLE_TAIL = 1e-6
_NUDGE = 1e-4
_MAX_STEPS = 100
_HALVINGS = 0.5 ** np.arange(60)

_SIGNS = np.array(list(product((-1.0, 1.0), repeat=3))).T
# A symmetric matrix as its six entries: 00, 01, 02, 11, 12, 22.
_ROWS, _COLUMNS = np.triu_indices(3)
_ENTRY = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])


def tail_slopes(perception: Ranges, moments: Array) -> Array:
    """How the years' unseen tails pass a change of (mean, variance, skew) on to E[z, z², z³].

    It is the mean over years of P(tail)·∂E[zᵏ | tail]/∂θ, for the standard variate z.
    """
    lower, upper = perception.standardised(moments[:, :1], np.sqrt(moments[:, 1:2]))
    far = np.full(lower.shape, np.inf)
    starts, ends = np.c_[-far, upper], np.c_[lower, far]
    share = np.tile(perception.count, 2) / perception.years
    real = (starts < ends).any(axis=0)
    if not real.any():
        return np.zeros((len(moments), 3, 3))

    nudges = _NUDGE * np.r_[np.eye(3), -np.eye(3), np.zeros((1, 3))].T[:, :, None, None]
    mean, sd, skew = nudges[0], np.sqrt(1 + nudges[1]), moments[:, 2:] + nudges[2]
    chance, within = truncated_moments(
        (starts[:, real] - mean) / sd, (ends[:, real] - mean) / sd, skew, 3
    )
    raw = shifted(within, mean, sd)
    weight = share[real] * np.where(chance[-1] > _NEGLIGIBLE_TAIL, chance[-1], 0)
    return np.einsum("rt,prtk->rkp", weight, raw[:3] - raw[3:6]) / (2 * _NUDGE)


def _raw_slopes(skew: Array) -> Array:
    """∂(raw moments)/∂(mean, variance, skew) at mean 0 and variance 1."""
    slopes = np.tile(np.eye(3), (len(skew), 1, 1))
    slopes[:, 2, 0], slopes[:, 2, 1] = 3, 1.5 * skew
    return slopes


def _raw_covariance(perception: Ranges, moments: Array) -> Array:
    """The large-sample covariance of the estimates of E[z, z², z³]."""
    skew = np.copysign(np.clip(np.abs(moments[:, 2]), SMALL_SKEW, _LARGE_SKEW), moments[:, 2])
    lower, upper = perception.standardised(moments[:, :1], np.sqrt(moments[:, 1:2]))
    far = np.full(lower.shape, np.inf)
    chance, within = truncated_moments(
        np.stack([-far, lower, upper]), np.stack([lower, upper, far]), skew[:, None], 6
    )
    # A year contributes the powers of its flood if that is seen, else their means over its tail.
    means = within[..., :3]
    products = means[..., :, None] * means[..., None, :]
    products[1] = within[1][..., np.add.outer(np.arange(3), np.arange(3)) + 1]
    overall = np.einsum("prt,prtk->rtk", chance, means)
    each_year = np.einsum("prt,prtjk->rtjk", chance, products)
    each_year -= overall[..., :, None] * overall[..., None, :]
    scatter = np.einsum("t,rtjk->rjk", perception.count, each_year)

    slopes = _raw_slopes(skew)
    feedback = tail_slopes(perception, np.c_[moments[:, :2], skew])
    gain = slopes @ np.linalg.inv(slopes - feedback)
    return gain @ scatter @ gain.transpose(0, 2, 1) / perception.years**2


def _cholesky(entries: Array) -> tuple[Array, ...]:
    """The factor's six entries, with the variance first, then the mean, then the skew."""
    mm, mv, mg, vv, vg, gg = np.moveaxis(entries, -1, 0)[..., None]
    v = np.sqrt(vv)
    m_on_v, g_on_v = mv / v, vg / v
    m = np.sqrt(mm - m_on_v**2)
    g_on_m = (mg - m_on_v * g_on_v) / m
    return v, m_on_v, m, g_on_v, g_on_m, np.sqrt(gg - g_on_v**2 - g_on_m**2)


def _standard_grid(skew: Array, entries: Array) -> tuple[Array, Array, Array, Array]:
    """Mean, variance, skew and weight of eight points about (0, 1, skew).

    They are two-point Gauss rules: normal for the mean and the skew, gamma for the variance.
    """
    v, m_on_v, m, g_on_v, g_on_m, g = _cholesky(entries)
    root = np.sqrt(1 + 1 / v**2)
    z = v * (1 + _SIGNS[0] * root)
    return (
        m_on_v * z + m * _SIGNS[1],
        1 + v * z,
        skew[..., None] + g_on_v * z + g_on_m * _SIGNS[1] + g * _SIGNS[2],
        (1 - _SIGNS[0] / root) / 8,
    )


def grid(moments: Array, covariance: Array) -> tuple[Array, Array]:
    """(rows, 8, 3) moments and their weights, spread as `standard_covariance` says."""
    mean, variance, skew, weights = _standard_grid(moments[:, 2], covariance[:, _ROWS, _COLUMNS])
    centre, scale = moments[:, :1], moments[:, 1:2]
    return np.stack([centre + np.sqrt(scale) * mean, scale * variance, skew], axis=-1), weights


def _implied(skew: Array, entries: Array) -> Array:
    """The covariance of the raw moments over the grid that `entries` spans."""
    mean, variance, skews, weights = _standard_grid(skew, entries)
    third = skews * variance * np.sqrt(variance) + mean * (3 * variance + mean * mean)
    raw = np.stack([mean, variance + mean * mean, third], axis=-2)
    weights = weights[..., None, :]
    raw = raw - (weights * raw).sum(axis=-1, keepdims=True)
    return (weights * raw[..., _ROWS, :] * raw[..., _COLUMNS, :]).sum(axis=-1)


def _newton_step(skew: Array, entries: Array, target: Array) -> Array:
    # An imaginary nudge gives exact slopes without leaving the positive-definite matrices.
    tiny = 1e-40
    implied = _implied(skew[:, None], entries[:, None, :] + 1j * tiny * np.eye(6))
    slopes = implied.imag.transpose(0, 2, 1) / tiny
    usable = np.abs(np.linalg.det(np.nan_to_num(slopes))) > 0
    slopes[~usable] = np.eye(6)
    step = np.linalg.solve(slopes, (target - implied[:, 0].real)[..., None])[..., 0]
    return np.where(usable[:, None], step, np.nan)


def standard_covariance(perception: Ranges, moments: Array) -> tuple[Array, Mask]:
    """The covariance of (mean/σ, variance/σ², skew), and whether it was solved for.

    It is the matrix whose grid has the raw moments' covariance, found by Newton's method from
    the delta method's answer. A short, heavily censored record may have none; the last
    positive-definite matrix then stands in.
    """
    skew = moments[:, 2]
    raw = _raw_covariance(perception, moments)
    back = np.linalg.inv(_raw_slopes(skew))
    entries = (back @ raw @ back.transpose(0, 2, 1))[:, _ROWS, _COLUMNS]
    target = raw[:, _ROWS, _COLUMNS]
    solved = np.zeros(len(skew), bool)
    rows = np.arange(len(skew))
    for _ in range(_MAX_STEPS):
        step = _newton_step(skew[rows], entries[rows], target[rows])
        trials = entries[rows, None] + _HALVINGS[:, None] * step[:, None]
        valid = _cholesky(trials)[-1][..., 0] > 0
        halvings, moves = valid.argmax(axis=1), valid.any(axis=1)
        entries[rows[moves]] = trials[moves, halvings[moves]]
        moved = np.abs(step).max(axis=1) * _HALVINGS[halvings]
        solved[rows] = moves & (halvings == 0) & (moved < 1e-6)
        rows = rows[moves & ~solved[rows] & (moved > 1e-12)]
        if not rows.size:
            break
    return entries[:, _ENTRY], solved
