"""Warnings that have one cause are one warning to a reader. Programs still get every code."""

from collections.abc import Iterable

from hydrofreq.core.messages import Notice, joined

_CAUSES = {
    "few years": ("short-record", "extrapolation"),
    "gaps": ("incomplete-years", "large-flood-dropped"),
    "a change in the record": (
        "mann-kendall",
        "pettitt",
        "student",
        "cramer",
        "helmert",
        "serial-correlation",
        "wald-wolfowitz",
    ),
    "marks for missing values": ("out-of-range", "gap-mark"),
    "low values": ("low-outliers", "multiple-grubbs-beck"),
}
_CAUSE_OF = {code: cause for cause, codes in _CAUSES.items() for code in codes}


def said_once(notices: Iterable[Notice]) -> list[Notice]:
    """Each stands where the first of its cause stood.

    Accepted ones keep apart from the rest, and so do those of a batch, which each name a station.
    """
    by_cause: dict[object, list[Notice]] = {}
    for notice in dict.fromkeys(notices):
        cause = None if notice.station else _CAUSE_OF.get(notice.code)
        by_cause.setdefault((cause, notice.accepted) if cause else notice, []).append(notice)
    return [
        Notice(first.code, joined((one.message for one in (first, *rest)), " ")) if rest else first
        for first, *rest in by_cause.values()
    ]
