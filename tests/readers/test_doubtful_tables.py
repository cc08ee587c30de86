"""Tables that could be taken for something else."""

import datetime
import io
import warnings

import numpy as np
import pytest
import xlwt
from format_samples import EHYD, by_year, codes

from hydrofreq.core.errors import InputError
from hydrofreq.core.windows import Duration
from hydrofreq.readers import ReadOptions, pick_stations
from hydrofreq.readers.memory import as_record

FLOODS = np.random.default_rng(4).uniform(20, 900, (3, 12)).round(1)
DAYS = [datetime.date(2001, 1, 1) + datetime.timedelta(i) for i in range(4 * 365 + 1)]


def wide(*header):
    rows = zip(range(1961, 1973), *FLOODS[: len(header) - 1], strict=True)
    return "\n".join(",".join(map(str, row)) for row in (header, *rows))


def test_the_name_of_the_file_picks_its_only_station(read_all):
    stations = read_all("Station: Alder Bridge\n" + wide("Year", "Flow"))
    assert pick_stations(stations, ["river"], "river.csv")[0].station == "Alder Bridge"
    with pytest.raises(InputError, match="no station"):
        pick_stations(read_all(wide("Year", "Alder", "Birch")), ["river"], "river.csv")


@pytest.mark.parametrize("word", ["Quota", "Lange", "Piena", "High", "Debi", "Rok", "Pos", "Neve"])
def test_a_station_may_be_named_by_a_known_word(read_all, word):
    for names in ([word, "Alder", "Birch"], ["Alder", "Birch", word], [word, "Alder"]):
        found = [(each.station, each.values.tolist()) for each in read_all(wide("Year", *names))]
        assert found == list(zip(names, FLOODS.tolist(), strict=False))


def test_such_a_station_may_stand_before_the_years(read_all):
    lines = wide("Year", "Piena", "Alder", "Quota").splitlines()
    found = read_all("\n".join(",".join(line.split(",")[::-1]) for line in lines))
    assert [each.station for each in found] == ["Quota", "Alder", "Piena"]


def test_such_a_station_may_be_a_rain_gauge_with_dry_days(read_all):
    rows = [f"{d},{(d.day > 25) * i / 10},{(d.day < 6) * i / 7:.1f}" for i, d in enumerate(DAYS)]
    found = read_all("\n".join(["Date,Piena,Alder", *rows]))
    assert [each.station for each in found] == ["Piena", "Alder"]


def test_a_quantity_in_the_language_of_the_table_is_taken_at_its_word(read):
    assert read(wide("Jaar", "Afvoer", "Oni")).column == "Afvoer"


@pytest.mark.parametrize("name", ["Rok", "Nam", "Dato"])
def test_the_first_station_may_be_named_like_a_year(read_all, name):
    rows = [f"{n},{1961 + i},{v}" for n in (name, "Alder") for i, v in enumerate(FLOODS[0])]
    found = read_all("\n".join(["Station,Year,Flow", *rows]))
    assert [(each.station, each.n) for each in found] == [(name, 12), ("Alder", 12)]


def test_an_ehyd_file_with_its_columns_reversed_is_refused(refusal):
    lines = (EHYD + "".join(f"{day:%d.%m.%Y} 00:00:00;4,5\n" for day in DAYS[:40])).splitlines()
    text = "\n".join(";".join([*line.split(";"), ""][1::-1]) for line in lines)
    assert "rearranged" in refusal(text)


@pytest.mark.parametrize("header", ["Year,Flow (m3/s),Flow (cfs)", "Year,Flow,x", "Flow,id,x"])
@pytest.mark.parametrize("sign", ["", "-"])
def test_the_largest_numbers_do_not_overflow(read_all, header, sign):
    rows = [f"{1961 + i},{sign * (i % 2)}1.{i % 7}e308,{1 + i % 3}e-308" for i in range(12)]
    if header.startswith("Flow"):
        rows = [row.split(",")[1] + ",a,b" for row in rows]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            assert read_all("\n".join([header, *rows]))[0].n == 12
        except InputError as error:
            assert "could be in" in str(error)


def test_a_stray_cell_in_the_far_corner_of_an_xls_sheet(read):
    book = xlwt.Workbook()
    sheet = book.add_sheet("floods")
    for i, row in enumerate([("year", "flow"), *enumerate(FLOODS[0].tolist(), 1961)]):
        sheet.write(i, 0, row[0])
        sheet.write(i, 1, row[1])
    sheet.write(65535, 255, "x")
    book.save(saved := io.BytesIO())
    record = read(saved.getvalue())
    assert record.values.tolist() == FLOODS[0].tolist()
    assert ["IV65536" in notice.message for notice in record.warnings] == [True]


def test_precipitation_is_taken_before_the_rain_that_is_part_of_it(read):
    text = wide("Year", "Total Rain (mm)", "Total Snow (cm)", "Total Precip (mm)")
    assert read(text).values.tolist() == FLOODS[2].tolist()


