"""Known records in random layouts, under words that the vocabulary lacks.

Each is read rightly or refused, never misread; is read rightly once its layout is stated; and is
read the same under the options that `--explain` gives.
"""

import calendar
import datetime
import os
from dataclasses import dataclass

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from hydrofreq.core.errors import InputError
from hydrofreq.core.record import Record

LAYOUTS = (
    *("annual", "long", "wide", "years across", "months across", "days by months"),
    *("days across", "hours across", "dates", "date parts", "wide dates", "long dates"),
)
SYLLABLES = [first + vowel for first in ("zh", "kw", "vr", "gl", "ps") for vowel in "aeiou"]


@dataclass
class Written:
    text: str
    maxima: list[dict[int, float]]
    stated: dict


def write(layout, seed):
    random = np.random.default_rng(seed)

    def choose(*choices):
        return choices[random.integers(len(choices))]

    def words(count):
        case, found = choose(str.lower, str.title, str.upper), set()
        while len(found) < count:
            found.add(case("".join(random.choice(SYLLABLES, 3))))
        return random.permutation(sorted(found)).tolist()

    daily = layout.split()[0] in ("days", "hours", "date", "dates") or layout.endswith("dates")
    first = int(random.integers(1930, 2000))
    years = range(first, first + (choose(1, 2) if daily else choose(6, 12, 24, 31, 40)))
    days = [
        datetime.date(year, 1, 1) + datetime.timedelta(i)
        for year in years
        for i in range(365 + calendar.isleap(year))
    ]
    several = layout.split()[0] in ("long", "wide", "years")
    count = choose(2, 3, 5, *((12, 24, 30) if layout != "long dates" else ())) if several else 1
    names, sizes = words(count), 10 ** random.uniform(0.5, 3.5, count) if choose(0, 1) else 90
    maxima = [{} for _ in names]
    decimals = choose(0, 1, 2)

    def value(year, station=0):
        size = np.broadcast_to(sizes, count)[station]
        drawn = round(float(random.gamma(3, size / 3)) + 1, decimals)
        maxima[station][year] = max(drawn, maxima[station].get(year, 0))
        return f"{drawn:.{decimals}f}"

    def on(year, month, day):
        return value(year) if day <= calendar.monthrange(year, month)[1] else ""

    form, stations = choose("%Y-%m-%d", "%d/%m/%Y", "%Y%m%d"), range(count)
    across, top = None, None
    if layout == "annual":
        roles, rows = ["year", "value"], [[year, value(year)] for year in years]
    elif layout == "long":
        roles = ["station", "year", "value"]
        rows = [[names[i], year, value(year, i)] for i in stations for year in years]
    elif layout == "long dates":
        roles = ["station", "date", "value"]
        rows = [[names[i], f"{d:{form}}", value(d.year, i)] for i in stations for d in days]
    elif layout == "wide":
        roles, across, top = ["year"], "stations", names
        rows = [[year, *(value(year, i) for i in stations)] for year in years]
    elif layout == "wide dates":
        roles, across, top = ["date"], "stations", names
        rows = [[f"{d:{form}}", *(value(d.year, i) for i in stations)] for d in days]
    elif layout == "years across":
        word = choose("", *words(1))
        roles, across, top = ["station"], "years", [f"{word}{year}" for year in years]
        rows = [[names[i], *(value(year, i) for year in years)] for i in stations]
    elif layout == "months across":
        roles, across = ["year"], "months"
        rows = [[year, *(value(year) for _ in range(12))] for year in years]
    elif layout == "days by months":
        roles, across = ["year", "day"], "months"
        rows = [[y, d, *(on(y, m, d) for m in range(1, 13))] for y in years for d in range(1, 32)]
    elif layout == "days across":
        roles, across = ["year", "month"], "days"
        rows = [[y, m, *(on(y, m, d) for d in range(1, 32))] for y in years for m in range(1, 13)]
    elif layout == "hours across":
        roles, across = ["date"], "hours"
        rows = [[f"{d:{form}}", *(value(d.year) for _ in range(24))] for d in days]
    elif layout == "dates":
        roles, rows = ["date", "value"], [[f"{d:{form}}", value(d.year)] for d in days]
    else:
        parts = choose(("year", "month", "day"), ("day", "month", "year"), ("month", "day", "year"))
        roles = [*parts, "value"]
        rows = [[*(getattr(d, part) for part in parts), value(d.year)] for d in days]

    if top is None:
        width, word = len(rows[0]) - len(roles), choose("", *words(1))
        top = choose(words(width), [f"{word}{i + 1}" for i in range(width)])
    header = words(len(roles)) + top
    if choose(0, 0, 1):
        counts = choose(True, False)
        rows = [[i + 1 if counts else 40712, *row] for i, row in enumerate(rows)]
        header, roles = [*words(1), *header], ["-", *roles]
    headed = across in ("stations", "years") or choose(True, True, False)
    title = choose([], [[" ".join(words(3))], []])
    delimiter, mark = choose((",", "."), (";", ","), ("\t", "."))
    lines = [*title, *([header] if headed else []), *rows]
    text = "\n".join(delimiter.join(map(str, line)) for line in lines).replace(".", mark)
    stated = {"names": roles, "across": across, "header_row": len(title) + 1 if headed else 0}
    return Written(text, maxima, stated)


def maxima_of(stations):
    return [
        dict(zip(one.years.tolist(), one.values.tolist(), strict=True))
        if isinstance(one, Record) and one.years is not None
        else None
        for one in stations
    ]


def keywords(words):
    names = (flag.removeprefix("--").replace("-", "_") for flag in words[::2])
    return dict(zip(names, words[1::2], strict=True))


@settings(max_examples=int(os.environ.get("LAYOUT_EXAMPLES", 30)), derandomize=True, deadline=None)
@given(st.sampled_from(LAYOUTS), st.integers(0, 10**6))
def test_right_or_refused_and_right_once_stated(read_all, layout, seed):
    written = write(layout, seed)
    assert maxima_of(read_all(written.text, **written.stated)) == written.maxima
    try:
        found = read_all(written.text, explain=True)
    except InputError:
        return
    if any(isinstance(one, Record) for one in found):
        assert maxima_of(found) == written.maxima
        again = read_all(written.text, **keywords(found[0].source.plan.options))
        assert maxima_of(again) == written.maxima
        assert [one.station for one in again] == [one.station for one in found]
