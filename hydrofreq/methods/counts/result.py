"""The fits to a record of counts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.messages import Notice, codes_of, joined, say
from hydrofreq.core.rows import Row, row_of, to_plain
from hydrofreq.distributions.counts.distribution import CountDistribution
from hydrofreq.methods.counts.model.table import ChiSquare, CountTable
from hydrofreq.methods.counts.settings import CountSettings
from hydrofreq.methods.result import Result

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
        entry = row_of(self, "distribution", "method", "status")
        if self.test is None:
            return entry | {"reason": str(self.reason)}
        return entry | {
            **row_of(self, "parameters", "log_likelihood", "aic"),
            "chi_square": self.test.statistic,
            "degrees_of_freedom": self.test.degrees_of_freedom,
            **row_of(self, "p_value", "expected"),
        }


@dataclass(frozen=True, eq=False, repr=False)
class CountAnalysis(Result):
    """The fits to a record of counts, from the lowest AIC, with those that failed at the end."""

    tally: CountTable
    fits: tuple[CountFit, ...]
    warnings: tuple[Notice, ...]
    settings: CountSettings

    @property
    def trials(self) -> int | None:
        return self.settings.trials

    @property
    def selected(self) -> CountFit | None:
        return self.fits[0] if self.fits[0].reason is None else None

    @property
    def reason(self) -> str | None:
        """Why there is no result, when every fit failed."""
        if self.selected:
            return None
        causes = dict.fromkeys(
            joined([fit.distribution, fit.reason or ""], ": ") for fit in self.fits
        )
        return say(
            "{where}: every fit failed ({causes}); try another [[--dist]]",
            where=self.tally.path or self.tally.name,
            causes=joined(list(causes)[:3], "; "),
        )

    def to_dict(self) -> Row:
        """The body of JSON output. Each fit's `expected` runs along `observed`."""
        tally, chosen = self.tally, self.selected
        first, last = tally.years or (None, None)
        return {
            "station": tally.name,
            "status": "failed" if self.reason else "ok",
            **(row_of(self, "reason") if self.reason else {}),
            "n": tally.n,
            "first_year": first,
            "last_year": last,
            **row_of(tally, "mean", "variance", observed="frequencies", open_ended="open_ended"),
            "warnings": to_plain(self.warnings),
            "selected": chosen and row_of(chosen, "distribution", "method"),
            "fits": to_plain(self.fits),
            "unused_columns": list(tally.passed_over.columns),
        }

    def to_rows(self) -> list[Row]:
        """A row for each fit and count k."""
        rows: list[Row] = []
        codes = codes_of(self.warnings)
        for fit in self.fits:
            entry = fit.to_dict()
            row: Row = {"station": self.tally.name, "status": fit.status, "n": self.tally.n}
            row |= {"distribution": fit.distribution, "method": fit.method}
            row["selected"] = fit is self.selected
            row |= {name: fit.parameters.get(name) for name in _PARAMETERS}
            row |= {name: entry.get(name) for name in (*_SCORES, "k", "observed")}
            row |= {"expected": None, "reason": entry.get("reason"), "warnings": codes}
            rows += [
                row | {"k": k, "observed": int(self.tally.frequencies[k]), "expected": expected}
                for k, expected in enumerate(fit.expected.tolist())
            ] or [row]
        return rows

    def design_rows(self) -> list[Row]:
        """The best fit's chance of each count, and of at least that many."""
        if self.selected is None:
            return []
        chances = self.selected.expected / self.tally.n
        at_least = chances[::-1].cumsum()[::-1]
        assert self.selected.curve is not None
        chances[-1] = self.selected.curve.pmf(self.tally.largest)
        return [
            {"k": k, "chance": chance, "chance_at_least": min(1.0, tail)}
            for k, (chance, tail) in enumerate(
                zip(chances.tolist(), at_least.tolist(), strict=True)
            )
        ]
