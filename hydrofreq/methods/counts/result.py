"""Fit distributions to the number of events a year, and compare them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array
from hydrofreq.core.digits import counted, number
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import Notice
from hydrofreq.core.options import check_choice
from hydrofreq.core.rows import Row, frame
from hydrofreq.methods.counts.model.distribution import CountDistribution
from hydrofreq.methods.counts.model.estimators import (
    METHODS,
    NotApplicable,
    estimate,
    free_parameters,
)
from hydrofreq.methods.counts.model.families import FAMILIES, CountFamily
from hydrofreq.methods.counts.model.tally import (
    ChiSquare,
    Tally,
    chi_square,
    tally_classes,
    tally_counts,
)

if TYPE_CHECKING:
    import pandas as pd

_SHORT_RECORD = 30
_POOR_FIT = 0.05
_MORE_THAN_DAILY = 366
_MOST_TRIALS = 10**9
_PARAMETERS = ("lambda", "q", "m", "r", "beta", "p0")
_SCORES = ("log_likelihood", "aic", "chi_square", "degrees_of_freedom", "p_value")


@dataclass(frozen=True, eq=False)
class CountFit:
    """One distribution fitted by one method. One that failed has a `reason` and no numbers."""

    distribution: str
    method: str
    reason: str | None = None
    curve: CountDistribution | None = None
    log_likelihood: float | None = None
    aic: float | None = None
    test: ChiSquare | None = None
    expected: Array = field(default_factory=lambda: np.empty(0), repr=False)

    @property
    def status(self) -> str:
        return "ok" if self.reason is None else "failed"

    @property
    def name(self) -> str:
        return f"{self.distribution} {self.method}"

    @property
    def parameters(self) -> Mapping[str, float]:
        return self.curve.parameters if self.curve else {}

    @property
    def p_value(self) -> float | None:
        return self.test.p_value if self.test else None

    def to_dict(self) -> Row:
        entry: Row = {"distribution": self.distribution, "method": self.method}
        entry["status"] = self.status
        if self.test is None:
            return entry | {"reason": self.reason}
        return entry | {
            "parameters": dict(self.parameters),
            "log_likelihood": self.log_likelihood,
            "aic": self.aic,
            "chi_square": self.test.statistic,
            "degrees_of_freedom": self.test.degrees_of_freedom,
            "p_value": self.p_value,
            "expected": self.expected.tolist(),
        }


@dataclass(frozen=True, eq=False)
class CountAnalysis:
    """The fits to a record of counts, from the lowest AIC, with those that failed at the end."""

    tally: Tally
    fits: tuple[CountFit, ...]
    warnings: tuple[Notice, ...]
    trials: int | None = None

    @property
    def selected(self) -> CountFit | None:
        return self.fits[0] if self.fits[0].reason is None else None

    @property
    def reason(self) -> str | None:
        """Why there is no result, when every fit failed."""
        if self.selected:
            return None
        causes = list(dict.fromkeys(f"{fit.distribution}: {fit.reason}" for fit in self.fits))
        where = self.tally.path or self.tally.name
        return f"{where}: every fit failed ({'; '.join(causes[:3])}); try another --dist"

    def to_dict(self) -> Row:
        """The body of JSON output. Each fit's `expected` runs along `observed`."""
        tally, chosen = self.tally, self.selected
        first, last = tally.years or (None, None)
        status = {"status": "failed", "reason": self.reason} if self.reason else {"status": "ok"}
        return {
            "station": tally.name,
            **status,
            "n": tally.n,
            "first_year": first,
            "last_year": last,
            "mean": tally.mean,
            "variance": tally.variance,
            "observed": tally.frequencies.tolist(),
            "open_ended": tally.open_ended,
            "warnings": [notice.to_dict() for notice in self.warnings],
            "selected": chosen and {"distribution": chosen.distribution, "method": chosen.method},
            "fits": [fit.to_dict() for fit in self.fits],
        }

    def to_rows(self) -> list[Row]:
        rows: list[Row] = []
        codes = " ".join(dict.fromkeys(notice.code for notice in self.warnings))
        for fit in self.fits:
            entry = fit.to_dict()
            row: Row = {"station": self.tally.name, "status": fit.status, "n": self.tally.n}
            row |= {"distribution": fit.distribution, "method": fit.method}
            row["selected"] = fit is self.selected
            row |= {name: fit.parameters.get(name) for name in _PARAMETERS}
            row |= {name: entry.get(name) for name in (*_SCORES, "k", "observed")}
            row |= {"expected": None, "reason": fit.reason, "warnings": codes}
            rows += [
                row | {"k": k, "observed": int(self.tally.frequencies[k]), "expected": expected}
                for k, expected in enumerate(fit.expected.tolist())
            ] or [row]
        return rows

    def to_frame(self) -> pd.DataFrame:
        """A row for each fit and count k, as in CSV output."""
        return frame(self.to_rows())


