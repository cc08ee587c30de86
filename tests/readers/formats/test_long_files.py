"""A long file read by way of an excerpt gives the record that reading every cell gives."""

import datetime

import numpy as np
import pytest
from format_samples import EHYD
from hypothesis import given, settings
from hypothesis import strategies as st

from hydrofreq import readers
from hydrofreq.core.errors import InputError
from hydrofreq.readers.source import excerpt
from hydrofreq.readers.source.columns import Block

COUNT = 4500
TIMES = [datetime.datetime(2003, 1, 1) + datetime.timedelta(minutes=310 * i) for i in range(COUNT)]
FLOWS = np.random.default_rng(1).gamma(2, 50, COUNT).tolist()


def lines(row):
    return [
        row.format(t=t, q=q, c=f"{q:.2f}".replace(".", ","), small=q / 1e6, cold=q - 60) + "\n"
        for t, q in zip(TIMES, FLOWS, strict=True)
    ]


def described(record):
    if not hasattr(record, "values"):
        return record
    arrays = (record.values, record.years, record.dated.values, record.dated.times)
    return (
        [array.tolist() for array in arrays],
        record.summary(),
        record.source,
        record.omitted,
        record.warnings,
    )


@pytest.fixture
def compare(read_all, monkeypatch):
    """Whether the excerpt served, once both readings have been found the same."""
    monkeypatch.setattr(excerpt, "_BLOCK_LENGTH", 20_000)
    monkeypatch.setattr(excerpt, "_SPREAD_LINES", 100)
    by_excerpt, served = readers._by_excerpt, []
    monkeypatch.setattr(
        readers, "_by_excerpt", lambda d: served.append(by_excerpt(d)) or served[-1]
    )

    def reading(text, shortest, options):
        monkeypatch.setattr(readers, "_LONG_TEXT", shortest)
        try:
            return list(map(described, read_all(text, **options)))
        except InputError as error:
            return str(error)

    def same(header, rows, **options):
        text = header + "".join(rows)
        assert reading(text, 10**9, options) == reading(text, 0, options)
        return served[-1] is not None

    return same


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,flow\n", "{t:%Y-%m-%d %H:%M},{q:.2f}"),
        ("time,flow\n", "{t:%Y-%m-%dT%H:%M:%S}+10:00,{q}"),
        ("time,flow\n", "{t:%Y-%m-%dT%H:%M}Z,{small}"),
        ("time,temperature\n", "{t:%Y-%m-%d %H:%M},{cold:.1f}"),
        ("A title\n\nFecha;Hora;Caudal\n", "{t:%d/%m/%Y};{t:%H:%M};{c}"),
        ("time,flow\n", "{t.month}/{t.day}/{t.year} {t.hour}:{t:%M},{q:.0f}"),
        (
            "year,month,day,hour,minute,flow\n",
            "{t.year},{t.month},{t.day},{t.hour},{t.minute},{q:.1f}",
        ),
        ('"station","time","flow"\n', '"Río","{t}", "{q:.1f}"'),
        ("time,Alder,Birch\n", "{t},{q:.1f},{cold:.2f}"),
        ("#SANR1|*|CUNITm3/s|*|\n", "{t:%Y%m%d%H%M} {q:9.3f}"),
        (EHYD, "{t:%d.%m.%Y %H:%M:%S}   ;  {c}"),
        (
            "agency_cd\tsite_no\tdatetime\ttz_cd\t1_00060\t1_00060_cd\n",
            "USGS\t1\t{t}\tEST\t{q:.1f}\tA",
        ),
    ],
)
def test_regular_files_are_read_by_columns(compare, header, row):
    assert compare(header, lines(row))


@pytest.mark.parametrize(
    ("line", "served"),
    [
        ("{t},A,\n", True),
        ("{t},A,NA\n", True),
        ("{t},A,-9999\n", True),
        ("{t},A,-1\n", True),
        ("{t},A,1e3\n", True),
        ("{before},A,7000.5\n", True),
        ("{t},B,5\n", False),
        ("{t},A,#N/A\n", False),
        ("{t},A,7000 E\n", False),
        ("{t},A,five\n", False),
        ("{t},A,1.2.3\n", False),
        ("{t},A,1,500\n", False),
        ("{t},A,1e999\n", False),
        ("2005-02-30 00:00:00,A,5\n", False),
        ("2005-02-03 25:00:00,A,5\n", False),
        ("2005-02-03 10:00:07,A,5\n", False),
        ("# a note\n", False),
        ("\n", False),
    ],
)
def test_one_odd_line_is_treated_as_it_is_in_a_short_file(compare, line, served):
    rows = lines("{t},A,{q:.2f}")
    rows[3777] = line.format(t=TIMES[3777], before=TIMES[3776])
    assert compare("time,station,flow\n", rows) == served


def test_midnight_may_close_its_day(compare):
    rows = [row.replace(" 00:00", " 24:00") for row in lines("{t:%Y-%m-%d %H:%M},{q:.2f}")]
    assert compare("time,flow\n", rows)


def test_a_closing_note_does_not_matter(compare):
    assert compare("time,flow\n", [*lines("{t},{q:.2f}"), "\nSource: an invented gauge\n\n"])


def test_a_quality_code_holds_for_every_row(compare):
    rows = lines("{t};{q:.2f};10")
    rows[2500], rows[3777] = f"{TIMES[2500]};;210\n", f"{TIMES[3777]};7000;210\n"
    assert not compare("#ts_id;1\n#Timestamp;Value;Quality Code\n", rows)


def test_a_decimal_mark_that_the_excerpt_does_not_show(compare):
    rows = [f"{t};{i % 900}\n" for i, t in enumerate(TIMES)]
    rows[3777] = f"{TIMES[3777]};1.234\n"
    assert not compare("time;flow\n", rows)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(
    st.lists(st.from_regex(r"-?[0-9]{1,12}(\.[0-9]{0,12})?(e-?[0-9])?", fullmatch=True), min_size=1)
)
def test_numbers_are_exactly_those_of_float(cells):
    block = Block("".join(f"x,{cell}\n" for cell in cells), ",", 2)
    assert block.column(1).numbers(".").tolist() == list(map(float, cells))
