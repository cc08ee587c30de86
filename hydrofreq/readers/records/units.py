"""Units as CF attributes write them, and rain that is given as a rate."""

from __future__ import annotations

import re

from hydrofreq.core.windows import DAY, HOUR, MINUTE
from hydrofreq.readers.cells.units import find_unit, is_unit

_RATE = re.compile(
    r"(mm|cm|m|in|kg ?m-2|kg/m2)(?:/| +(?=\w+-1$))(s|sec|min|h|hr|hour|d|day)(?:-1)?"
)
_SECONDS = {"s": 1, "m": MINUTE, "h": HOUR, "d": DAY}


def usual_unit(written: str) -> str | None:
    """The unit in its usual spelling, where it has one: m s-1 is m/s, and kg m-2 of water is mm."""
    usual = re.sub(r"[ .](s|d|day|h|hr)(?:\^|\*\*)?-1$", r"/\1", written.strip())
    usual = re.sub(r"^kg[ .]m(?:\^|\*\*)?-2$", "mm", usual)
    return find_unit(usual) if is_unit(usual) else written.strip() or None


def rain_rate(unit: str | None) -> tuple[str, int] | None:
    """For a rate of rain, the unit of its depth, and the seconds that the rate is for."""
    rate = _RATE.fullmatch(re.sub(r"[*^]", "", unit or "").replace(".", " "))
    return ("mm" if rate[1].startswith("kg") else rate[1], _SECONDS[rate[2][0]]) if rate else None
