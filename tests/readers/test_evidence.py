"""How columns are chosen, by name and by content. Every record here is invented."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hydrofreq.readers import ReadOptions, read_stations
from hydrofreq.readers.cells import vocabulary
from hydrofreq.readers.cells.vocabulary import heading

LOOK_ALIKES = Path(__file__).with_name("look_alikes")
EXPECTED = json.loads((LOOK_ALIKES / "expected.json").read_text())
YEARS = list(range(1981, 2011))
RANDOM = np.random.default_rng(15)
VALUES, OTHER, THIRD = (RANDOM.gumbel(80, 20, 30).round(1).tolist() for _ in range(3))
RANKS = (np.argsort(np.argsort(VALUES)) + 1).tolist()
NO_MEASUREMENTS = {
    "constant": [512340] * 30,
    "counter": list(range(1, 31)),
    "flag": [0, 0, 1, 0, 9] * 6,
    "rank": RANKS,
    "plotting position": [round(rank / 31, 4) for rank in RANKS],
    "return period": [round(31 / rank, 4) for rank in RANKS],
    "decimal date": [
        year + round(value / 300, 3) for year, value in zip(YEARS, OTHER, strict=True)
    ],
}


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def codes(record):
    return [notice.code for notice in record.warnings]


@pytest.mark.parametrize("name", EXPECTED)
def test_look_alikes_of_real_files(name):
    expected = dict(EXPECTED[name])
    stations = read_stations(LOOK_ALIKES / name, ReadOptions(**expected.pop("options")))
    names = [record.station for record in stations]
    assert names == expected.pop("stations", names[:1])
    assert stations[0].values.mean() == pytest.approx(expected.pop("mean"), abs=1e-4)
    assert {key: getattr(stations[0], key) for key in expected} == expected


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(sorted(NO_MEASUREMENTS)), min_size=1, unique=True), st.data())
def test_the_measurement_is_found_among_columns_that_are_none(read, kinds, data):
    columns = [NO_MEASUREMENTS[kind] for kind in kinds]
    place = data.draw(st.integers(0, len(columns)))
    columns.insert(place, VALUES)
    record = read(
        table(",".join(["year", *(f"zz{i}" for i in range(len(columns)))]), YEARS, *columns)
    )
    assert (record.values.tolist(), record.column) == (VALUES, f"zz{place}")


def test_a_q_that_holds_flags_is_no_flow(read):
    assert read(table("year,RR,Q", YEARS, VALUES, NO_MEASUREMENTS["flag"])).column == "RR"


def test_a_dry_river_is_still_a_station(read_all):
    assert len(read_all(table("year,Alta,Seca", YEARS, VALUES, [0] * 30))) == 2


@pytest.mark.parametrize(
    ("header", "quantity", "unit"),
    [
        ("Jahr,Jahreshöchstabfluss [m³/s]", "flow", "m3/s"),
        ("Jahr,Niederschlagshöhe", "rain", None),
        ("anno,portata al colmo (mc/s)", "flow", "m3/s"),
        ("jaar,waterstand (cm)", "level", "cm"),
        ("år,vannføring", "flow", None),
        ("År,Nederbördsmängd", "rain", None),
        ("vuosi,virtaama", "flow", None),
        ("rok,przeplyw maksymalny", "flow", None),
        ("YIL,YAĞIŞ (mm)", "rain", "mm"),
        ("Tahun,Debit (m3/dt)", "flow", "m3/s"),
        ("year,Qcfs", "flow", "ft3/s"),
        ("year,rainmm", "rain", "mm"),
        ("year,rain (in/h)", "rain", "in/h"),
        ("year,precip (mm h-1)", "rain", "mm/h"),
        ("year,rain [mm/min]", "rain", "mm/min"),
        ("year,pr (kg m-2 s-1)", "rain", "kg m-2 s-1"),
        ("year,inflow (acre-ft)", "flow", "acre-ft"),
        ("year,precipitation (1m)", "rain", None),
        ("year,precip_m", "rain", "m"),
        ("year,rain_in", "rain", "in"),
        ("year,gust (knots)", "wind", "knots"),
        ("year,tmax_c", "temperature", "°C"),
    ],
)
def test_a_known_word_outranks_an_unknown_one(read, header, quantity, unit):
    record = read(table(f"{header},soi_index", YEARS, VALUES, OTHER))
    assert (record.years.tolist(), record.values.tolist()) == (YEARS, VALUES)
    assert (record.column, record.quantity, record.unit) == (header.split(",")[1], quantity, unit)


def test_no_word_has_two_meanings():
    languages = tomllib.loads(Path(vocabulary.__file__).with_suffix(".toml").read_text("utf-8"))
    for language in languages.values():
        assert len(language["months"]) == 12
        for meaning in language.keys() - {
            "months",
            "missing",
            "trace",
            "summary",
            "low",
            "worked",
            "sure",
            "doubtful",
        }:
            for word in language[meaning].split():
                assert heading(word).meanings == {meaning} - {"filler"}, word


@pytest.mark.parametrize(
    ("above", "quantity", "unit"),
    [
        ("", None, None),
        ("Lluvia máxima anual (mm)\n", "rain", "mm"),
        ("Station: Alta\nElevation: 310 m\n", None, None),
        ("Parameter: Wasserstand\nEinheit: cm\n", "level", "cm"),
        ("# XY: highest gust in km/h\n", "wind", "km/h"),
    ],
)
def test_the_preamble_gives_the_quantity(read, above, quantity, unit):
    text = above + table("year,XY", YEARS, VALUES)
    assert (read(text).quantity, read(text).unit) == (quantity, unit)
    assert read(text, quantity="other").quantity == "other"


def test_tenths_are_labelled_and_warned_of(read):
    record = read(table("year,rain (0.1 mm)", YEARS, VALUES))
    assert (record.unit, codes(record), record.values[0]) == ("0.1 mm", ["scaled-unit"], VALUES[0])


@pytest.mark.parametrize(
    "header", ["rain,level", "wind,temperature", "Rhine,rain", "xq,tmax", "snow,xq"]
)
def test_two_plausible_columns_are_named_and_either_can_be_chosen(read, refusal, header):
    text = table(f"year,{header}", YEARS, VALUES, OTHER)
    for name, values in zip(header.split(","), (VALUES, OTHER), strict=True):
        assert repr(name) in refusal(text)
        assert read(text, value_column=name).values.tolist() == values


def test_a_variable_among_its_transformations(read):
    assert (
        read(table("year,inv_precip,precip,sqrt_precip", YEARS, OTHER, VALUES, THIRD)).column
        == "precip"
    )


def test_no_header_over_the_years(read_all):
    stations = read_all(table("Alta,Baja,Seca", YEARS, VALUES, OTHER, THIRD))
    assert (stations[0].station, stations[0].values.tolist()) == ("Alta", VALUES)


@pytest.mark.parametrize("quantity", ["rain", "flow", "level"])
def test_the_quantity_asked_for_chooses_the_column(read, quantity):
    columns = {"rain": VALUES, "flow": OTHER, "level": THIRD}
    wide = table("year,rain (mm),flow (m3/s),level", YEARS, *columns.values())
    long = table(
        "year,variable,value", YEARS * 3, np.repeat(list(columns), 30), VALUES + OTHER + THIRD
    )
    for text in (wide, long):
        record = read(text, quantity=quantity)
        assert (record.values.tolist(), codes(record)) == (columns[quantity], [])


def test_a_quantity_that_contradicts_the_header_is_warned_of(read):
    assert codes(read(table("year,flow", YEARS, VALUES), quantity="rain")) == [
        "quantity-relabelled"
    ]


def test_the_increment_and_not_the_accumulation(read):
    text = table("year,rain accumulation,rain increment", YEARS, OTHER, VALUES)
    assert read(text).values.tolist() == VALUES


def test_one_flow_in_two_units(read):
    record = read(table("year,q_m3s,q_cfs", YEARS, VALUES, [round(v * 35.31) for v in VALUES]))
    assert (record.unit, record.values.tolist()) == ("m3/s", VALUES)


def test_low_and_high_are_a_years_extremes(read):
    text = table("year,avg,low,high", YEARS, THIRD, [v - 200 for v in OTHER], VALUES)
    assert (read(text).values.tolist(), read(text, minima=True).column) == (VALUES, "low")


@pytest.mark.parametrize(
    "header",
    [
        "Regen,Donau,Isar",
        "Wind River,Rain Creek,Snow Lake",
        "alto,medio,baixo",
        "sta_a,sta_b,sta_c",
        "Adige,Isarco,Ora",
    ],
)
def test_rivers_named_like_quantities(read_all, header):
    stations = read_all(table(f"year,{header}", YEARS, VALUES, OTHER, THIRD))
    assert [(r.station, r.quantity) for r in stations] == [(n, None) for n in header.split(",")]


def test_durations_are_not_taken_for_minima_or_heights(read_all):
    stations = read_all(table("year,10 min,1 h,1 day", YEARS, VALUES, OTHER, THIRD))
    assert [record.station for record in stations] == ["10 min", "1 h", "1 day"]


def test_only_the_rows_of_the_flow_are_read(read, read_all):
    kinds = ["water level"] * 30 + ["discharge"] * 30
    text = table("year,parameter,value", YEARS * 2, kinds, OTHER + VALUES)
    record = read(text)
    assert (record.values.tolist(), record.quantity, len(record.omitted)) == (VALUES, "flow", 1)
    assert read_all(text, station_column="parameter")[0].values.tolist() == OTHER


def test_stations_named_by_their_position(read_all):
    across = ",".join(map(str, YEARS))
    rows = [f"46.5,{lon},{','.join(map(str, v))}" for lon, v in ((7.5, VALUES), (8.5, OTHER))]
    long = table("lat,lon,year,q", [46.5] * 60, [7.5] * 30 + [8.5] * 30, YEARS * 2, VALUES + OTHER)
    for text in ("\n".join([f"lat,lon,{across}", *rows]), long):
        found = {record.station: record.values.tolist() for record in read_all(text)}
        assert found == {"46.5 7.5": VALUES, "46.5 8.5": OTHER}


def test_the_date_that_goes_with_the_values(read):
    days = [[f"{year + shift}-06-{10 + year % 9}" for year in YEARS] for shift in (1, 0)]
    record = read(table("mean_date,mean_flow,peak_date,peak_flow", days[0], OTHER, days[1], VALUES))
    assert (record.years.tolist(), record.values.tolist()) == (YEARS, VALUES)


def test_minus_99_is_a_reading_only_among_its_like(read):
    assert read("year,level\n1961,-80\n1962,-99\n1963,-120").values.tolist() == [-80, -99, -120]
    assert read("year,level\n1961,-8\n1962,-99\n1963,12").values.tolist() == [-8, 12]


def test_a_repeated_negative_marks_gaps_among_annual_values(read):
    record = read(table("year,q", YEARS, [-9] * 4 + VALUES[4:]))
    assert (record.values.tolist(), codes(record)) == (VALUES[4:], ["gap-mark"])


def test_a_spreadsheets_error_is_warned_of(read):
    record = read("year,q\n1961,3\n1962,#N/A\n1963,5")
    assert (record.n, codes(record)) == (2, ["error-cells"])


def test_a_list_of_places_is_warned_of(read):
    towns = [f"{first}{second}ford" for first in "ABCDEF" for second in "aeiou"]
    assert codes(read(table("town,rain", towns, VALUES))) == ["named-rows"]


def test_a_sparse_runoff_does_not_outrank_the_rain(refusal):
    text = table("year,rain (mm),runoff (mm)", YEARS, VALUES, OTHER[:5] + [""] * 25)
    assert "'rain (mm)' (column 2), 'runoff (mm)'" in refusal(text)


def test_years_before_1000(read):
    assert read(table("year,level", range(622, 1222), VALUES * 20)).first_year == 622


def test_years_numbered_from_one(read):
    record = read(table("year,peak", range(1, 1001), (VALUES * 34)[:1000]))
    assert (record.n, record.last_year, codes(record)) == (1000, 1000, [])


def test_a_gauges_number_beside_its_flows_is_no_station(read_all):
    days = np.arange("2001-01-01", "2005-01-01", dtype="datetime64[D]")
    flows = RANDOM.gumbel(80, 20, (2, len(days))).round(1)
    numbers = np.where(np.arange(len(days)) < 800, 1803, 1802)
    stations = read_all(table("date,Lena,Kolyma,Kolyma (gauge)", days, *flows, numbers))
    assert [station.station for station in stations] == ["Lena", "Kolyma"]
    assert stations[0].passed_over.columns == ("Kolyma (gauge)",)


def test_each_stations_elevation_is_no_rival_of_its_rain(read_all):
    names, heights = ["Ulm"] * 30 + ["Hof"] * 30, [478] * 30 + [565] * 30
    header = "station,year,Rainfall (mm),Elevation (m)"
    stations = read_all(table(header, names, YEARS * 2, VALUES + OTHER, heights))
    assert [station.values.tolist() for station in stations] == [VALUES, OTHER]


@pytest.mark.parametrize(("name", "warned"), [("Rainfall", True), ("Max daily rainfall", False)])
def test_a_months_rain_is_not_passed_off_as_a_days(read, name, warned):
    text = table(
        f"year,month,{name}", np.repeat(YEARS[:5], 12), [*range(1, 13)] * 5, VALUES + OTHER
    )
    assert ("monthly-values" in codes(read(text))) is warned


def test_a_series_and_its_residuals_are_not_stations_in_silence(read_all):
    residuals = (np.array(OTHER) - np.median(OTHER)).round(1)
    first, _ = read_all(table("year,Original,Irregular", YEARS, VALUES, residuals))
    assert "stations-assumed" in codes(first)


def test_averages_under_the_months_again_are_not_years(read):
    months = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
    cells = np.reshape(VALUES + OTHER, (5, 12))
    rows = [" ".join(map(str, [year, *row])) for year, row in zip(YEARS, cells, strict=False)]
    means = " ".join(map(str, cells.mean(axis=0).round(1)))
    record = read("\n".join([f"Year {months}", *rows, months, f"month {means}", f"accum {means}"]))
    assert record.values.tolist() == cells.max(axis=1).tolist()
    assert record.passed_over.rows == 2


@pytest.mark.parametrize("across", [None, "durations"])
def test_blocks_under_their_durations_are_a_record_each(read_all, across):
    blocks = {"1 hour": VALUES, "2 days": OTHER}
    text = "Station name: X\n" + "".join(
        f"\nDuration: {duration}\n"
        + "".join(f"07/27/{year}  {value}\n" for year, value in zip(YEARS, values, strict=True))
        for duration, values in blocks.items()
    )
    stations = read_all(text, across=across)
    assert {one.station: one.values.tolist() for one in stations} == blocks
    assert ("durations-as-stations" in codes(stations[0])) is (across is None)


def test_a_large_neighbour_does_not_make_a_point_a_thousands_mark(read_all):
    small = [f"{1 + value / 100:.3f}" for value in VALUES]
    large = [round(15 * value) for value in OTHER]
    brook, _ = read_all(table("year,Brook,Danube", YEARS, small, large))
    assert (brook.values.tolist(), codes(brook)) == (list(map(float, small)), [])


def test_an_odd_cell_is_quoted_among_what_was_left_out(read):
    record = read(table("year,flow", YEARS, ["ca. 140", "", *VALUES[2:]]))
    assert [one.reason for one in record.omitted] == ["'ca. 140' is not a number", "no value"]


def test_the_stated_plan_names_an_assumed_encoding_plainly(read):
    text = table("year,HQ (m³/s)", YEARS, VALUES).encode("cp1252")
    words = read(text, explain=True).source.plan.options
    assert words[words.index("--encoding") + 1] == "cp1252"
