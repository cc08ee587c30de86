"""Each agency's layout, filled with invented stations and values."""

import json
import math

import pandas as pd
import pytest

from hydrofreq.core.record import FloodInterval, PerceptionPeriod

DAYS = pd.date_range("1999-10-01", "2000-12-31")
FLOWS = [90.5 if f"{day:%Y%m%d}" == "20001115" else 40.5 if day.day == 9 else 2.5 for day in DAYS]
CALENDAR, WATER, USGS = {2000: 90.5}, {1999: 40.5}, {2000: 40.5}


def daily(row):
    return "".join(row.format(d=day, q=flow) + "\n" for day, flow in zip(DAYS, FLOWS, strict=True))


def by_year(record):
    return dict(zip(record.years.tolist(), record.values.tolist(), strict=True))


def hidroweb_rows(level, scale):
    for month, flows in pd.Series(FLOWS, DAYS).groupby(DAYS.to_period("M")):
        cells = [f"{flow * scale}".replace(".", ",") for flow in flows] + [""] * (31 - len(flows))
        yield f"700;{level};01/{month.strftime('%m/%Y')};;1;999;9;{';'.join(cells)};1;\n"


RDB_HEADER = "agency_cd\tsite_no\tdatetime\t{}\n5s\t15s\t20d\t14n\n"
DAILY = {
    "USGS time-series RDB": (
        "#    USGS 00000700 DRY CREEK, XX\n"
        + RDB_HEADER.format("12345_00065_00003\t12346_00060_00003\t12346_00060_00003_cd")
        + "USGS\t00000700\t1999-09-30\t1\tIce\tP\n"
        + daily("USGS\t00000700\t{d:%Y-%m-%d}\t100\t{q}\tA"),
        ("00000700", "ft3/s", USGS),
    ),
    "USGS Water Data API": (
        "x,monitoring_location_id,parameter_code,statistic_id,time,value\n"
        + daily("1,USGS-00000700,00060,00003,{d:%Y-%m-%d},{q}")
        + daily("1,USGS-00000700,00065,00003,{d:%Y-%m-%d},100"),
        ("00000700", "ft3/s", USGS),
    ),
    "NRFA time series": (
        'database,id,nrfa\nstation,id,700\nstation,comment,"Weir, 3 m"\ndataType,units,m3/s\n'
        "data,first,1999-09-30\n1999-09-30,,M\n" + daily("{d:%Y-%m-%d},{q}"),
        ("700", "m3/s", WATER),
    ),
    "Water Survey of Canada": (
        "\ufeff\ufeffDaily Discharge (PARAM = 1) and Level (PARAM = 2)\n ID,PARAM,Date,Value,SYM\n"
        + daily("00ZZ700,1,{d:%Y/%m/%d},{q},B")
        + daily("00ZZ700,2,{d:%Y/%m/%d},100,"),
        ("00ZZ700", "m3/s", CALENDAR),
    ),
    "CONAGUA/SMN": (
        "SERVICIO METEOROLÓGICO NACIONAL\n ESTACIÓN  : 700 \n\nFECHA\t\tPRECIP\tEVAP\tTMAX\n"
        "\t\t(mm)\t(mm)\t(°C )\n" + daily("{d:%Y-%m-%d}\t{q}\tNULO\t100"),
        ("700", "mm", CALENDAR),
    ),
    "CEDEX": (
        "indroea;fecha;altura;caudal\n" + daily("700;{d:%d/%m/%Y};100;{q}"),
        ("700", "m3/s", WATER),
    ),
    "ANA Hidroweb": (
        "Código da Estação:700\n\n//EstacaoCodigo;NivelConsistencia;Data;Hora;MediaDiaria;Maxima;"
        f"DiaMaxima;{';'.join(f'Vazao{day:02}' for day in range(1, 32))};Vazao01Status\n"
        + "".join([*hidroweb_rows(1, 10), *hidroweb_rows(2, 1)]),
        ("700", "m3/s", CALENDAR),
    ),
    "GRDC": (
        "# GRDC-No.:  700\n# DATA\nYYYY-MM-DD;hh:mm; Value\n1999-09-30;--:--;  -999.000\n"
        + daily("{d:%Y-%m-%d};--:--;  {q:.3f}"),
        ("700", "m3/s", CALENDAR),
    ),
    "GRDC, corrected": (
        "# GRDC-No.:  700\nYYYY-MM-DD;hh:mm; Original; Calculated; Flag\n"
        + daily("{d:%Y-%m-%d};--:--; 100.000; {q:.3f}; 1"),
        ("700", "m3/s", CALENDAR),
    ),
    "BoM Hydrologic Reference Stations": (
        '#,"Hydrologic Reference Stations"\n#,"Dry Creek (700)"\n#,"Area:", 13.0\n'
        "Date,Flow (ML),Bureau QCode\n" + daily("{d:%Y-%m-%d},{q},A"),
        ("700", "ML/day", CALENDAR),
    ),
    "BoM Water Data Online": (
        "#ts_unitsymbol;cumec\n#station_no;700\n#Timestamp;Value;Quality Code;Interpolation Type\n"
        + daily("{d:%Y-%m-%d}T00:00:00.000+10:00;{q:.3f};140;603"),
        ("700", "m3/s", CALENDAR),
    ),
    "HydroPortail": (
        '"Date (TU)","Valeur (en m³/s)","Statut","Qualification","Méthode","Continuité"\n'
        + daily('{d:%Y-%m-%d}T00:00:00.000Z,"{q}","16",20,10,1'),
        ("river", "m3/s", CALENDAR),
    ),
    "CAMELS-US": (
        daily("00000700 {d:%Y %m %d} {q:8.2f} A:e"),
        ("00000700", "ft3/s", CALENDAR),
    ),
}


