"""What a .psf chooses for a station, with the peak file's I card wherever it is silent."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.record import Record
from hydrofreq.methods.b17c.reader.lines import NO_HISTORY, Line
from hydrofreq.methods.b17c.reader.peaks import YEAR_LINES
from hydrofreq.readers.agencies.watstore import i_card
from hydrofreq.readers.cells.words import list_some, quote

_BULLETIN_17B_MAP_ERROR = 0.55
# PeakFQ 7's interface always writes GenSkew, with -999 where there is none.
_NO_SKEW = -998

_CHOICES: dict[str, dict[str, Any]] = {
    "skewopt": {
        "station": "station",
        "weighted": "weighted",
        "regional": "regional",
        "generalized": "regional",
    },
    "lotype": {"mgbt": "mgbt", "fixed": "fixed", "fixe": "fixed", "gbt": "gbt", "none": "none"},
    "weightopt": {"hwn": "hwn", "inv": "inv", "erl": "erl"},
    "urb/reg": {"yes": True, "no": False},
}
_NUMBERS = {"genskew", "skewse", "lothresh", "begyear", "endyear"}
_OF_BULLETIN_17B = {"hithresh": "HiThresh", "gagebase": "GageBase"}
# These name files, label or place a station, or repeat what its thresholds say.
_NO_BEARING = {"i", "histperiod", "latitude", "longitude", "plotname", "verbose", "update"}
_AS_DONE_ANYWAY = {("analyze", "ema"), ("useskewmap", "no")}

_CARD_NUMBERS = {
    "regional_skew": "GenSkew",
    "regional_skew_se": "SkewSE",
    "low_threshold": "LoThresh",
    "first_year": "BegYear",
    "last_year": "EndYear",
    "high_threshold": "HiThresh",
    "gage_base": "GageBase",
}
_CARD_LETTERS = {
    "S": ("SkewOpt", "Station"),
    "G": ("SkewOpt", "Regional"),
    "K": ("Urb/Reg", "Yes"),
}


def card_keywords(record: Record) -> dict[str, str]:
    """A WATSTORE I card, as the .psf keywords and values that say the same."""
    card = i_card(record)
    numbers = {keyword: getattr(card, name) for name, keyword in _CARD_NUMBERS.items()}
    # A field of zero is blank to PeakFQ, except for the skew.
    return {
        keyword: f"{value:.10g}"
        for keyword, value in numbers.items()
        if value or (value == 0 and keyword == "GenSkew")
    } | dict(_CARD_LETTERS[letter] for letter in card.options if letter in _CARD_LETTERS)


def describe_card(card: dict[str, str]) -> str:
    return joined(f"{keyword} {value}" for keyword, value in card.items())


def read_choices(
    record: Record, lines: Sequence[Line]
) -> tuple[dict[str, Any], tuple[float, float], list[Notice]]:
    """The choices by Bulletin 17C setting, the first and last years to use, and the warnings."""
    said, idle = _read_lines(lines)
    card = {key: value for key, value in card_keywords(record).items() if key.lower() not in said}
    said |= _read_lines([Line("", 0, key.lower(), [value], key) for key, value in card.items()])[0]
    if said.get("genskew", 0) <= _NO_SKEW:
        del said["genskew"]
    if said.get("skewopt") == "station" and not said.get("skewse"):
        said.pop("skewse", None)  # a filler, which must not pass for an exact regional skew
    notices = list(_doubts(said, card, idle))
    if "genskew" in said and "skewse" not in said and said.get("skewopt") != "station":
        said["skewse"] = _BULLETIN_17B_MAP_ERROR
        message = say(
            "The .psf gives no SkewSE, so 0.55 is assumed, the error of Bulletin 17B's national "
            "map. Give the regional study's own with [[--regional-skew-se]]."
        )
        notices.append(Notice("skew-error-assumed", message))
    years = said.get("begyear") or -math.inf, said.get("endyear") or math.inf
    return _by_setting(said), years, notices


def _read_lines(lines: Sequence[Line]) -> tuple[dict[str, Any], list[Line]]:
    """The values by keyword, and the lines that ask for something that is not done here."""
    said: dict[str, Any] = {}
    idle = []
    for line in lines:
        keyword, words = line.keyword, [word.lower() for word in line.words]
        if keyword in _NUMBERS or keyword in _OF_BULLETIN_17B:
            (said[keyword],) = line.numbers(1, f"{line.text.split()[0]} NUMBER")
        elif keyword in _CHOICES:
            said[keyword] = _chosen(line)
        elif keyword == "o" and words != ["ema", "no"]:
            # The other O lines name PeakFQ's own files.
            if words[:1] == ["confinterval"]:
                (said["level"],) = line.numbers(1, "O ConfInterval 0.9", skip=1)
            elif words[:2] == ["plot", "position"]:
                (said["position"],) = line.numbers(1, "O Plot Position 0", skip=2)
        elif not (
            keyword in (*YEAR_LINES, *_NO_BEARING, NO_HISTORY)
            or (keyword, line.first_word) in _AS_DONE_ANYWAY
        ):
            idle.append(line)
        if keyword in _OF_BULLETIN_17B and said[keyword]:
            idle.append(line)
    return said, idle


def _chosen(line: Line) -> Any:
    allowed = _CHOICES[line.keyword]
    if line.first_word not in allowed:
        raise InputError(
            say(
                "{place}: cannot read {line}. Use {allowed}.",
                place=line.place,
                line=quote(line.text),
                allowed=", ".join(allowed),
            )
        )
    return allowed[line.first_word]


def _doubts(said: dict[str, Any], card: dict[str, str], idle: Sequence[Line]) -> Iterator[Notice]:
    if idle:
        shown = [
            say("{line} (line {number})", line=quote(line.text), number=line.number)
            for line in idle
        ]
        yield Notice(
            "psf-ignored",
            say("These lines of the .psf have no effect here: {lines}.", lines=list_some(shown, 5)),
        )
    if said.get("lothresh", 0) > 0 and said.get("lotype") != "fixed":
        yield Notice(
            "psf-ignored",
            say(
                "LoThresh {flow:g} has no effect, as in PeakFQ 7, because LOType is not FIXED. To "
                "use it, give [[--low-outlier-threshold {flow:g}]].",
                flow=said["lothresh"],
            ),
        )
    if unused := {key: card[key] for key in _OF_BULLETIN_17B.values() if key in card}:
        yield Notice(
            "i-card-ignored",
            say(
                "The peak file's I card gives {card}, which Bulletin 17C has no use for.",
                card=describe_card(unused),
            ),
        )
    if used := {key: value for key, value in card.items() if key not in unused}:
        yield Notice(
            "psf-versions-differ",
            say(
                "Where the .psf is silent, the peak file's I card was followed, as in PeakFQ 7: "
                "{card}. PeakFQ 8 does not read it.",
                card=describe_card(used),
            ),
        )


def _by_setting(said: dict[str, Any]) -> dict[str, Any]:
    fixed, test = said.get("lothresh", 0.0), said.get("lotype")
    choices = {
        "skew": said.get("skewopt"),
        "regional_skew": said.get("genskew"),
        "regional_skew_mse": said["skewse"] * abs(said["skewse"]) if "skewse" in said else None,
        "weighting": said.get("weightopt"),
        "low_outliers": test if test != "fixed" else None if fixed > 0 else "none",
        "low_outlier_threshold": fixed if test == "fixed" and fixed > 0 else None,
        "keep_regulated": said.get("urb/reg"),
        "level": said.get("level"),
        "plotting_position": said.get("position"),
    }
    return {name: value for name, value in choices.items() if value is not None}
