"""The result of a Monte Carlo study, and its forms as a JSON object and tidy rows."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import NamedTuple

from hydrofreq.core.messages import Notice
from hydrofreq.core.rows import Row
from hydrofreq.methods.result import Result
from hydrofreq.methods.simulate.performance import Performance
from hydrofreq.methods.simulate.settings import Design


class Key(NamedTuple):
    """`quantity` is a parameter's name or "flood"; `station` is 1 or 2 in a pair."""

    estimator: str
    quantity: str
    station: int | None = None
    return_period: float | None = None


@dataclass(frozen=True)
class Finding:
    """How one estimator did on one quantity at one length of record."""

    n: int
    key: Key
    performance: Performance

    def to_dict(self) -> Row:
        return {"n": self.n, **self.key._asdict(), **asdict(self.performance)}


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Result):
    """The findings of a Monte Carlo study."""

    design: Design
    findings: tuple[Finding, ...]
    warnings: tuple[Notice, ...] = ()

    @property
    def settings(self) -> Design:
        return self.design

    def to_rows(self) -> list[Row]:
        """A row for each length of record, estimator and quantity."""
        return [finding.to_dict() for finding in self.findings]

    def design_rows(self) -> list[Row]:
        """The rows about design floods, without those about parameters."""
        return [one.to_dict() for one in self.findings if one.key.return_period]

    def to_dict(self) -> Row:
        population = self.design.population
        return {
            "population": {"distribution": population.name, "parameters": population.parameters},
            "efficiency_against": self.design.reference,
            "results": self.to_rows(),
            "warnings": [notice.to_dict() for notice in self.warnings],
        }