@pytest.mark.parametrize("layout", DAILY)
def test_daily_layouts(read, layout):
    text, expected = DAILY[layout]
    record = read(text)
    assert (record.station, record.unit, by_year(record)) == expected
    assert record.source.layout == layout.partition(",")[0]
    assert len(record.dated.values) == len(DAYS)


def test_an_rdb_file_with_a_header_for_each_site(read_all):
    first = RDB_HEADER.format("1_00060_00003") + daily("USGS\t01\t{d:%Y-%m-%d}\t{q}")
    second = RDB_HEADER.format("2_00065_00003\t3_00060_00003")
    second += daily("USGS\t02\t{d:%Y-%m-%d}\t100\t{q}")
    assert [(s.station, by_year(s)) for s in read_all(first + "#\n" + second)] == [
        ("01", USGS),
        ("02", USGS),
    ]


PEAKS = [
    ("1858-00-00", "9000", "7", "HISTORIC"),
    ("1870-06-00", "8000", "7,8", "HISTORIC GREATERTHAN"),
    ("1950-09-30", "250", "4", "LESSTHAN"),
    ("1950-10-01", "0.00", "", ""),
    ("1952-03-01", "", "", ""),
    ("1953-03-01", "7000", "3", "DAMFAILURE"),
    ("1954-03-01", "600", "2,6", "ESTIMATED REGULATED"),
]


def peak_rdb():
    rows = [f"USGS\t00000700\t{date}\t\t{flow}\t{codes}\t9.1\t3" for date, flow, codes, _ in PEAKS]
    header = "agency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\tgage_ht\tgage_ht_cd"
    return "\n".join(["# peak_dt, peak_va", header + "\tyear_last_pk", "5s\t15s", *rows])


def watstore():
    cards = [
        f"3{'00000700':15}{date.replace('-00', '  ').replace('-', '')}{flow:>7}"
        + codes.replace(",", "")
        for date, flow, codes, _ in PEAKS
    ]
    options = f"I{'00000700':15}{-0.25:8}{'':32}{0.55:8}"
    return "\n".join([f"N{'00000700':15}DRY CREEK", options, *cards])


def water_data():
    properties = [
        {
            "monitoring_location_id": "USGS-00000700",
            "parameter_code": parameter,
            "water_year": int(date[:4]) + (date[5:7] == "10"),
            "value": flow or None,
            "qualifier": words.split(),
        }
        for date, flow, _, words in PEAKS
        for parameter in ("00065", "00060")
    ]
    return json.dumps({"features": [{"properties": fields} for fields in properties]})


@pytest.mark.parametrize("layout", [peak_rdb, watstore, water_data])
def test_usgs_peak_codes(read, layout):
    record = read(layout())
    assert (record.station, by_year(record)) == ("00000700", {1950: 250, 1951: 0, 1954: 600})
    assert record.codes == (("4",), (), ("2", "6"))
    assert record.intervals == (
        FloodInterval(1858, 9000, 9000, ("7",), historic=True),
        FloodInterval(1870, 8000, math.inf, ("7", "8"), historic=True),
    )
    assert [(o.year, o.value) for o in record.omitted if o.year] == [(1952, None), (1953, 7000)]
    assert [notice.code for notice in record.warnings] == [
        "historic-peaks",
        "excluded-peaks",
        "censored-peaks",
        "regulated-peaks",
    ]


def test_watstore_names_and_options(read):
    inferred = read(watstore()).source.inferred
    assert (inferred["name"], inferred["regional skew"]) == ("DRY CREEK", "-0.25")
    assert inferred["regional skew standard error"] == "0.55"


