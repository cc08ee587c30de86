"""The layouts of weather and river services, filled with invented stations and values."""

import json

import pytest
from format_samples import (
    BOM_HEADER,
    EA_HEADER,
    EA_ROW,
    EHYD,
    IDEAM_HEADER,
    IDEAM_ROW,
    KNMI_LEGEND,
    MAXIMA,
    SERIES,
    TENTHS,
    VALUES,
    by_year,
    codes,
    daily,
    monthly,
)


@pytest.mark.parametrize("name", SERIES)
def test_each_format_gives_its_maxima_and_says_what_they_are(read, name):
    text, facts = SERIES[name]
    record = read(text)
    assert by_year(record) == (TENTHS if record.unit == "0.1 mm" else MAXIMA)
    assert (record.station, record.column, record.quantity, record.unit) == facts
    assert record.source.layout != "table"
    assert len(record.dated.values) % 731 == 0
    assert record.quantity != "rain" or "daily-means" not in codes(record)


@pytest.mark.parametrize("name", SERIES)
def test_each_format_survives_windows(read, name):
    text = SERIES[name][0].replace("\n", "\r\n")
    assert read(text.encode("cp1252")).values.tolist() == read(SERIES[name][0]).values.tolist()


@pytest.mark.parametrize("name", SERIES)
def test_a_column_that_is_named_is_read_or_refused(refusal, name):
    assert "column" in refusal(SERIES[name][0], value_column="no such")


def test_another_element_is_chosen_by_name_or_quantity(read):
    text = SERIES["GHCN .dly"][0]
    for record in (read(text, value_column="tmax"), read(text, quantity="temperature")):
        assert (record.values.tolist(), record.unit) == ([99.9, 99.9], "°C")


def test_a_file_without_rain_names_its_variables(refusal):
    assert "'FX', 'TXK'" in refusal("STATIONS_ID;MESS_DATUM;FX;TXK;eor\n1;20030101;3;4;eor\n")


@pytest.mark.parametrize(
    ("name", "sound", "failed"),
    [
        ("GHCN .dly", "  902  0", "  902 X0"),
        ("GHCN by station", "902,,,0", "902,,X,0"),
        ("NOAA in tenths", '902",",,0', '902",",X,0'),
        ("ECA&D", "902,    0", "902,    9"),
    ],
)
def test_a_value_that_failed_quality_control_is_left_out_and_named(read, name, sound, failed):
    record = read(SERIES[name][0].replace(sound, failed))
    assert record.values[1] in (9, 90)
    (warning,) = [notice for notice in record.warnings if notice.code == "agency-quality"]
    assert "902" in warning.message.replace(".", "")


def test_bom_code_210_is_not_used(read):
    head = "#ts_id;1\n#station_no;999001\n#ts_unitsymbol;cumec\n#Timestamp;Value;Quality Code\n"
    text = head + daily("{d}T00:00:00.000+10:00;{v};10")
    record = read(text.replace("90.2;10", "90.2;210"))
    assert by_year(record) == {2003: 41.5, 2004: 9}
    assert "agency-quality" in codes(record) - codes(read(text))


@pytest.mark.parametrize(
    ("name", "sound", "marked", "code"),
    [
        ("ECA&D", "{},    0", "{},    1", "suspect-extremes"),
        ("Environment Agency", '"{}","","Good"', '"{}","","Suspect"', "suspect-extremes"),
        ("BoM rain", ",{},1,Y", ",{},3,Y", "accumulated-rain"),
    ],
)
def test_a_doubtful_value_is_mentioned_only_if_it_is_an_extreme(read, name, sound, marked, code):
    text = SERIES[name][0]
    peak, common = ("902", " 90") if name == "ECA&D" else ("90.2", "9.0")
    record = read(text.replace(sound.format(peak), marked.format(peak)))
    assert record.values[1] == float(peak)
    assert code in codes(record)
    assert sound.format(common) in text
    text = text.replace(sound.format(common), marked.format(common))
    assert code not in codes(read(text))


