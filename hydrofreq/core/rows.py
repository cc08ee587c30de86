"""Results as plain rows, the form that JSON, CSV and DataFrames share."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]

NOT_IN_JSON = {"json": "never"}
IN_JSON_IF_SET = {"json": "if set"}
"""A field's `metadata`, where `JsonFields` is to leave it out always, or when it is None."""


def to_plain(value: Any) -> Any:
    """A value as JSON has it: a message worded, an array as a list, an object as its `to_dict`."""
    if value is None or type(value) in (float, int, bool):
        return value
    if isinstance(value, str):
        return str(value)
    if hasattr(value, "to_dict"):
        return value.to_dict()
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: to_plain(item) for key, item in value.items()}
    return list(map(to_plain, value)) if isinstance(value, Iterable) else str(value)


def row_of(source: object, *names: str, **renamed: str) -> Row:
    """Attributes in the order named: row_of(site, "station", "warnings", n="years")."""
    attributes = {name: name for name in names} | renamed
    return {key: to_plain(getattr(source, name)) for key, name in attributes.items()}


class JsonFields:
    """Gives a dataclass a `to_dict` of its fields, in order."""

    __slots__ = ()

    def to_dict(self) -> Row:
        row = {}
        for field in fields(self):  # type: ignore[arg-type]
            value = getattr(self, field.name)
            unset = field.metadata == IN_JSON_IF_SET and value is None
            if not (unset or field.metadata == NOT_IN_JSON):
                row[field.name] = to_plain(value)
        return row


def finite(value: Any) -> float | None:
    """A plain float, or None in place of NaN and infinity."""
    return float(value) if value is not None and math.isfinite(value) else None


def whole_if_so(value: float) -> float:
    """100 in place of 100.0."""
    return int(value) if value % 1 == 0 else value


def frame(rows: Iterable[Row]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(list(rows))
