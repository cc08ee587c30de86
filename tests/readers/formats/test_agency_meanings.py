"""What agencies' flags, spans and names of series mean, by their own documentation."""

import numpy as np
import pandas as pd
import pytest
from format_samples import codes

DAYS = pd.date_range("2001-01-01", "2003-12-31")
RAIN = np.where(DAYS.day == 9, 10 * (DAYS.year - 2000) + DAYS.month, 0)
NOAA = "STATION,DATE,LATITUDE,LONGITUDE,PRCP,PRCP_ATTRIBUTES,TMAX"


def noaa(flags):
    rows = (
        f'ZZW00000001,{day:%Y-%m-%d},40.5,-73.25,{rain},"{flags(day)}",215'
        for day, rain in zip(DAYS, RAIN, strict=True)
    )
    return "\n".join([NOAA, *rows])


def test_only_noaas_second_flag_is_of_quality(read):
    assert read(noaa(lambda day: ",,W,2400")).values.tolist() == [2.2, 3.2, 4.2]
    failed = read(noaa(lambda day: ",X,W,2400" if day.month == 12 and day.day == 9 else "T,,W,"))
    assert (failed.values.tolist(), "agency-quality" in codes(failed)) == ([2.1, 3.1, 4.1], True)


def test_an_agencys_other_numbers_are_named_or_describe_the_site(read):
    record = read(noaa(lambda day: ""))
    assert record.passed_over.columns == ("TMAX",)
    assert record.site == {"latitude": 40.5, "longitude": -73.25}


def test_reading_options_are_obeyed_or_refused_for_an_agencys_file(read, refusal):
    content = noaa(lambda day: "")
    assert read(content, missing=["42", "none"]).values.tolist() == [2.2, 3.2, 4.1]
    assert "NOAA GHCN CSV, in which --across" in refusal(content, across="stations")


def test_days_without_a_report_are_gaps(read):
    rows = (
        f"99999099999,{day:%Y-%m-%d},{'0.00,I' if day.year == 2002 else f'{rain / 10},G'},000000"
        for day, rain in zip(DAYS, RAIN, strict=True)
    )
    content = "\n".join(["STATION,DATE,PRCP,PRCP_ATTRIBUTES,FRSHTT", *rows])
    record = read(content)
    assert (record.years.tolist(), "unreported-days" in codes(record)) == ([2001, 2003], True)
    assert read(content, blank="zero").n == 3


@pytest.mark.parametrize(
    ("series", "warned"),
    [
        ("Caudal medio anual", True),
        ("Precipitación total anual", True),
        ("Caudal máximo anual", False),
    ],
)
def test_ideams_annual_means_and_totals_are_no_floods(read, series, warned):
    rows = (f"21209999,{series},{1981 + i}-01-01 00:00,{90 + i * i}.5" for i in range(8))
    record = read("\n".join(["CodigoEstacion,Parametro,Fecha,Valor", *rows]))
    assert ("suspect-value" in codes(record)) == warned


# Each row's first minute and its rain. 2002 has an outage from March to November.
SPELLS = [
    ("2001-01-01 00:00", 0),
    ("2001-06-01 14:00", 1.5),
    ("2001-06-01 14:01", 2.5),
    ("2001-06-01 14:02", 0),
    ("2002-02-01 10:00", 0.5),
    ("2002-02-01 10:01", 0),
    ("2002-03-01 00:00", None),
    ("2002-12-01 00:00", 0),
]
STARTS = pd.DatetimeIndex([start for start, _ in SPELLS] + ["2003-01-01 00:00"])
DWD = "STATIONS_ID;MESS_DATUM_BEGINN;MESS_DATUM_ENDE;QN;RS_01;eor\n" + "\n".join(
    f"99999;{start:%Y%m%d%H%M};{last:%Y%m%d%H%M};3;{-999 if rain is None else rain};eor"
    for start, last, (_, rain) in zip(
        STARTS, STARTS[1:] - pd.Timedelta("1min"), SPELLS, strict=False
    )
)
EHYD = (
    "Messstelle:;Erfunden\norogr.Einzugsgebiet [km²]: ;89,20\nSummenintervall:;1 Minute\n"
    "Exportzeitreihe:;Niederschlag,I,Sum,E,12,M,Z,0,,,\nEinheit:;mm\nWerte:\n"
) + "\n".join(
    f"{start:%d.%m.%Y %H:%M:%S};{'Lücke' if rain is None else rain}"
    for start, (_, rain) in zip(STARTS, [*SPELLS, (None, None)], strict=True)
)


@pytest.mark.parametrize("content", [DWD, EHYD], ids=["DWD", "eHYD"])
def test_a_dry_spell_or_an_outage_may_be_one_row(read, content):
    record = read(content, durations=["10min"])
    assert (record.years.tolist(), record.values.tolist()) == ([2001], [4.0])
    assert record.omitted[0].year == 2002


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("STATIONS_ID;MESS_DATUM;QN;R1;eor\n", "  99;{t:%Y%m%d%H};  3;  {q};eor"),
        ("agency_cd\tsite_no\tdatetime\t1_00060\n5s\t15s\t20d\t14n\n", "USGS\t01594440\t{t}\t{q}"),
        ("Messstelle:;X\nEinheit:;m3/s\nWerte:\n", "{t:%d.%m.%Y %H:%M:%S}  ;  {q}"),
        ("Messstelle:  X\nEinheit:  m3/s\nWerte:\n", "{t:%d.%m.%Y %H:%M:%S}     {q}"),
        ("#SANR1|*|CUNITm3/s|*|\n", "{t:%Y%m%d%H%M%S} {q}"),
    ],
)
def test_a_long_download_is_read_as_a_short_one_is(read, monkeypatch, header, row):
    times = pd.date_range("2001", periods=2500, freq="6h")
    flows = np.random.default_rng(1).gamma(2, 50, len(times)).round(2)
    content = header + "\n".join(row.format(t=t, q=q) for t, q in zip(times, flows, strict=True))
    monkeypatch.setattr("hydrofreq.readers.layout.long.LONG_TEXT", 0)
    series = read(content).dated
    assert (series.times == times).all()
    assert series.values.tolist() == flows.tolist()
