"""What the user asked for, checked once, and the list of fits that it amounts to."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from hydrofreq.core import defaults
from hydrofreq.core.errors import OptionError
from hydrofreq.core.options import check_choice, check_level, check_periods
from hydrofreq.core.record import PerceptionPeriod
from hydrofreq.distributions.family import Family
from hydrofreq.distributions.registry import FAMILIES, METHOD_TITLES, family_named
from hydrofreq.intervals import Request


@dataclass(frozen=True)
class FitSettings:
    """The options of `fit`. Empty `distributions` and `methods` mean the usual comparison."""

    distributions: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    select: str = "se"
    return_periods: tuple[float, ...] = defaults.RETURN_PERIODS
    level: float = defaults.LEVEL
    interval: str = "auto"
    all_limits: bool = False
    seed: int = defaults.SEED
    plotting_position: str = "weibull"
    minima: bool = False
    lower_bound: float | None = None
    upper_bound: float | None = None
    flows: tuple[float, ...] = ()
    life: int | None = None
    tail_types: bool = False
    thresholds: tuple[PerceptionPeriod, ...] = ()
    systematic_only: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "return_periods", check_periods(self.return_periods))
        check_level(self.level)
        check_choice("selection rule", self.select, defaults.SELECTION_RULES)
        check_choice("kind of interval", self.interval, defaults.INTERVAL_KINDS)
        check_choice("plotting position", self.plotting_position, defaults.PLOTTING_POSITIONS)
        for method in self.methods:
            check_choice("method", method, METHOD_TITLES)
        if self.seed < 0:
            raise OptionError(f"seed {self.seed} is negative; give a whole number from 0 up")
        if self.life is not None and self.life < 1:
            raise OptionError(f"design life {self.life} is too short; give 1 year or more")
        bounds = [bound for bound in (self.lower_bound, self.upper_bound) if bound is not None]
        for flow in (*self.flows, *bounds):
            if not math.isfinite(flow):
                raise OptionError(f"{flow} is not a flow; give a finite number")
        if len(bounds) == 2 and bounds[0] >= bounds[1]:
            raise OptionError(
                f"the lower bound {bounds[0]:g} must be below the upper, {bounds[1]:g}"
            )
        if self.minima and (self.thresholds or self.tail_types):
            raise OptionError("--threshold and --tail-types are about floods; leave out --minima")
        if self.systematic_only and self.thresholds:
            raise OptionError("--systematic-only would ignore --threshold; leave out one of them")
        self.candidates()

    @property
    def request(self) -> Request:
        return Request(self.interval, self.level, self.seed)

    @property
    def position_constant(self) -> float:
        return defaults.PLOTTING_POSITIONS[self.plotting_position]

    def candidates(self, censored: bool = False) -> list[tuple[Family, str]]:
        """Each family with each of its methods to be tried. Censored years need a likelihood."""
        pairs = []
        for family in self._families():
            methods: Iterable[str] = family.estimators
            if self.methods:
                methods = [method for method in methods if method in self.methods]
            elif not self.distributions:
                methods = family.default_methods or list(methods)[:1]
                if censored and family.takes_censoring:
                    methods = dict.fromkeys([*methods, "ml"])
            if not methods and family.name in self.distributions:
                raise OptionError(
                    f"{family.name} cannot be fitted by {' or '.join(self.methods)}; "
                    f"its methods are {', '.join(family.estimators)}"
                )
            pairs += [(family, method) for method in methods]
        for wanted in set(self.methods) - {method for _, method in pairs}:
            owners = ", ".join(name for name in FAMILIES if wanted in FAMILIES[name].estimators)
            raise OptionError(f"the method {wanted} needs one of these with --dist: {owners}")
        return pairs

    def _families(self) -> list[Family]:
        named = {family_named(name).name for name in self.distributions if name != "all"}
        if not self.distributions:
            named = {name for name, family in FAMILIES.items() if family.default_methods}
            if self.minima:
                named.add("weibull")
        families = []
        for family in FAMILIES.values():
            bounded = family.with_bounds(self.lower_bound, self.upper_bound)
            missing = [side for side in family.needs_bounds if side not in bounded.bounds]
            if missing and family.name in named:
                flags = " and ".join(f"--{side}-bound" for side in missing)
                raise OptionError(f"{family.name} needs {flags}")
            if not missing and (family.name in named or "all" in self.distributions):
                families.append(bounded)
        return families

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)
