"""Fitting a batch of cells whose missing years differ, with no Python object for a cell.

Results travel as one table, a row for each cell, which `unpacked` names. Cells alike in length
and in zeros go through the code of `fit` together, so each gets the digits that it would alone.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.defaults import FAR_ABOVE_THE_REST, MIN_VALUES, SHORT_RECORD
from hydrofreq.distributions.base import Distribution
from hydrofreq.fitting.batches import Batch, exact_batch
from hydrofreq.fitting.bayesian import posterior_floods
from hydrofreq.fitting.candidate import Candidate
from hydrofreq.fitting.options import AVERAGE, BAYES
from hydrofreq.methods.grid.settings import GridSettings
from hydrofreq.methods.grid.status import Doubt, Status
from hydrofreq.readers.records.marks import HIGHEST_SENTINEL, LEAST_FILL, is_fill, without_residues
from hydrofreq.readers.records.warnings import is_suspect

FLOW_PERIOD = "flow_return_period"
_VALUES_AT_ONCE = 200_000
_COUNTS = {"n": np.int32, "status": np.int8, "doubts": np.int16}


def curve_names(settings: GridSettings) -> tuple[str, ...]:
    """The results that run along the return periods."""
    names = ("estimate", "lower", "upper")
    return (*names, "predictive") if settings.method == BAYES else names


def table_width(settings: GridSettings) -> int:
    curves = len(curve_names(settings)) * len(settings.return_periods)
    return curves + len(settings.parameter_names) + len(_COUNTS) + len(settings.flows)


def _columns(table: Any, settings: GridSettings) -> dict[str, Any]:
    periods, curves = len(settings.return_periods), curve_names(settings)
    singles = [*(f"parameter_{name}" for name in settings.parameter_names), *_COUNTS]
    found = {name: table[..., i * periods : (i + 1) * periods] for i, name in enumerate(curves)} | {
        name: table[..., i] for i, name in enumerate(singles, len(curves) * periods)
    }
    if flows := len(settings.flows):
        found[FLOW_PERIOD] = table[..., -flows:] if flows > 1 else table[..., -1]
    return found


def unpacked(table: Any, settings: GridSettings) -> dict[str, Any]:
    """The variables of a table, by name. It may be a Dask array."""
    found = _columns(table, settings)
    return found | {name: found[name].astype(kind) for name, kind in _COUNTS.items()}


def cells_per_task(settings: GridSettings) -> int:
    """So many as take some tenths of a second."""
    if settings.limits == "bootstrap":
        return 16
    if settings.distribution == AVERAGE:
        return 1024
    if settings.limits == "profile" or settings.method == BAYES:
        return 128
    return 16384 if settings.method in ("lmom", "mom") else 4096


def fit_cells(
    values: Array,
    doubts: Array | int,
    settings: GridSettings,
    signed: bool = False,
    flows: Array | None = None,
) -> Array:
    """(..., years) annual values, NaN where missing, to a (..., columns) table.

    `doubts` are those already held. `signed` values, such as temperatures, may well be negative.
    `flows` are (cells, flows), whose return periods fill the last columns.
    """
    cells = values.shape[:-1]
    table = np.full((int(np.prod(cells)), table_width(settings)), np.nan)
    found = _columns(table, settings)
    with np.errstate(all="ignore"):
        series = _SortedSeries.of(values.reshape(len(table), values.shape[-1]), signed)
        status = series.status(settings)
        held: Array = series.doubts(settings.minima, signed) | np.ravel(doubts).astype(np.int16)
        for rows in series.alike(status == Status.OK, cells_per_task(settings)):
            n, zeros = int(series.n[rows[0]]), int(series.zeros[rows[0]])
            batch = exact_batch(series.ordered[rows, :n], zeros, minima=settings.minima)
            fit = _by_posterior if settings.method == BAYES else _by_estimator
            curves, fitted, good, implausible = fit(batch, settings)
            parameters = {"p_zero": np.zeros(1)} | fitted.parameters()
            status[rows[~good]] = Status.NO_SOLUTION
            place = slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] < len(rows) else rows
            for name, curve in curves.items():
                found[name][place] = curve
            for name in settings.parameter_names:
                found[f"parameter_{name}"][place] = np.ravel(parameters[name])
            if flows is not None:
                chance = (fitted.cdf if settings.minima else fitted.sf)(flows[rows])
                table[rows, -flows.shape[1] :] = np.where(np.isnan(flows[rows]), np.nan, 1 / chance)
            table[rows[~good]] = np.nan
            held[rows] |= implausible * Doubt.IMPLAUSIBLE_FIT.value
            held[rows] |= _about_curves(curves, batch, signed)
    held[status != Status.OK] &= Doubt.GAP_MARKS | Doubt.YEARS_LEFT_OUT
    found["n"][:], found["status"][:], found["doubts"][:] = series.n, status, held
    return table.reshape(*cells, table.shape[1])


@dataclass(frozen=True)
class _SortedSeries:
    """Each row's `n` values in rising order, then NaN. `zeros` are its dry years, as in `fit`."""

    ordered: Array
    n: Integers
    zeros: Integers
    marked: Mask

    @classmethod
    def of(cls, values: Array, signed: bool) -> _SortedSeries:
        ordered = np.array(values, float, order="C")
        ordered.sort()
        n = np.full(len(ordered), ordered.shape[1])
        gapped = np.flatnonzero(np.isnan(ordered[:, -1]))
        n[gapped] -= np.isnan(ordered[gapped]).sum(axis=1)
        series = cls(ordered, n, np.zeros_like(n), np.zeros(len(n), bool))

        extreme = (ordered[:, 0] <= HIGHEST_SENTINEL) | (series.ranked(n - 1) >= LEAST_FILL)
        marks = is_fill(ordered[extreme])
        ordered[extreme] = np.sort(np.where(marks, np.nan, ordered[extreme]))
        n[extreme] -= marks.sum(axis=1)
        series.marked[extreme] = marks.any(axis=1)
        low = ordered[:, 0] < 1e-9
        ordered[low] = without_residues(ordered[low])
        dry = (ordered[:, 0] == 0) & (not signed)
        series.zeros[dry] = (ordered[dry] == 0).sum(axis=1)
        return series

    def ranked(self, rank: Integers) -> Array:
        """One value of each row."""
        width = self.ordered.shape[1]
        return self.ordered.take(np.arange(len(rank)) * width + np.clip(rank, 0, width - 1))

    def status(self, settings: GridSettings) -> Array:
        """What `fit` would refuse, and OK for the cells that are worth trying."""
        family, wet = settings.family, self.n - self.zeros
        smallest, largest = self.ranked(self.zeros), self.ranked(self.n - 1)
        least = max(MIN_VALUES, family.free_parameters + 1)
        floor = family.bounds.get("lower", 0 if family.positive_only else -np.inf)
        refusals = {
            Status.NO_DATA: self.n == 0,
            Status.INFINITE_VALUE: np.isinf(smallest) | np.isinf(largest),
            Status.TOO_FEW_YEARS: self.n < least,
            Status.DRY: wet < least,
            Status.CONSTANT: smallest == largest,
            Status.OUT_OF_BOUNDS: (smallest <= floor)
            | (largest >= family.bounds.get("upper", np.inf)),
        }
        return np.select(list(refusals.values()), [one.value for one in refusals], Status.OK.value)

    def doubts(self, minima: bool, signed: bool) -> Array:
        largest, second = self.ranked(self.n - 1), self.ranked(self.n - 2)
        outlier = (largest > FAR_ABOVE_THE_REST * second) & (second > 0)
        return _flags(
            {
                Doubt.SHORT_RECORD: self.n < SHORT_RECORD,
                Doubt.ZEROS: self.zeros > 0,
                Doubt.GAP_MARKS: self.marked,
                Doubt.HIGH_OUTLIER: outlier & (not minima),
                Doubt.SUSPECT_VALUE: self._has_suspect(largest),
                Doubt.NEGATIVE_VALUES: (self.ordered[:, 0] < 0) & (not signed),
            }
        )

    def _has_suspect(self, largest: Array) -> Mask:
        suspect = is_suspect(largest, 0)
        own, top = self.ordered[suspect], largest[suspect]
        suspect[suspect] = is_suspect(top, own.max(axis=1, where=own < top[:, None], initial=0))
        return suspect

    def alike(self, wanted: Mask, most: int) -> Iterator[Integers]:
        """Rows that can share a batch, few enough at a time to stay in the processor's cache."""
        rows = np.flatnonzero(wanted)
        kind = (self.n * (self.ordered.shape[1] + 1) + self.zeros)[rows]
        order = np.argsort(kind, kind="stable")
        size = max(1, min(most, _VALUES_AT_ONCE // self.ordered.shape[1]))
        for group in np.split(rows[order], np.flatnonzero(np.diff(kind[order])) + 1):
            for first in range(0, len(group), size):
                yield group[first : first + size]


def _flags(doubts: dict[Doubt, Any]) -> Array:
    return np.array([holds * np.int16(doubt) for doubt, holds in doubts.items()]).sum(axis=0)


def _about_curves(curves: dict[str, Array], batch: Batch, signed: bool) -> Array:
    unsigned = (batch.observations.exact[:, 0] >= 0) & (not signed)
    lowest = curves["estimate"][:, -1 if batch.minima else 0]
    doubts = {Doubt.NEGATIVE_ESTIMATE: unsigned & (lowest < 0)}
    if "lower" in curves:
        doubts[Doubt.LIMIT_MISSING] = np.isnan((curves["lower"] + curves["upper"]).sum(axis=1))
    return _flags(doubts)


_Fits = tuple[dict[str, Array], Distribution, Mask, Mask]
"""The curves by name, the distribution, the rows that have a fit, and those where it is suspect."""


def _by_estimator(batch: Batch, settings: GridSettings) -> _Fits:
    candidate = Candidate(settings.family, settings.method, batch)
    periods = np.array(settings.return_periods)
    curves = {"estimate": candidate.curve.isf(batch.exceedance(periods))}
    good = candidate.estimate.converged & np.isfinite(curves["estimate"].sum(axis=1))
    if settings.interval != "none" and good.any():
        # Each count of dry years moves the chances, and has too few cells to pay for a table.
        request = replace(settings.fitting.request, tabulated=not batch.zeros, precision=np.float32)
        limits = candidate.limits(np.flatnonzero(good), periods, request)
        for name, limit in (("lower", limits.lower), ("upper", limits.upper)):
            curves[name] = _spread_over(good, np.where(np.isinf(limit), np.nan, limit))
    implausible = np.zeros((len(batch), 1), bool)
    for holds in candidate.objections().values():
        implausible |= holds
    return curves, candidate.curve, good, implausible[:, 0]


def _spread_over(good: Mask, values: Array) -> Array:
    """`values` in the rows that are `good`, and NaN in the others."""
    if good.all():
        return values
    spread = np.full((len(good), values.shape[1]), np.nan)
    spread[good] = values
    return spread


def _by_posterior(batch: Batch, settings: GridSettings) -> _Fits:
    found = posterior_floods(
        settings.distribution, batch, settings.fitting, settings.return_periods
    )
    names = ["estimate"] if settings.interval == "none" else ["estimate", "lower", "upper"]
    curves = {name: getattr(found, name) for name in (*names, "predictive")}
    good = ~found.failed & np.isfinite(found.estimate).all(axis=1)
    return curves, found.curve, good, np.zeros(len(batch), bool)