def test_knmi_traces_are_dry_and_hour_24_ends_its_day(read):
    rows = "".join(f"999,20031231,{hour},{70 if hour == 24 else -1}\n" for hour in range(1, 25))
    record = read(KNMI_LEGEND + "# STN,YYYYMMDD,HH,RH\n" + rows, min_coverage=0)
    assert by_year(record) == {2003: 70}
    assert record.dated.values.tolist() == [0] * 23 + [70]


def test_a_download_that_has_been_through_a_spreadsheet(read):
    rows = "".join(f"99001,A,CAUDAL,Caudal,{37622 + i},m3/s,{v},9\n" for i, v in enumerate(VALUES))
    assert by_year(read(IDEAM_HEADER + ",,,,,,(m3/s),\n" + rows + "End of data\n")) == MAXIMA


def test_dwd_hours(read):
    rows = "".join(f"1;20031231{hour:02};3;{hour / 10};eor\n" for hour in range(24))
    record = read("STATIONS_ID;MESS_DATUM;QN_8;  R1;eor\n" + rows, min_coverage=0)
    assert (by_year(record), record.dated.step_seconds) == ({2003: 2.3}, 3600)


def test_noaa_degrees_fahrenheit_are_not_taken_for_tenths(read):
    for header, row in (("TMAX,PRCP", "95,0.12"), ("TMAX,TMIN", "95,60")):
        text = f"STATION,DATE,{header}\n" + daily("ZZC00000001,{d}," + row)
        record = read(text, value_column="TMAX")
        assert (record.values.tolist(), record.unit) == ([95, 95], None)


def test_grdc_flag_99_is_left_out_with_a_warning(read):
    text = "# GRDC-No.: 1\nYYYY-MM-DD;hh:mm;Original;Calculated;Flag\n"
    text += daily("{d};--:--;{v};-999.000;-999")
    record = read(text.replace("90.2;-999.000;-999", "90.2;-999.000;99"))
    assert (record.values[1], "agency-quality" in codes(record)) == (9, True)


def test_noaa_summaries(read):
    rows = "".join(f"ZZC00000001,2003-{month:02},{month}.5,200.1\n" for month in range(1, 13))
    assert by_year(read("STATION,DATE,EMXP,PRCP\n" + rows)) == {2003: 12.5}
    text = "STATION,DATE,PRCP,FRSHTT\n" + daily("99999999999,{d},{v},0")
    record = read(text.replace(",90.2,", ",99.99,"))
    assert (by_year(record), record.unit) == ({2003: 41.5, 2004: 9}, "in")


def test_zrxp_blocks_are_stations_and_their_gap_mark_is_their_own(read_all, refusal):
    text = SERIES["ZRXP"][0]
    other = text.replace("900001", "900002").replace("RINVAL-777", "RINVAL90.2")
    first, second = read_all(text + other)
    assert (by_year(first), by_year(second)) == (MAXIMA, {2003: 41.5, 2004: 9})
    both = read_all(text + text.replace("CNAMEQ|*|CUNITm³/s", "CNAMEW|*|CUNITcm"))
    assert [(each.station, each.quantity) for each in both] == [
        ("900001 Q", "flow"),
        ("900001 W", "level"),
    ]
    assert "forecasts" in refusal(text.replace("timestamp,", "timestamp,forecast,"))


def test_ehyd_monthly_maxima_may_be_dated_on_their_day(read):
    rows = "".join(f"{3 + m * 11 % 25:02}.{m:02}.2003 04:15:00;{m},5\n" for m in range(1, 13))
    record = read(EHYD.replace("Mit,T", "Max,M") + rows)
    assert (by_year(record), codes(record)) == ({2003: 12.5}, set())


def test_several_series_of_one_station_are_never_mixed(read, read_all, refusal):
    means = IDEAM_ROW.format("medio").replace("{v}", "1")
    text = IDEAM_HEADER + daily(IDEAM_ROW.format("máximo")) + daily(means)
    assert "'Caudal máximo diario', 'Caudal medio diario'" in refusal(text)
    assert by_year(read(text, value_column="caudal maximo diario")) == MAXIMA
    kinds = ("flow-m-86400-m3s", "level-max-86400-m")
    flow, level = read_all(EA_HEADER + "".join(daily(EA_ROW.format(kind)) for kind in kinds))
    assert ("daily-means" in codes(flow), level.quantity, level.unit) == (True, "level", "m")


