"""Options, each declared once as a field of a settings class, for the shell and Python alike.

    level: float = option_field(LEVEL)
    life: int | None = option_field(Option("--life", "Give the risk over a design life.", whole))

An option's `parse` takes the shell's text or Python's value, and raises ValueError, with or
without a sentence, if it is wrong.
"""

from __future__ import annotations

import difflib
import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from typing import Any, TypeVar

from hydrofreq.core.errors import HydrofreqError, OptionError
from hydrofreq.core.messages import keyword_of, say
from hydrofreq.core.rows import Row, row_of

Declared = TypeVar("Declared")

_LONGEST_RETURN_PERIOD = 1e9
_MOST_LISTED = 40


def several(value: Any) -> tuple[Any, ...]:
    """One value, several or none, as a tuple."""
    if value is None:
        return ()
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def real(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        raise ValueError(say("give a number")) from None


def whole(value: Any) -> int:
    number = real(value)
    if not (math.isfinite(number) and number % 1 == 0):
        raise ValueError(say("give a whole number"))
    return value if isinstance(value, int) else int(number)


def word(value: Any) -> str:
    return str(value).strip().lower()


def switch(value: Any) -> bool:
    """The `parse` of an option that takes no value in the shell."""
    if value not in (True, False):
        raise ValueError(say("give True or False"))
    return bool(value)


@dataclass(frozen=True)
class Option:
    """`many` makes it repeatable, and its value a tuple; `commas` also lets commas part the items.

    `choices` are all that it may be, and `completions` only what a shell should offer. Its keyword
    in Python follows from its flag. `other_form` is a second option that sets the same thing in
    other terms, and whose `parse` converts them. A `common` option is one of the dozen that most
    runs need, which -h lists. `check` takes the whole value, however the `Settings` were made, and
    gives it back in order or raises OptionError.
    """

    flag: str
    help: str
    parse: Callable[[Any], Any] = str
    default: Any = None
    metavar: str | None = None
    aliases: tuple[str, ...] = ()
    choices: Collection[str] = ()
    completions: Collection[str] = ()
    many: bool = False
    commas: bool = False
    other_form: Option | None = None
    common: bool = False
    check: Callable[[Any], Any] | None = None

    @property
    def keyword(self) -> str:
        return keyword_of(self.flag)

    @property
    def forms(self) -> list[Option]:
        return [self, self.other_form] if self.other_form else [self]

    def read(self, given: Any) -> Any:
        if not (self.many or self.commas):
            return self._read_one(given)
        items = several(given)
        if not self.commas and items and all(isinstance(item, Real) for item in items):
            items = (given,)  # (1890, 1929, 18000) is one item, not three
        if self.commas:
            parted = (item.split(",") if isinstance(item, str) else [item] for item in items)
            items = tuple(part for parts in parted for part in parts)
        return tuple(map(self._read_one, items))

    def _read_one(self, given: Any) -> Any:
        try:
            value = word(given) if self.choices and self.parse is str else self.parse(given)
            if self.choices and value not in self.choices:
                raise ValueError(choice_advice(str(value), self.choices))
        except HydrofreqError:
            raise
        except ValueError as error:
            raise OptionError(
                say(
                    "[[{flag}]] cannot be {given!r}; {advice}",
                    flag=self.flag,
                    given=given,
                    advice=error.args[0],
                )
            ) from None
        return value


def option_field(option: Option, **changes: Any) -> Any:
    """The field that an option sets. `changes` adapt a shared option to this command."""
    option = replace(option, **changes)
    if option.default is None and (option.many or option.commas or option.parse is switch):
        option = replace(option, default=False if option.parse is switch else ())
    return field(default=option.default, metadata={"option": option})


def options_of(settings: type) -> dict[str, Option]:
    """A settings class's options, by the name of the field that each sets."""
    return {one.name: one.metadata["option"] for one in fields(settings) if one.metadata}


class Settings:
    """The base of a frozen dataclass of options. Its own `__post_init__` checks them together."""

    def __post_init__(self) -> None:
        for name, option in options_of(type(self)).items():
            if option.check and (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, option.check(value))

    def to_dict(self) -> Row:
        return row_of(self, *options_of(type(self)))


def settings_from(settings: type[Declared], given: Mapping[str, Any], **fixed: Any) -> Declared:
    """Settings from what a user gave, by keyword. None means not given; other keys are ignored."""
    values = {}
    for name, option in options_of(settings).items():
        forms = [form for form in option.forms if given.get(form.keyword) is not None]
        found = [form.read(given[form.keyword]) for form in forms]
        if len(found) > 1 and not (option.many or option.commas):
            raise OptionError(
                say(
                    "[[{first}]] and [[{second}]] set the same thing; give one of them",
                    first=forms[0].flag,
                    second=forms[1].flag,
                )
            )
        if found:
            values[name] = found[0] if len(found) == 1 else found[0] + found[1]
    return settings(**values | fixed)


def changed_flags(settings: Any, allowed: Collection[str] = ()) -> list[str]:
    """The options that are not at their defaults, except the fields `allowed`: ones to refuse."""
    return [
        option.flag
        for name, option in options_of(type(settings)).items()
        if name not in allowed and getattr(settings, name) != option.default
    ]


def changed_among(settings: Any, flags: Collection[str]) -> list[str]:
    """Those of these options that are not at their defaults."""
    return [flag for flag in changed_flags(settings) if flag in flags]


def given_flags(options: Mapping[str, Any]) -> list[str]:
    """The flags whose values are true."""
    return [flag for flag, value in options.items() if value]


def refuse(flags: Sequence[str], why: str) -> None:
    """An option is obeyed or refused, never ignored."""
    if flags:
        raise OptionError(
            say("[[{flag}]] would do nothing, as {why}; leave it out", flag=flags[0], why=why)
        )


def refuse_without_limits(settings: Any, *flags: str) -> None:
    """These options bear only on the limits."""
    if settings.interval == "none":
        refuse(changed_among(settings, flags), say("[[--interval none]] asks for no limits"))


def choice_advice(given: str, choices: Collection[str]) -> str:
    names = ", ".join(choices)
    if near := difflib.get_close_matches(given, list(choices), 1):
        if len(choices) > _MOST_LISTED:
            return say("did you mean {near}?", near=near[0])
        return say("did you mean {near}? Choose from {names}", near=near[0], names=names)
    return say("choose from {names}", names=names)


def check_choice(what: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        advice = choice_advice(str(value), choices)
        raise OptionError(
            say("there is no {what} {value!r}; {advice}", what=what, value=value, advice=advice)
        )


def check_periods(periods: Iterable[float]) -> tuple[float, ...]:
    """Return periods in rising order, without repeats."""
    checked = sorted({float(period) for period in periods})
    if not checked:
        raise OptionError(say("no return period is given; try [[-T 2,10,100]]"))
    for period in checked:
        if not 1 < period <= _LONGEST_RETURN_PERIOD:
            raise OptionError(
                say(
                    "return period {period:g} is out of range; give years, more than 1 and at "
                    "most {most:g} (an annual chance of 1% is 100, or [[--aep 0.01]])",
                    period=period,
                    most=_LONGEST_RETURN_PERIOD,
                )
            )
    return tuple(checked)


def check_level(level: float) -> float:
    if not 0.5 <= level <= 0.999:
        raise OptionError(
            say(
                "confidence level {level:g} is out of range; give a fraction from 0.5 to 0.999 "
                "(90% is 0.9)",
                level=level,
            )
        )
    return level


def finite_real(value: Any) -> float:
    if not math.isfinite(number := real(value)):
        raise ValueError(say("give a finite number"))
    return number


def at_least(least: int) -> Callable[[Any], int]:
    def parse(value: Any) -> int:
        if (number := whole(value)) < least:
            raise ValueError(say("give a whole number from {least} up", least=least))
        return number

    return parse


def between(least: int, most: int) -> Callable[[Any], int]:
    def parse(value: Any) -> int:
        if not least <= (number := whole(value)) <= most:
            raise ValueError(
                say("give a whole number from {least} to {most:,}", least=least, most=most)
            )
        return number

    return parse


def rising(values: Iterable[Any]) -> tuple[Any, ...]:
    """The `check` of an option whose order and repeats mean nothing."""
    return tuple(sorted(set(values)))


def chance(value: Any) -> float:
    """0.01 or 1%. A bare 1 or 2 could be meant as a percentage, and is refused."""
    in_percent = isinstance(value, str) and value.strip().endswith("%")
    share = real(value.strip()[:-1]) / 100 if in_percent else real(value)
    if not 0 < share < 1:
        raise ValueError(say("give a chance between 0 and 1, such as 0.01 or 1%"))
    return share
