"""Options."""

from collections.abc import Collection, Iterable

from hydrofreq.core.errors import OptionError

_LONGEST_PERIOD = 1e9


def check_periods(periods: Iterable[float]) -> tuple[float, ...]:
    """Return periods in rising order, without repeats."""
    checked = sorted({float(period) for period in periods})
    if not checked:
        raise OptionError("no return period is given; try 2,10,100")
    for period in checked:
        if not 1 < period <= _LONGEST_PERIOD:
            raise OptionError(
                f"return period {period:g} is out of range; give years, more than 1 and at most "
                f"{_LONGEST_PERIOD:g} (an annual chance of 1% is 100)"
            )
    return tuple(checked)


def check_level(level: float) -> float:
    if not 0.5 <= level <= 0.999:
        raise OptionError(
            f"confidence level {level:g} is out of range; give a fraction from 0.5 to 0.999 "
            "(90% is 0.9)"
        )
    return level


def check_choice(what: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise OptionError(f"there is no {what} {value!r}; choose from {', '.join(choices)}")
