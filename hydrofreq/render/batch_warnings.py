"""The warnings of many stations, gathered by kind."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Protocol

from hydrofreq.core.messages import Notice, joined, say_count


class _Warned(Protocol):
    @property
    def station(self) -> str: ...

    @property
    def warnings(self) -> Sequence[Notice]: ...


def stations_by_code(stations: Sequence[_Warned]) -> dict[str, list[_Warned]]:
    """The stations with each kind of warning, the commonest kind first."""
    by_code = defaultdict(list)
    for station in stations:
        for code in {notice.code for notice in station.warnings}:
            by_code[code].append(station)
    return dict(sorted(by_code.items(), key=lambda item: (-len(item[1]), item[0])))


def warnings_by_kind(stations: Sequence[_Warned]) -> list[Notice]:
    """One warning for each kind, with an example: a thousand would not be read."""
    notices = []
    for code, (first, *others) in stations_by_code(stations).items():
        example = next(notice.message for notice in first.warnings if notice.code == code)
        message = joined([first.station, example], ": ")
        if others:
            message = say_count(
                len(others),
                "{message} (Also {code} at {count} other station.)",
                "{message} (Also {code} at {count} other stations.)",
                message=message,
                code=code,
            )
        notices.append(Notice(code, message, station=first.station))
    return notices


def without_code(notice: Notice, reword: Callable[[str], str]) -> str:
    """A warning's message, reworded, and in words alone if `warnings_by_kind` gathered it."""
    values = getattr(notice.message, "values", {})
    if values.get("code") != notice.code or "message" not in values:
        return reword(notice.message)
    return say_count(
        values["count"],
        "{message} (Likewise at {count} other station.)",
        "{message} (Likewise at {count} other stations.)",
        message=reword(values["message"]),
    )
