"""The volume of water that a mean flow carries over its duration."""

from __future__ import annotations

from typing import NamedTuple

from hydrofreq.core.record import Record
from hydrofreq.core.windows import DAY
from hydrofreq.readers.cells.units import find_unit

_CUBIC_FEET_IN_ACRE_FOOT = 43_560
# For each unit of flow: a unit of volume, and how much of it a flow of 1 carries in a second.
_VOLUMES = {
    "m3/s": ("hm3", 1e-6),
    "l/s": ("m3", 1e-3),
    "ft3/s": ("acre-ft", 1 / _CUBIC_FEET_IN_ACRE_FOOT),
    "1000 m3/s": ("hm3", 1e-3),
    "1000 ft3/s": ("1000 acre-ft", 1 / _CUBIC_FEET_IN_ACRE_FOOT),
    "ML/day": ("ML", 1 / DAY),
    "mm/day": ("mm", 1 / DAY),
}


class VolumeScale(NamedTuple):
    unit: str
    per_flow: float

    def of(self, flow: float | None) -> float | None:
        return None if flow is None else flow * self.per_flow


def volume_scale(record: Record) -> VolumeScale | None:
    """None unless the record is of flows. An unfamiliar unit gives that unit times days."""
    if record.quantity != "flow" or record.duration is None:
        return None
    unit = record.unit or "flow"
    known = _VOLUMES.get(unit) or _VOLUMES.get(find_unit(unit) or "")
    name, per_second = known or (f"{unit} x d", 1 / DAY)
    return VolumeScale(name, per_second * record.duration.seconds)