def test_bandas_annual_table_and_its_database(read, refusal):
    header = "pk_anio,nmes_gasto_max,ngasto_max,ngasto_min,ngasto_medio\n"
    text = header + "1961,9,410,2,30\n1962,8,-1,3,20\n1963,8,95,1,25\n"
    assert by_year(read(text)) == {1961: 410, 1963: 95}
    assert read(text, minima=True).values.tolist() == [2, 3, 1]
    assert "mdb-export" in refusal(b"\x00\x01\x00\x00Standard Jet DB\x00" + bytes(100))


def test_a_header_with_a_stray_tab_is_left_to_the_general_reader(read):
    assert read(SERIES["BoM rain"][0].replace("(days)", "(days)\t")).source.layout == "table"


def test_a_fault_names_its_line(refusal):
    assert "line 3: '2003 02 30' is not a date" in refusal(
        BOM_HEADER + "X,1,2003,02,28,1,1,Y\nX,1,2003,02,30,1,1,Y\n"
    )
    text = monthly("ZZC00000001{d:%Y%m}PRCP", "{t:5}  0", "-9999   ")
    assert "line 25" in refusal(text + "the end\n")


def test_cedex_monthly_maxima_make_water_years(read):
    months = [(1991 + (9 + i) // 12, (9 + i) % 12 + 1) for i in range(24)]
    rows = "".join(f"9901;{y}{m:02};4;0.5;{i}.5\n" for i, (y, m) in enumerate(months))
    record = read("indroea;anomes_ci;dia_ci;hci;qci\n" + rows)
    assert (by_year(record), codes(record)) == ({1991: 11.5, 1992: 23.5}, set())


@pytest.mark.parametrize("unit", ["m", "mm", "cm"])
def test_hydroportail_heights_are_levels(read, unit):
    record = read(f'"Date (TU)","Valeur (en {unit})","Statut"\n' + daily('{d},"{v}","16"'))
    assert (record.quantity, record.unit, "stage-values" in codes(record)) == ("level", unit, True)


API = "monitoring_location_id,parameter_code,statistic_id,time,value,water_year\n"


def test_the_water_data_api_gives_each_site_its_best_statistic(read_all):
    row = "USGS-{},00060,{},{{d}},{},"
    rows = [row.format(1, "00003", 1), row.format(1, "00001", "{v}"), row.format(2, "00003", 7)]
    text = API + "".join(map(daily, rows))
    both, means = read_all(text, year_start=1)
    assert (by_year(both), means.values.tolist()) == (MAXIMA, [7, 7])
    assert "daily-means" in codes(means) - codes(both)
    assert read_all(text, year_start=1, minima=True)[0].values.tolist() == [1, 1]


@pytest.mark.parametrize("count", [10, 11, 100])
def test_a_csv_as_long_as_a_page_may_be_cut_short(read, count):
    rows = [f"USGS-1,00060,,{1900 + i}-04-15,{100 + i},{1900 + i}\n" for i in range(count)]
    assert ("partial-download" in codes(read(API + "".join(rows)))) == (count != 11)
    names = API.strip().split(",")
    items = [{"properties": dict(zip(names, row.strip().split(","), strict=True))} for row in rows]
    assert not codes(read(json.dumps({"features": items})))


def test_usgs_peaks_that_are_daily_means_or_gauge_heights_say_so(read):
    rows = "".join(f"USGS\t1\t{1961 + i}-04-15\t{500 + i}\t1\t{3 + i}\n" for i in range(5))
    text = "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\tgage_ht\n" + rows
    assert "daily-means" in codes(read(text))
    heights = read(text, value_column="gage_ht")
    assert (heights.quantity, heights.unit, heights.values[0]) == ("level", "ft", 3)