def analyse_counts(
    counts: Tally | Iterable[float] | Mapping[Any, float],
    distributions: str | Iterable[str] = (),
    methods: str | Iterable[str] = (),
    trials: int | None = None,
) -> CountAnalysis:
    """Fit distributions of class (a, b) to a count for each year, or to a mapping from k to years.

    The mapping's last key may be open, as "6+". By default all 14 distributions are fitted by
    "mom" and "ml". `trials` is the binomial's m, where that is known.
    """
    names = _chosen("distribution", distributions, FAMILIES)
    ways = _chosen("method", methods, METHODS)
    tally = _as_tally(counts)
    _check_trials(trials, names, tally)
    _require_fittable(tally)
    fits = [_fit(FAMILIES[name], method, tally, trials) for name in names for method in ways]
    fits.sort(key=lambda fit: (math.inf if fit.aic is None else round(fit.aic, 6), fit.method))
    return CountAnalysis(tally, tuple(fits), (*tally.warnings, *_cautions(tally, fits)), trials)


def _chosen(what: str, asked: str | Iterable[str], choices: Iterable[str]) -> list[str]:
    names = [asked] if isinstance(asked, str) else list(asked)
    for name in names:
        check_choice(what, name, [*choices, "all"])
    return [name for name in choices if name in names or "all" in names or not names]


def _as_tally(counts: Any) -> Tally:
    if isinstance(counts, Tally):
        return counts
    if isinstance(counts, Mapping):
        return tally_classes((f"counts[{k!r}]", k, n) for k, n in counts.items())
    values = np.asarray(counts if hasattr(counts, "shape") else _listed(counts), object)
    if values.ndim != 1:
        raise InputError("counts must be one count for each year, or a mapping from k to years")
    return tally_counts((f"counts[{i}]", count) for i, count in enumerate(values))


def _listed(counts: Any) -> Any:
    return list(counts) if isinstance(counts, Iterable) and not isinstance(counts, str) else None


def _check_trials(trials: int | None, names: list[str], tally: Tally) -> None:
    if trials is None:
        return
    if not isinstance(trials, Integral) or not 1 <= trials <= _MOST_TRIALS:
        raise OptionError(f"--trials is {trials!r}; give a whole number from 1 to {_MOST_TRIALS:,}")
    if not any(FAMILIES[name].kind == "binomial" for name in names):
        raise OptionError("--trials is the binomial's m; add --dist binomial, or leave it out")
    if trials < tally.largest:
        raise InputError(
            f"{tally.path or tally.name}: a count of {tally.largest} cannot come from {trials} "
            f"trials; give --trials {tally.largest} or more"
        )


def _require_fittable(tally: Tally) -> None:
    where = tally.path or tally.name
    if tally.n < defaults.MIN_VALUES:
        raise InputError(
            f"{where}: only {counted(tally.n, 'count')}, and at least "
            f"{defaults.MIN_VALUES} are needed; supply a longer record"
        )
    if not tally.largest:
        raise InputError(f"{where}: all {tally.n} counts are 0; count smaller floods too")


def _fit(family: CountFamily, method: str, tally: Tally, trials: int | None) -> CountFit:
    try:
        curve = estimate(family, method, tally, trials)
    except NotApplicable as error:
        return CountFit(family.name, method, str(error))
    log_likelihood, expected = tally.log_likelihood(curve), tally.expected(curve)
    free = free_parameters(family, trials)
    # With p0 = 0 the class of zeros is not among those tested, so p0 takes no freedom from them.
    test = chi_square(tally.frequencies, expected, free - (curve.parameters.get("p0") == 0))
    aic = 2 * (free - log_likelihood)
    return CountFit(family.name, method, None, curve, log_likelihood, aic, test, expected)


def _cautions(tally: Tally, fits: list[CountFit]) -> Iterator[Notice]:
    if tally.n < _SHORT_RECORD:
        yield Notice(
            "short-record",
            f"{tally.n} years is a short record: it can hardly tell these distributions apart.",
        )
    if tally.mean > _MORE_THAN_DAILY:
        yield Notice(
            "large-counts",
            f"The mean count is {number(tally.mean)}, more than one a day. If these are flows, "
            "use `hydrofreq fit`.",
        )
    if tally.open_ended and any(fit.method == "mom" for fit in fits):
        yield Notice(
            "open-class",
            f"The mean, the variance and the fits by moments take {tally.largest}+ as exactly "
            f"{tally.largest}, and so run low. Fits by ml take it as open.",
        )
    best = fits[0]
    if best.p_value is not None and best.p_value < _POOR_FIT:
        yield Notice(
            "poor-fit",
            f"Even the best fit, {best.name}, fails the chi-square test (p = {best.p_value:.1g}).",
        )
    if best.curve and best.curve.log_p0 == -math.inf:
        yield Notice(
            "no-zero-years",
            f"The best fit, {best.name}, rules out a year with no event, as none was seen. If "
            "such a year can happen, choose a fit that allows it.",
        )
