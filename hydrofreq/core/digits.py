"""Numbers as people should read them, in tables and messages alike."""

import math
from collections.abc import Iterable

ABSENT = "-"


def digits_for(values: Iterable[float | None]) -> int:
    """Four significant digits, or as many more as show three of the values' spread.

    Lake levels of 1523.57 and 1524.64 need six.
    """
    known = [value for value in values if value is not None and math.isfinite(value)]
    if not known or not 0 < (spread := max(known) - min(known)) < math.inf:
        return 4
    shared = math.floor(math.log10(max(map(abs, known)))) - math.floor(math.log10(spread))
    return max(4, min(12, shared + 3))


def number(value: float | None, digits: int = 4) -> str:
    """`digits` significant digits, but every digit before the point, and no trailing zeros."""
    if value is None or math.isnan(value):
        return ABSENT
    text = _written(value, digits)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def figure(value: float | None, digits: int = 4) -> str:
    """An estimate, to `digits` significant digits and no more: 440600, and 45.70."""
    if value is None or math.isnan(value):
        return ABSENT
    return _written(float(f"{value:.{digits - 1}e}") if abs(value) < 1e8 else value, digits)


def _written(value: float, digits: int) -> str:
    if value == 0 or math.isinf(value):
        return f"{value + 0:g}".replace("-0", "0")
    scientific = f"{value:.{digits - 1}e}"
    exponent = int(scientific.partition("e")[2])
    if not -5 < exponent < 8:
        return f"{value:.{max(2, digits - 2)}e}"
    return f"{value:.{max(0, digits - 1 - exponent)}f}"


def percent(share: float | None, digits: int = 3) -> str:
    return ABSENT if share is None else f"{number(100 * share, digits)}%"


def p_statement(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {number(p, 2)}"


def p_text(p: float | None) -> str:
    return ABSENT if p is None else "<0.001" if p < 0.001 else f"{p:.3f}"
