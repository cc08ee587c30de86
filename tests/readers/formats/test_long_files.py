"""A long file, read by columns, gives the record that the reader of short files gives."""

import datetime

import numpy as np
import pytest

from hydrofreq.core.errors import InputError
from hydrofreq.readers.layout import locate, long
from hydrofreq.readers.source import long_text

COUNT = 1300
TIMES = [datetime.datetime(2003, 1, 1) + datetime.timedelta(minutes=430 * i) for i in range(COUNT)]
FLOWS = np.random.default_rng(1).gamma(2, 50, COUNT).tolist()
ODD = 1000


def lines(row):
    return [
        row.format(t=t, q=q, c=f"{q:.2f}".replace(".", ","), small=q / 1e6, cold=q - 60) + "\n"
        for t, q in zip(TIMES, FLOWS, strict=True)
    ]


def described(record):
    if not hasattr(record, "values"):
        return record
    arrays = (record.values, record.years, record.dated.values, record.dated.times)
    listed = [array.tolist() for array in arrays]
    return listed, record.summary(), record.source, record.omitted, record.warnings


@pytest.fixture
def compare(read_all, monkeypatch):
    """Whether it was read by columns, once both readings have been found the same."""
    for name, value in (("_FIRST_LINES", 100), ("_MOST_KINDS", 1200), ("_BLOCK_LENGTH", 9000)):
        monkeypatch.setattr(long_text, name, value)
    long_table, served = locate.long_table, []
    monkeypatch.setattr(
        locate, "long_table", lambda *a: served.append(long_table(*a)) or served[-1]
    )

    def reading(text, shortest, options):
        monkeypatch.setattr(long, "LONG_TEXT", shortest)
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
        ("year,month,day,hour,minute,flow\n", "{t:%Y,%m,%d,%H,%M},{q:.1f}"),
        ('"station","time","flow"\n', '"Río","{t}", "{q:.1f}"'),
        ("time,Alder,Birch\n", "{t},{q:.1f},{cold:.2f}"),
        ("time flow\n", "{t:%Y%m%d%H%M} {q:9.3f}"),
    ],
)
def test_regular_files_are_read_by_columns(compare, header, row):
    assert compare(header, lines(row))


@pytest.mark.parametrize(
    ("line", "served"),
    [
        *((f"{{t}},A,{cell}\n", True) for cell in ("", "NA", "-9999", "1e3", "#N/A", "7000 E")),
        *((f"{{t}},A,{cell}\n", True) for cell in ("five", "1e999", "a long remark " * 3)),
        ("{before},A,7000.5\n", True),
        ("{t},B,5\n", True),
        ("2005-02-30 00:00:00,A,5\n", True),
        ("2005-02-03 25:00:00,A,5\n", True),
        ("# a note\n", True),
        ("time,station,flow\n", False),
        ("\n", True),
        ("{t},A,1,500\n", False),
        ('{t},"A\nB",5\n', False),
    ],
)
def test_one_odd_line_is_treated_as_it_is_in_a_short_file(compare, line, served):
    rows = lines("{t},A,{q:.1f}")
    rows[ODD] = line.format(t=TIMES[ODD], before=TIMES[ODD - 1])
    assert compare("time,station,flow\n", rows) == served


def test_midnight_may_close_its_day(compare):
    rows = [row.replace(" 00:00", " 24:00") for row in lines("{t:%Y-%m-%d %H:%M},{q:.2f}")]
    assert compare("time,flow\n", rows)


def test_a_closing_note_does_not_matter(compare):
    assert compare("time,flow\n", [*lines("{t},{q:.2f}"), "\nSource: an invented gauge,1999\n\n"])


def test_a_decimal_mark_that_the_ends_do_not_show(compare):
    rows = [f"{t};{i % 900}\n" for i, t in enumerate(TIMES)]
    rows[ODD] = f"{TIMES[ODD]};1.234\n"
    assert compare("time;flow\n", rows)
