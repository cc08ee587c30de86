"""Monte Carlo studies of estimators, limits and selection rules (Domínguez Esquivel, 1995, ch. 4).

Samples are drawn and tallied a lot at a time, so memory does not grow with their number.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.rows import Row, frame
from hydrofreq.methods.simulate.experiments import try_on_pairs, try_on_records
from hydrofreq.methods.simulate.performance import Performance, Tally
from hydrofreq.methods.simulate.settings import Design, Key
from hydrofreq.numerics.sampling import generator

if TYPE_CHECKING:
    import pandas as pd

_VALUES_AT_ONCE = 40_000


@dataclass(frozen=True)
class Finding:
    """How one estimator did on one quantity at one length of record."""

    n: int
    key: Key
    performance: Performance

    def to_dict(self) -> Row:
        return {"n": self.n, **self.key._asdict(), **asdict(self.performance)}


@dataclass(frozen=True)
class Simulation:
    """The findings of a Monte Carlo study."""

    design: Design
    findings: tuple[Finding, ...]

    def to_rows(self) -> list[Row]:
        return [finding.to_dict() for finding in self.findings]

    def to_dict(self) -> Row:
        population = self.design.population
        return {
            "population": {"distribution": population.name, "parameters": population.parameters},
            "efficiency_against": self.design.reference,
            "results": self.to_rows(),
        }

    def to_frame(self) -> pd.DataFrame:
        """A row for each length of record, estimator and quantity."""
        return frame(self.to_rows())


def run_study(design: Design, advance: Callable[[int], None] | None = None) -> Simulation:
    """`advance` is told of each lot of samples as it is finished."""
    experiment = try_on_pairs if design.population.is_pair else try_on_records
    findings = []
    for n in design.sizes:
        random = generator(design.seed, "study", n)
        tallies: dict[Key, Tally] = defaultdict(Tally)
        lot = max(1, _VALUES_AT_ONCE // max(n, design.neighbour_years or 0))
        for first in range(0, design.samples, lot):
            count = min(lot, design.samples - first)
            with np.errstate(all="ignore"):
                outcomes = dict(experiment(design, random, count, n))
            for key, outcome in outcomes.items():
                rival = outcomes.get(key._replace(estimator=design.reference))
                tallies[key].add(outcome, rival)
            if advance:
                advance(count)
        findings += [Finding(n, key, tally.performance()) for key, tally in tallies.items()]
    return Simulation(design, tuple(findings))