def test_a_partial_download_is_warned_of(read):
    page = json.loads(water_data()) | {"links": [{"rel": "next"}]}
    assert read(json.dumps(page)).warnings[0].code == "partial-download"


@pytest.mark.parametrize(
    "dates",
    [
        ("12 Feb 2002", "22 Oct 2002", "30 Sep 2004"),
        ("2002-02-12 00:00:00Z", "2002-10-01 00:00:00Z", "2004-10-01 08:45:00Z"),
    ],
)
def test_nrfa_rejects_water_years_named_by_their_start(read, dates):
    rows = "".join(f"{date}, {i}.500, .724\n" for i, date in enumerate(dates, 1))
    record = read(
        "[STATION NUMBER]\n700\n[END]\n[AM Details]\nYear Type,Water Year,Oct\n[End]\n"
        f"[AM Rejected]\n2002,2002\n[END]\n[AM Values]\n{rows}[END]\n"
    )
    assert (record.station, by_year(record)) == ("700", {2001: 1.5, 2003: 3.5})
    assert [(o.year, o.value) for o in record.omitted] == [(2002, 2.5)]


def test_nrfa_annual_maxima_as_csv(read):
    text = "database,id,nrfa\ndataType,id,amax-flow\n2002-02-12T10:00:00,1.5\n2002-10-22T01:00:00,3"
    assert by_year(read(text)) == {2001: 1.5, 2002: 3}


def test_canadian_annual_peaks(read):
    record = read(
        "Annual Maximum and Minimum Instantaneous Discharge\n"
        " ID,PARAM,Year,TIMEZONE,HH:MM,MM--DD,MAX,SYM,HH:MM,MM--DD,MIN,SYM\n"
        "00ZZ700,1,1961,PST,10:15,06--03,50,,02:00,01--09,2,B\n"
        "00ZZ700,1,1962,PST,11:15,05--30,60,E,,,,\n"
        "00ZZ700,2,1962,PST,11:15,05--30,99,,,,,\n"
    )
    assert by_year(record) == {1961: 50, 1962: 60}


def test_canadian_columns_in_another_order(read):
    text = (
        "Value,Date,PARAM,ID\n" + daily("{q},{d:%Y/%m/%d},1.0,Z7") + daily("99,{d:%Y/%m/%d},2.0,Z7")
    )
    assert by_year(read(text)) == CALENDAR


def test_cedex_prefers_the_instantaneous_peak_and_says_what_that_costs(read):
    text = "indroea;ano_hidr;qc;ano_c;mes_c;dia_c;qci;qcn\n"
    text += "7;1961;4;1962;1;9;5.125;1\n7;1962;6;1963;2;3;;1"
    assert by_year(read(text)) == {1961: 5.125}
    assert read(text).warnings[-1].code == "missing-peaks"
    assert by_year(read(text, value_column="qc")) == {1961: 4, 1962: 6}


def test_smn_monthly_reads_only_the_table_of_maxima(read):
    header = "AÑO ENE FEB MAR ABR MAY JUN JUL AGO SEP OCT NOV DIC ACUM".replace(" ", "\t")
    tables = [
        f"\n{title}\n{header}\n1961" + f"\t{value}" * 12 + "\t999\nMÁXIMA" + "\t500" * 13 + "\n"
        for title, value in (
            ("LLUVIA TOTAL MENSUAL", 80),
            ("LLUVIA MÁXIMA 24 H.", 30),
            ("EVAP", 70),
        )
    ]
    assert by_year(read("SERVICIO METEOROLÓGICO NACIONAL\n" + "".join(tables))) == {1961: 30}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("FLIKE data file 1\n 2\n 0.1E+02 0 1961\n 0.2E+02 0 1962\n", "FLIKE"),
        ("Year\tDataType\tIsEqualTo\tIsSmallerThan\n1961\t0\t5\t-9999\n", "HBay"),
        ("I ASCI peaks.txt\nStation 700\n  PCPT_Thresh 1900 1950 0 1E+20\n", "hydrofreq b17c"),
        ("name,n,mean,t,t_3,t_4\nA,30,10,0.2,0.1,0.1\n", "hydrofreq pool"),
    ],
)
def test_layouts_that_are_refused(refusal, text, words):
    assert words in refusal(text)


@pytest.mark.parametrize(
    "header", ["year,lower,upper,perception_lower,perception_upper", "WY,ql,qu,tl,tu"]
)
def test_ranges_and_perception_thresholds(read, header):
    record = read(
        f"{header}\n1890,0,500,500,inf\n1891,900,900,500,1e20\n1892,,,500,inf\n"
        "1893,600,inf,500,inf\n1950,70,70,0,inf\n1951,80,80,0,inf\n"
    )
    assert by_year(record) == {1950: 70, 1951: 80}
    assert record.intervals == (
        FloodInterval(1890, 0, 500),
        FloodInterval(1891, 900, 900, historic=True),
        FloodInterval(1893, 600, math.inf),
    )
    assert record.perception == (PerceptionPeriod(1890, 1893, 500), PerceptionPeriod(1950, 1951, 0))


