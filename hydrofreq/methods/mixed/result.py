"""The combined curve of several kinds of flood, with each kind's own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from hydrofreq.core.floods import DesignFlood, FloodCurve
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import Record
from hydrofreq.core.rows import Row
from hydrofreq.fitting.fit import Fit
from hydrofreq.methods.mixed.settings import KindSettings
from hydrofreq.methods.single.result import Analysis


@dataclass(frozen=True, eq=False)
class Population:
    """One kind: its `n` floods, the `share` of the years that have one, and their `fit`."""

    name: str
    n: int
    share: float
    fit: Fit
    warnings: tuple[Notice, ...] = field(repr=False)
    flood_curve: FloodCurve = field(repr=False)
    record: Record = field(repr=False)

    def to_dict(self) -> Row:
        return {"name": str(self.name), "n": self.n, "share": self.share} | self.fit.to_dict()


@dataclass(frozen=True, eq=False, repr=False)
class MixedAnalysis(Analysis):
    """Floods of several kinds. `selected` is the combined curve, and `populations` has each kind's.

    `record` holds each year's largest flood, and `fits[1]` takes those as one population.
    `other_splits` has the design floods at other values of `second_population`.
    """

    populations: tuple[Population, ...] = ()
    kind_settings: KindSettings = field(default_factory=KindSettings)
    other_splits: Mapping[int, Sequence[DesignFlood]] = field(default_factory=dict)

    def to_dict(self) -> Row:
        entry = super().to_dict() | {"populations": [one.to_dict() for one in self.populations]}
        if self.other_splits:
            entry["other_splits"] = [
                {"second_population": count, "design_floods": [one.to_dict() for one in floods]}
                for count, floods in self.other_splits.items()
            ]
        return entry

    def to_rows(self) -> list[Row]:
        rows = [row | {"population": None} for row in super().to_rows()]
        blank = dict.fromkeys(rows[0])
        for one in self.populations:
            station = {"station": self.station, "n": one.n, "unit": self.record.unit}
            named = station | {"selected": False, "population": str(one.name)}
            rows += [blank | row for row in one.fit.to_rows(named)]
        return rows