def test_a_usgs_gage_height_read_at_midnight_is_a_level(read):
    header = "agency_cd\tsite_no\tdatetime\t45129_00065_32400\n"
    record = read(header + "".join(f"USGS\t09999999\t{day}\t{day.day}.5\n" for day in DAYS))
    assert (record.quantity, record.unit) == ("level", "ft")


def test_a_ten_day_series_leaves_out_its_short_year(read):
    days = [day for day in DAYS[:-200] if day.day in (1, 11, 21)]
    record = read("date,flow\n" + "".join(f"{d},{d.year - 2000}{d.month:02}\n" for d in days))
    assert by_year(record) == {2001: 112, 2002: 212, 2003: 312}
    assert codes(record) >= {"coarse-step", "incomplete-years"}
    assert "several to a month" in record.source.inferred["series"]


@pytest.mark.parametrize("share", [0.25, 0.6])
def test_a_list_of_wet_days_keeps_its_gaps(read, share):
    random = np.random.default_rng(2)
    wet = {day: round(random.gamma(1, 9) + 0.1, 1) for day in DAYS if random.random() < share}
    wet = {day: depth for day, depth in wet.items() if not (day.year == 2002 and day.month > 7)}
    record = read("date,rain\n" + "".join(f"{day},{depth}\n" for day, depth in wet.items()))
    whole = (2001, 2003, 2004)
    assert by_year(record) == {y: max(v for d, v in wet.items() if d.year == y) for y in whole}
    assert codes(record) >= {"dry-days-assumed", "incomplete-years"}


@pytest.mark.parametrize(
    ("page", "header"),
    [("cp949", ("연도", "강수량")), ("cp1251", ("Год", "Осадки")), ("cp932", ("年度", "降水量"))],
)
def test_a_code_page_is_known_by_the_words_that_it_spells(read, page, header):
    record = read(wide(*header).encode(page))
    assert (record.column, record.quantity) == (header[1], "rain")


def test_a_summer_gauge_is_not_taken_for_dry_in_winter(read):
    random = np.random.default_rng(3)
    wet = [day for day in DAYS if 5 <= day.month <= 10 and random.random() < 0.4]
    text = "date,rain\n" + "".join(f"{day},{day.day}.5\n" for day in wet)
    assert (read(text).n, read(text, min_coverage=0.4).n) == (0, 4)


@pytest.mark.parametrize(("stated", "form"), [("YYMMDD", "%y%m%d"), ("DDMMYYYY", "%d%m%Y")])
def test_a_header_may_state_the_order_of_bare_digits(read, stated, form):
    rows = [f"{int(f'{d:{form}}')};{h};{d.month}.{h}" for d in DAYS[:365] for h in (100, 1300)]
    record = read("\n".join([f"Fecha ({stated});Hora (HHMM);Caudal", *rows]))
    assert (by_year(record), str(record.dated.times[1])) == ({2001: 12.13}, "2001-01-01T13:00:00")


def test_a_logger_names_its_columns_above_their_units_and_statistics(read):
    head = "TIMESTAMP,RECORD,Temp_Max,Rain_Tot\nTS,RN,Deg C,mm\n,,Max,Tot\n"
    record = read(head + "".join(f"{d},{i},50.{d.day},{d.day}\n" for i, d in enumerate(DAYS)))
    assert (record.column, record.values.tolist()) == ("Rain_Tot (mm)", [31] * 4)


def test_remarks_beside_the_last_rows_need_no_header(read):
    rows = [f"   {1961 + i // 12}  {i % 12 + 1:2}    8.{i % 7}   {i + 100}.5" for i in range(240)]
    rows[-2:] = [row + "   Provisional" for row in rows[-2:]]
    record = read("\n".join(["   yyyy  mm   tmax    rain", "              degC      mm", *rows]))
    assert (record.quantity, record.n, record.values[-1]) == ("rain", 20, 339.5)


def test_the_durations_of_a_long_table_are_never_mixed(read_all):
    rows = [
        f"{hours},{1961 + i},{depth},{1961 + i}-06-{10 + i} {hours:02}:00:00"
        for hours, depths in zip((1, 6, 12), FLOODS, strict=True)
        for i, depth in enumerate(depths)
    ]
    found = read_all("\n".join(["duration_hr,year,depth_mm,end_time", *rows]))
    assert [each.values.tolist() for each in found] == FLOODS.tolist()


def test_flows_and_levels_in_one_column_are_not_to_be_converted(refusal):
    rows = "".join(f"{1961 + i},144,cfs\n{1961 + i},4.29,ft\n" for i in range(12))
    assert "different quantities" in refusal("year,value,unit\n" + rows)


@pytest.mark.filterwarnings("error")
def test_the_largest_numbers_do_not_overflow_in_memory():
    values = [1.7e308, 1.6e308, -1.7e308, 1.5e308, 1e308]
    assert as_record(values, reading=ReadOptions(quantity="level")).n == 5


def test_rain_as_a_mass_rate_is_summed_to_a_depth(read):
    text = "date,rain (kg m-2 s-1)\n" + "".join(f"{day},0.0001\n" for day in DAYS)
    record = read(text, durations=(Duration.parse("2d"),))
    assert (record.unit, record.values[0]) == ("mm", pytest.approx(17.28))