@pytest.mark.parametrize(
    ("column", "cell"), [("historic", "yes"), ("peak_cd", "7"), ("perception", "500")]
)
def test_a_historic_flood_in_a_plain_table_stays_out_of_the_sample(read, column, cell):
    record = read(f"year,peak,{column}\n1891,900,{cell}\n1950,70,\n1951,80,\n")
    assert by_year(record) == {1950: 70, 1951: 80}
    assert [(flood.year, flood.historic) for flood in record.intervals] == [(1891, True)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year,lower,upper\n1961,5,3\n1962,4,4", "line 2: lower 5 is above upper 3"),
        ("year,peak,lower,upper\n1961,9,3,5\n1962,4,4,4", "outside its range"),
        ("lower,upper\n3,5\n4,4", "column of years"),
    ],
)
def test_bad_ranges(refusal, text, words):
    assert words in refusal(text)


def test_canadian_web_service_levels_are_not_a_station(read):
    rows = daily("09ZZ001,{d:%Y-%m-%d},discharge/débit,{q},\n09ZZ001,{d:%Y-%m-%d},level/niveau,99,")
    record = read(" ID,Date,Parameter/Paramètre,Value/Valeur,Symbol/Symbole\n" + rows)
    assert (record.station, by_year(record)) == ("09ZZ001", CALENDAR)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("DATA_TYPE,YEAR,PEAK_CODE", ["Q,2000,H", "Q,2000,L", "H,2000,H"]),
        (
            "DATA_TYPE_EN,DATE,PEAK_CODE_EN",
            [
                "Discharge,2000-06-01T14:30,Maximum",
                "Discharge,2000-01-09T02:00,Minimum",
                "Water Level,2000-06-01T14:30,Maximum",
            ],
        ),
    ],
)
def test_canadian_peaks_among_minima_and_levels(read, header, rows):
    lines = [f"09ZZ001,{row},{value}" for row, value in zip(rows, (90.5, 1.5, 99), strict=True)]
    record = read("\n".join([f"STATION_NUMBER,{header},PEAK", *lines]))
    assert (by_year(record), record.codes, record.warnings) == (CALENDAR, None, ())


def test_canadian_extremes_without_a_title_are_known_as_daily_means(read):
    record = read(
        " ID,PARAM,Year,MM--DD,MAX,SYM,MM--DD,MIN,SYM\n09ZZ001,1,2000,06--01,90.5,,,1.5,B"
    )
    assert (by_year(record), record.warnings[0].code) == (CALENDAR, "daily-means")


def test_older_smn_files_name_their_columns_above_the_units(read):
    head = "CNA-SMN\nESTACION : 99001\n\n         PRECIP EVAP TMAX\n  FECHA   (MM)  (MM)  (°C)\n"
    record = read(head + daily("{d:%d/%m/%Y}  {q}  Nulo  99"))
    assert (record.station, by_year(record)) == ("99001", CALENDAR)


def test_camels_france(read):
    head = "# Station code       : Z000000001\ntsd_date;tsd_q_l;tsd_q_mm;tsd_val_s\n"
    record = read(head + daily("{d:%Y%m%d};{q};0.1;16"))
    assert (record.station, record.unit, by_year(record)) == ("Z000000001", "l/s", CALENDAR)


def test_camels_chile_has_dates_under_gauge_id(read_all):
    stations = read_all('"gauge_id"\t"9900001"\t"9900002"\n' + daily('"{d:%Y-%m-%d}"\t"{q}"\t"1"'))
    assert [record.station for record in stations] == ["9900001", "9900002"]
    assert by_year(stations[0]) == CALENDAR


def test_several_rejected_ranges_on_one_line(read):
    rows = "".join(f"03 Nov {year},{year - 1900},1\n" for year in range(1970, 1975))
    record = read(f"[AM Rejected]\n1970,1971,1973,1973\n[END]\n[AM Values]\n{rows}[END]\n")
    assert by_year(record) == {1972: 72, 1974: 74}


@pytest.mark.parametrize(
    "text",
    [
        "peak_va,peak_dt,site_no\n30,1961-02-25,09\n40,1961-11-03,09",
        "site_no,peak_dt,peak_va\n09,25/02/1961,30\n09,03/11/1961,40",
    ],
)
def test_usgs_peaks_saved_again_keep_their_water_years(read, text):
    assert by_year(read(text)) == {1961: 30, 1962: 40}
