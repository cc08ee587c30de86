"""Counts of floods."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from hydrofreq.api.keywords import _several
from hydrofreq.methods.counts.result import CountAnalysis, analyse_counts


def fit_counts(
    counts: Iterable[float] | Mapping[Any, float],
    *,
    dist: str | Sequence[str] | None = None,
    method: str | Sequence[str] | None = None,
    trials: int | None = None,
) -> CountAnalysis:
    """Class (a, b) fits to a count for each year, or to {k: years}, whose last k may be "6+"."""
    return analyse_counts(counts, _several(dist), _several(method), trials)
