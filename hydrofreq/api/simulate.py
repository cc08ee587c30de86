"""Monte Carlo studies."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from hydrofreq.api.keywords import _settings
from hydrofreq.methods.simulate.result import Simulation, run_study
from hydrofreq.methods.simulate.settings import Design, Population


def simulate(
    population: str = "gumbel", parameters: Mapping[str, float] | None = None, **options: Any
) -> Simulation:
    """A Monte Carlo study.

    `options` are those of `hydrofreq simulate`: sizes, samples, neighbour_years, dist, method,
    return_periods, level, interval and seed.
    """
    return run_study(Design(Population.given(population, parameters), **_settings(options)))
