"""Monte Carlo studies of estimators, limits and selection rules (Domínguez Esquivel, 1995, ch. 4).

Samples are drawn and summed a lot at a time, so memory does not grow with their number.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from hydrofreq.core.messages import Notice, say
from hydrofreq.methods.simulate.experiments import simulate_pairs, simulate_records
from hydrofreq.methods.simulate.performance import ErrorSums
from hydrofreq.methods.simulate.result import Finding, Key, Simulation
from hydrofreq.methods.simulate.settings import Design
from hydrofreq.numerics.sampling import generator

WARNING_CODES = {"samples-failed": "An estimator failed on some samples, which are left out."}

_VALUES_AT_ONCE = 40_000


def run_study(design: Design, advance: Callable[[int], None] | None = None) -> Simulation:
    """`advance` is told of each lot of samples as it is finished."""
    experiment = simulate_pairs if design.population.is_pair else simulate_records
    findings = []
    for n in design.sizes:
        random = generator(design.seed, "study", n)
        sums: dict[Key, ErrorSums] = defaultdict(ErrorSums)
        lot = max(1, _VALUES_AT_ONCE // max(n, design.neighbour_years or 0))
        for first in range(0, design.samples, lot):
            count = min(lot, design.samples - first)
            with np.errstate(all="ignore"):
                outcomes = dict(experiment(design, random, count, n))
            for key, outcome in outcomes.items():
                reference = outcomes.get(key._replace(estimator=design.reference))
                sums[key].add(outcome, reference)
            if advance:
                advance(count)
        findings += [Finding(n, key, one.performance()) for key, one in sums.items()]
    of_reading = [notice for record in design.population.records for notice in record.warnings]
    return Simulation(design, tuple(findings), (*of_reading, *_failures(findings, design.samples)))


def _failures(findings: Sequence[Finding], samples: int) -> Iterator[Notice]:
    most: dict[tuple[str, int], int] = defaultdict(int)
    for finding in findings:
        which = finding.key.estimator, finding.n
        most[which] = max(most[which], finding.performance.failed)
    for (name, n), count in sorted(most.items()):
        if count:
            yield Notice(
                "samples-failed",
                say(
                    "{estimator} failed on {count} of {samples} samples at n = {n}, which are left "
                    "out.",
                    estimator=name,
                    count=count,
                    samples=samples,
                    n=n,
                ),
            )
