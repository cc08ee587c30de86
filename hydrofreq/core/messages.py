"""Sentences for people. Each keeps its template and values, and is worded when it is shown.

    say("{years} years is too few; give [[--year-start {month}]]", years=4, month=10)

Double brackets hold an option or a command as it is typed in a shell. In Python the same sentence
reads `year_start=10`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from hydrofreq.core.language import catalogue, current_language

_in_shell: ContextVar[bool] = ContextVar("in_shell", default=False)
_accepted: ContextVar[frozenset[str]] = ContextVar("accepted", default=frozenset())

_KEYWORDS = {"-T": "return_periods", "--flow": "flows", "--threshold": "thresholds"}
_FUNCTIONS = {
    "series": "read",
    "region": "fit_region",
    "pair": "fit_pair",
    "b17c": "fit_b17c",
    "pot": "fit_pot",
    "counts": "fit_counts",
    "trend": "fit_trend",
    "idf": "fit_idf",
    "grid": "fit_grid",
    "report": "write_report",
    "network": "fit_network",
    "hydrograph": "design_hydrograph",
    "flow-duration": "flow_duration",
}
_ASIDE = re.compile(r" \([^()]*\[\[[^()]*\)")
_CLAUSE_END = re.compile(r"(?<=[.;:?]) |(?<=,) (?=or? )")
_NUMBERS = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?(,-?\d+(\.\d+)?)*")


@contextmanager
def in_shell() -> Iterator[None]:
    """Have advice name flags and commands, and not keywords and functions."""
    token = _in_shell.set(True)
    try:
        yield
    finally:
        _in_shell.reset(token)


@contextmanager
def accepting(codes: Iterable[str]) -> Iterator[None]:
    """Have the warnings of these codes marked as reviewed, wherever they are shown."""
    token = _accepted.set(frozenset(codes))
    try:
        yield
    finally:
        _accepted.reset(token)


def keyword_of(flag: str) -> str:
    return _KEYWORDS.get(flag) or flag.lstrip("-").replace("-", "_")


def function_of(command: str) -> str:
    return _FUNCTIONS.get(command, command)


def _as_typed(words: str) -> str:
    """An option or a command, in the form that suits where the user is."""
    first, _, rest = words.partition(" ")
    if _in_shell.get():
        return f"`{words}`" if first == "hydrofreq" else words
    if first == "hydrofreq":
        return f"`hydrofreq.{function_of(rest.partition(' ')[0])}()`"
    if not rest:
        return f"`{keyword_of(first)}`"
    if _NUMBERS.fullmatch(rest):
        return f"`{keyword_of(first)}={f'[{rest}]' if ',' in rest else rest}`"
    quoted = len(rest) > 1 and rest[0] == rest[-1] and rest[0] in "'\""
    return f"`{keyword_of(first)}={rest if quoted else repr(rest)}`"


@lru_cache(4096)
def _pieces(template: str) -> list[str]:
    return re.split(r"\[\[(.+?)\]\]", template)


def fill(template: str, values: Mapping[str, Any]) -> str:
    """The template is cut up before the values go in, so that no name is taken for markup."""
    if "[[" not in template:
        return template.format_map(values)
    filled = (piece.format_map(values) for piece in _pieces(template))
    return "".join(_as_typed(text) if index % 2 else text for index, text in enumerate(filled))


def _template(templates: tuple[str, ...], values: Mapping[str, Any]) -> str:
    """In the current language, and in the plural form that the count needs."""
    known = catalogue(current_language())
    forms = known.forms.get(templates[0])
    if len(templates) == 1:
        return (forms or templates)[0]
    count = values["count"]
    return forms[known.plural_form(int(count))] if forms else templates[count != 1]


def _worded(templates: tuple[str, ...], values: Mapping[str, Any]) -> str:
    return fill(_template(templates, values), values)


class Message(str):
    """A string that words itself afresh in `str()`, in an f-string or inside another message.

    Adding, slicing or joining it gives a plain string, fixed in the wording that it was made in.
    """

    templates: tuple[str, ...]
    values: Mapping[str, Any]

    def __new__(cls, templates: tuple[str, ...], values: Mapping[str, Any]) -> Message:
        message = super().__new__(cls, _worded(templates, values))
        message.templates, message.values = templates, values
        return message

    def __str__(self) -> str:
        return _worded(self.templates, self.values)

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.templates, self.values)


def say(template: str, /, **values: Any) -> str:
    """The template must be a literal, so that it can be found and translated."""
    return Message((template,), values)


def say_count(count: float, one: str, several: str, /, **values: Any) -> str:
    """say_count(n, "{count} year", "{count} years")."""
    return Message((one, several), values | {"count": count})


def joined(parts: Iterable[str], separator: str = ", ") -> str:
    """`separator.join(parts)`, still able to word itself."""
    named = {f"part{index}": part for index, part in enumerate(parts)}
    template = "{separator}".join(f"{{{name}}}" for name in named)
    return Message((template,), named | {"separator": separator})


def without_advice(text: str) -> str:
    """A message less the clauses that say what to type, for a reader who has no terminal.

    They are found by the template's brackets, so no name or value is ever cut.
    """
    if not isinstance(text, Message):
        return text
    if text.values.get("separator") == " " and "part0" in text.values:
        first, *others = (part for name, part in text.values.items() if name != "separator")
        return joined(map(_finding, [first, *(one for one in others if not _is_advice(one))]), " ")
    values = {name: _finding(value) for name, value in text.values.items()}
    advice = ["[[", *(f"{{{name}}}" for name, value in values.items() if _is_advice(value))]
    finding, *rest = _clauses(text)
    kept, dropping = [finding], False
    for clause in rest:
        if not dropping and any(mark in clause for mark in advice):
            dropping = True
            kept[-1] = re.sub(r"[,;:]$", ".", kept[-1])
        if not dropping:
            kept.append(clause)
        dropping = dropping and not clause.endswith((".", "?"))
    return Message((" ".join(kept),), values)


def _finding(value: Any) -> Any:
    return without_advice(value) if isinstance(value, Message) else value


def _clauses(message: Message) -> list[str]:
    return _CLAUSE_END.split(_ASIDE.sub("", _template(message.templates, message.values)))


def _is_advice(value: Any) -> bool:
    return isinstance(value, Message) and "[[" in _clauses(value)[0]


@dataclass(frozen=True)
class Notice:
    """A warning. Programs match on `code`, which is stable; people read `message`.

    A module that raises warnings lists their codes and meanings in `WARNING_CODES`.
    """

    code: str
    message: str
    station: str | None = field(default=None, kw_only=True, compare=False, repr=False)
    """The one that the message names, where a run has several."""

    @property
    def accepted(self) -> bool:
        """Whether the command line's --accept names it."""
        return self.code in _accepted.get()

    @property
    def shown(self) -> str:
        """The message, marked if it is accepted."""
        return say("(accepted) {message}", message=self.message) if self.accepted else self.message

    def to_dict(self) -> dict[str, Any]:
        entry = {"code": self.code, "message": str(self.message)}
        return {**entry, "accepted": True} if self.accepted else entry


def codes_of(notices: Iterable[Notice]) -> str:
    """Each code once, as the `warnings` column of CSV output has them."""
    return " ".join(dict.fromkeys(notice.code for notice in notices))
