"""Flood-frequency analysis: design floods with confidence limits.

The names in `__all__` are the public API. They load on first use, so the command line starts fast.
"""

from importlib import import_module
from typing import Any

__version__ = "1.2.0"

_HOMES = {
    "api.b17c": "fit_b17c",
    "api.compare": "compare",
    "api.counts": "fit_counts",
    "api.flow_duration": "flow_duration",
    "api.grid": "fit_array fit_grid",
    "api.hydrograph": "design_hydrograph",
    "api.idf": "fit_idf",
    "api.network": "fit_network",
    "api.pair": "fit_pair",
    "api.pool": "pool",
    "api.pot": "fit_pot",
    "api.reading": "read read_all",
    "api.region": "fit_region",
    "api.report": "write_report",
    "api.screening": "check",
    "api.simulate": "simulate",
    "api.single": "fit distribution",
    "api.trend": "fit_trend",
    "core.errors": "HydrofreqError InputError OptionError",
    "core.floods": "DesignFlood",
    "core.messages": "Notice",
    "core.record": "FailedStation Record",
    "distributions.counts.families": "count_distribution",
    "fitting.fit": "Fit",
    "methods.b17c.result": "B17CAnalysis B17CStudy",
    "methods.compare.result": "Comparison",
    "methods.counts.result": "CountAnalysis",
    "methods.durations.result": "DurationAnalysis",
    "methods.flow_duration.result": "FlowDuration FlowDurationStudy",
    "methods.grid.result": "ArrayFit GridFit",
    "methods.hydrograph.result": "HydrographAnalysis",
    "methods.idf.result": "IdfAnalysis",
    "methods.region.neighbours.result": "NeighbourStudy",
    "methods.mixed.result": "MixedAnalysis",
    "methods.network.result": "NetworkAnalysis NetworkSite",
    "methods.pair.result": "PairAnalysis",
    "methods.pool.result": "PoolAnalysis",
    "methods.pot.result": "PotAnalysis",
    "methods.region.result": "RegionAnalysis",
    "methods.result": "Result",
    "methods.screening.result": "Screening",
    "methods.simulate.result": "Simulation",
    "methods.single.result": "Analysis",
    "methods.trend.result": "TrendAnalysis TrendStudy",
}
_MODULES = {name: module for module, names in _HOMES.items() for name in names.split()}

__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'hydrofreq' has no attribute {name!r}")
    return getattr(import_module(f"hydrofreq.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
