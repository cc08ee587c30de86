"""Columns, the answer's sentence, and the forms for programs."""

import csv
import io
from dataclasses import dataclass, field

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrofreq.core.digits import figure, number
from hydrofreq.core.floods import DesignFlood, FlowFrequency
from hydrofreq.core.language import speaking
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.rows import IN_JSON_IF_SET, NOT_IN_JSON, JsonFields, row_of
from hydrofreq.presentation.answer import Answer, Measure
from hydrofreq.presentation.design import estimate_columns, flow_table
from hydrofreq.presentation.stations import risk_note
from hydrofreq.presentation.table import Column, Kind, Table, laid_out
from hydrofreq.render import data
from hydrofreq.render.document import typeset
from hydrofreq.render.plain import to_text


@pytest.mark.parametrize(
    ("kind", "value", "text"),
    [
        (Kind.VALUE, 440622.3, "440600"),
        (Kind.VALUE, 45.7, "45.70"),
        (Kind.VALUE, None, "-"),
        (Kind.VALUE, "never", "never"),
        (Kind.GIVEN, 440622.5, "440622.5"),
        (Kind.PERIOD, 18.84, "18.8"),
        (Kind.PROBABILITY, 0.002, "0.2%"),
        (Kind.P_VALUE, 0.0004, "<0.001"),
        (Kind.PARAMETERS, {"loc": 1285.2, "shape": 0.12345}, "loc=1285 shape=0.123"),
    ],
)
def test_the_kind_decides_the_cell(kind, value, text):
    assert Column("x", "X", kind).cell({"x": value}) == text


@given(st.floats(1e-3, 9e7))
def test_an_estimate_has_four_digits_and_a_given_number_keeps_its_own(value):
    assert float(figure(value)) == float(f"{value:.3e}")
    assert abs(float(number(value)) - value) <= 0.5


def test_limits_stay_with_their_estimate_in_any_language():
    with speaking("es"):
        columns = [Column("name", "Name"), Column("other", "Other", Kind.VALUE)]
        row = {"name": "a" * 12, "other": 1e6, "estimate": 2e6, "lower": 1e5, "upper": 3e6}
        text = to_text(laid_out([Table([*columns, *estimate_columns("Flood")], [row])]), 44)
    assert ["a" * 12, "2000000", "100000", "3000000"] in map(str.split, text.splitlines())


def test_the_sentence_says_only_what_is_known():
    def said(*flood, **more):
        return str(Answer(DesignFlood(50, *flood), Measure("flood", "m3/s"), "Elm", 0.9, **more))

    assert said(120) == "The 50-year flood at Elm is 120.0 m3/s."
    assert said(120, 90, 200, basis="By eye") == (
        "By eye, the 50-year flood at Elm is 120.0 m3/s, with 90% limits of 90.00 and 200.0."
    )
    assert said(120, 90, None).endswith("90.00 and one that could not be found.")


def test_fields_are_json():
    @dataclass
    class Site(JsonFields):
        name: str
        values: np.ndarray
        warnings: tuple
        extra: float | None = field(default=None, metadata=IN_JSON_IF_SET)
        curve: object = field(default=len, metadata=NOT_IN_JSON)

    site = Site(say("flood"), np.array([1.5]), (Notice("a", "b"),))
    with speaking("es"):
        entry = site.to_dict()
        assert entry.pop("name") == str(say("flood")) != "flood"
    assert entry == {"values": [1.5], "warnings": [{"code": "a", "message": "b"}]}
    assert list(row_of(site, "extra", peaks="values").items()) == [
        ("extra", None),
        ("peaks", [1.5]),
    ]


CELLS = st.none() | st.integers() | st.text('ab,"é ', min_size=1)


@given(st.lists(st.dictionaries(st.sampled_from("wxyz"), CELLS, min_size=1), min_size=1))
def test_streamed_csv_reads_back_whichever_columns_come_late(rows):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(data, "_MOST_IN_MEMORY", 10)
        text = "".join(data.csv_pieces(iter(rows)))
    columns = list(dict.fromkeys(key for row in rows for key in row))
    expected = [["" if row.get(key) is None else str(row[key]) for key in columns] for row in rows]
    assert list(csv.reader(io.StringIO(text))) == [columns, *expected]


def test_return_periods_beyond_a_million_years_are_not_quoted():
    table = flow_table([FlowFrequency(400, 1e-40, 1e40, 5e5, 1e60)], 50, "flow", None)
    cells = [column.cell(table.rows[0]) for column in table.columns]
    small, long = "under 0.0001%", "over 1000000"
    assert list(map(str, cells)) == ["400", small, long, "500000", long, small]


def test_a_life_of_one_year_is_singular():
    assert str(risk_note(100, 1)) == "The chance of passing it within 1 year is 1%."


def test_units_read_rightly_in_a_sentence():
    assert Measure("flood", "1000 ft3/s").amount(377.7) == "377.7 x 1000 ft3/s"
    assert typeset("84 hm3 in 10 days, or 9 hm3.") == "84 hm³ in 10 days, or 9 hm³."
