"""What moved between two runs."""

from __future__ import annotations

from dataclasses import dataclass

from hydrofreq.core.messages import Notice, codes_of
from hydrofreq.core.rows import Row, row_of
from hydrofreq.methods.compare.causes import Cause
from hydrofreq.methods.compare.reader import Quantity, Run, Value
from hydrofreq.methods.compare.settings import CompareSettings
from hydrofreq.methods.result import Result

LOST = ("failed", "missing", "incomparable")
"""The statuses of a station whose old answers have nothing to stand beside."""

_STATION = ("station", "duration", "season", "status", "unit")
_COLUMNS = (
    *_STATION,
    *("part", "minutes", "return_period", "exceeded", "risk"),
    *("old", "new", "change", "moved", "old_lower", "old_upper", "outside_old_limits"),
    *("causes", "new_warnings"),
)


@dataclass(frozen=True)
class Change:
    """One design value in both runs. `share` is the change over the old value, if it has one."""

    quantity: Quantity
    old: Value
    new: Value
    share: float | None
    moved: bool

    @property
    def outside_old_limits(self) -> bool | None:
        """None where there are no limits to judge by."""
        (_, lower, upper), new = self.old, self.new.estimate
        if new is None or (lower is None and upper is None):
            return None
        below, above = lower is not None and new < lower, upper is not None and new > upper
        return self.share != 0 and (below or above)

    def to_dict(self) -> Row:
        part, minutes, rarity, at = self.quantity
        return {
            "part": part or None,
            "minutes": minutes,
            rarity: at,
            "old": self.old.estimate,
            "new": self.new.estimate,
            "change": self.share,
            "moved": self.moved,
            "old_lower": self.old.lower,
            "old_upper": self.old.upper,
            "outside_old_limits": self.outside_old_limits,
        }


@dataclass(frozen=True)
class StationChange:
    """`status` is moved, steady, new, still-failed, or one of `LOST`.

    `station` is None for the values of a whole region. `not_compared` counts the old values that
    the new run was not asked for.
    """

    station: str | None
    duration: str | None
    season: str | None
    status: str
    unit: str | None = None
    changes: tuple[Change, ...] = ()
    causes: tuple[Cause, ...] = ()
    new_warnings: tuple[Notice, ...] = ()
    not_compared: int = 0

    def to_dict(self) -> Row:
        return row_of(self, *_STATION, "causes", "new_warnings", "changes")

    def to_rows(self) -> list[Row]:
        row = dict.fromkeys(_COLUMNS) | row_of(self, *_STATION)
        row["causes"] = " ".join(cause.code for cause in self.causes)
        row["new_warnings"] = codes_of(self.new_warnings)
        return [row | change.to_dict() for change in self.changes] or [row]


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """Two runs side by side. `causes` are those that bear on every station."""

    old: Run
    new: Run
    settings: CompareSettings
    stations: tuple[StationChange, ...]
    causes: tuple[Cause, ...]
    warnings: tuple[Notice, ...]

    @property
    def moved(self) -> list[StationChange]:
        """The stations at which a design value moved by more than the tolerance."""
        return [one for one in self.stations if one.status == "moved"]

    @property
    def lost(self) -> list[StationChange]:
        """The stations that failed, went missing or can no longer be compared."""
        return [one for one in self.stations if one.status in LOST]

    @property
    def passed(self) -> bool:
        return not (self.moved or self.lost)

    def to_dict(self) -> Row:
        return row_of(self, "passed", "old", "new", "causes", "warnings", "stations")

    def to_rows(self) -> list[Row]:
        return [row for one in self.stations for row in one.to_rows()]
