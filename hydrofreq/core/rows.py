"""Results as plain rows, the form that JSON, CSV and DataFrames share."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]


def finite(value: Any) -> float | None:
    """A plain float, or None in place of NaN and infinity."""
    return float(value) if value is not None and math.isfinite(value) else None


def whole_if_so(value: float) -> float:
    """100 in place of 100.0."""
    return int(value) if value % 1 == 0 else value


def frame(rows: Iterable[Row]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(list(rows))
