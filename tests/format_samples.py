"""An invented file of each format. All hold the same days, whose maxima are `MAXIMA`."""

import datetime
import io
import itertools
import zipfile

DAYS = [datetime.date(2003, 1, 1) + datetime.timedelta(i) for i in range(731)]
MAXIMA = {2003: 41.5, 2004: 90.2}
_PEAKS = {datetime.date(2003, 7, 14): 41.5, datetime.date(2004, 12, 31): 90.2}
VALUES = [_PEAKS.get(day, day.day % 7 * 1.5) for day in DAYS]
TENTHS = {year: round(10 * value) for year, value in MAXIMA.items()}


def by_year(record):
    return dict(zip(record.years.tolist(), record.values.tolist(), strict=True))


def codes(record):
    return {notice.code for notice in record.warnings}


def daily(row):
    """`row` may use the day d, the value v, its tenths t, and c, the value with a decimal comma."""
    return "".join(
        row.format(d=d, v=v, t=round(10 * v), c=str(v).replace(".", ",")) + "\n"
        for d, v in zip(DAYS, VALUES, strict=True)
    )


def monthly(start, cell, gap):
    text = ""
    for month, days in itertools.groupby(
        zip(DAYS, VALUES, strict=True), lambda x: x[0].replace(day=1)
    ):
        cells = [cell.format(v=v, t=round(10 * v)) for _, v in days]
        text += start.format(d=month) + "".join(cells) + gap * (31 - len(cells)) + "\n"
    return text


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(content := io.BytesIO(), "w", method) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def flike(rows, blocks=(), variance="0.1E+09"):
    lines = ["FLIKE data file  310", "Alder Creek", "", "4 2 0.0E+00 1 0 0 0.1E+03", "Peak flow"]
    lines += ["m^3/s", "0", str(len(rows)), *(f" {q:.7E} {flag} {year}" for q, flag, year in rows)]
    lines += [f"{len(blocks)} 10.00 0.50 50.00 0 -0.1E+01", *blocks, "0", variance]
    return "\n".join(lines + ["0.1E+09"] * 12) + "\n"


PLAIN = "date,flow\n" + daily("{d},{v}")
KNMI_LEGEND = (
    "SOURCE: ROYAL NETHERLANDS METEOROLOGICAL INSTITUTE\n\nTX = Maximum (in 0.1 degrees Celsius)\n"
    "RH = Etmaalsom (in 0.1 mm) (-1 voor <0.05 mm)\n\n"
)
EHYD = (
    "Messstelle:   ;Erlenbach\nHZB-Nummer:   ;299999\nPegelnullpunkt:\n gültig seit: ;Höhe [m]:\n"
    "  01.01.1970  ;412,30\nExportzeitreihe: ;Abfluss,I,Mit,T,1,F\nEinheit: ;[m³/s]\nWerte:\n"
)
BOM_HEADER = (
    "Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount "
    "(millimetres),Period over which rainfall was measured (days),Quality\n"
)
EA_HEADER = '"measure","dateTime","date","value","completeness","quality","qcode"\n'
EA_ROW = (
    '"http://example.org/measures/ab-12-{}-qualified","{{d}}T09:00:00","{{d}}","{{v}}","","Good",""'
)
IDEAM_HEADER = "CodigoEstacion,NombreEstacion,Variable,Parametro,Fecha,Unidad,Valor,Nivel\n"
IDEAM_ROW = "99001,ALISO [99001],CAUDAL,Caudal {} diario,{{d}} 00:00,m^3/s,{{v}},900"
PEAKS = (
    "[STATION NUMBER]\n99001\n[END]\n[POT Details]\nRecord Period,01 Oct 1990,30 Sep 1996\n"
    "Threshold,   20.000\n[End]\n[POT Gaps]\n01 Nov 1992,31 Mar 1993\n[End]\n[POT Rejected]\n"
    "01 Oct 1993,30 Sep 1994\n[End]\n[POT Values]\n11 Nov 1990,   31.000,  1.1\n"
    "11 Jan 1991,   62.500,  2.1\n02 Feb 1992,   25.000,  1.0\n10 Apr 1993,   22.000,  0.9\n"
    "05 Jan 1994,   99.000,  3.0\n30 Sep 1996,   40.000,  1.4\n[End]\n"
)

# Each has its text, and the station, column, quantity and unit that it gives.
SERIES = {
    "GHCN .dly": (
        monthly("ZZC00000001{d:%Y%m}TMAX", "  999  0", "-9999   ")
        + monthly("ZZC00000001{d:%Y%m}PRCP", "{t:5}  0", "-9999   "),
        ("ZZC00000001", "PRCP", "rain", "mm"),
    ),
    "GHCN by station": (
        daily("ZZC00000001,{d:%Y%m%d},TMAX,999,,,0,\nZZC00000001,{d:%Y%m%d},PRCP,{t},,,0,0700"),
        ("ZZC00000001", "PRCP", "rain", "mm"),
    ),
    "NOAA in tenths": (
        '"STATION","DATE","LATITUDE","NAME","PRCP","PRCP_ATTRIBUTES","TMAX"\n'
        + daily('"ZZC00000001","{d}","40.1","ALDER, ZZ","{t:5}",",,0,","  999"'),
        ("ZZC00000001", "PRCP", "rain", "mm"),
    ),
    "NOAA as ordered": (
        "STATION,NAME,DATE,TMAX,PRCP\n" + daily("ZZC00000001,ALDER,{d:%m/%d/%Y},99,{v}"),
        ("ZZC00000001", "PRCP", "rain", None),
    ),
    "KNMI": (
        KNMI_LEGEND + "# STN,YYYYMMDD,   TX,   RH\n\n" + daily("  999,{d:%Y%m%d},  999,{t:5}"),
        ("999", "RH", "rain", "0.1 mm"),
    ),
    "ECA&D": (
        "24-28 RR   : precipitation amount in 0.1 mm\n\nThis is the blended series of station "
        "ALDER, NOWHERE (STAID: 901).\n\n SOUID,    DATE,   RR, Q_RR\n"
        + daily("7700{d.month},{d:%Y%m%d},{t:5},    0"),
        ("901", "RR", "rain", "0.1 mm"),
    ),
    "DWD": (
        "STATIONS_ID;MESS_DATUM;QN_3;  FX;QN_4; RSK;RSKF; TXK;eor\n"
        + daily("       9901;{d:%Y%m%d};-999;-999;    9;{v:6};   6;  99.0;eor"),
        ("9901", "RSK", "rain", "mm"),
    ),
    "BoM rain": (
        BOM_HEADER + daily("IDCJAC0009,099123,{d:%Y,%m,%d},{v},1,Y"),
        ("099123", "Rainfall amount (millimetres)", "rain", "mm"),
    ),
    "ZRXP": (
        "#ZRXPVERSION3014.03|*|SANR900001|*|SNAMEErlenbach|*|\n#CNAMEQ|*|CUNITm³/s|*|RINVAL-777|*|\n"
        "#LAYOUT(timestamp,value,remark)|*|\n" + daily('{d:%Y%m%d}120000 {v} "a remark"'),
        ("900001", "Q", "flow", "m3/s"),
    ),
    "eHYD": (
        EHYD + daily("{d:%d.%m.%Y} 00:00:00   ;   {c}") + "01.01.2005 00:00:00   ;Lücke\n",
        ("Erlenbach", "Abfluss", "flow", "m3/s"),
    ),
    "eHYD in columns": (
        EHYD.replace(";", "") + daily("{d:%d.%m.%Y} 00:00:00     {v}"),
        ("Erlenbach", "Abfluss", "flow", "m3/s"),
    ),
    "eHYD saved with commas": (
        EHYD.replace(",", ".").replace(";", ",") + daily('{d:%d.%m.%Y} 00:00,"{c}",'),
        ("Erlenbach", None, "flow", "m3/s"),
    ),
    "IDEAM": (
        IDEAM_HEADER + daily(IDEAM_ROW.format("máximo")),
        ("99001", "Caudal máximo diario", "flow", "m3/s"),
    ),
    "BANDAS days": (
        "pk_anio,pk_mes,"
        + ",".join(f"ngasto_d{day:02}" for day in range(1, 32))
        + "\n"
        + monthly("{d.year},{d.month}", ",{v}", ",-1"),
        ("river", "ngasto_d01-31", "flow", "m3/s"),
    ),
    "BANDAS hours": (
        "pk_fecha,pk_hora,ngasto\n" + daily("{d},6,0.5\n{d},24,{v}"),
        ("river", "ngasto", "flow", "m3/s"),
    ),
    "Environment Agency": (
        EA_HEADER + daily(EA_ROW.format("flow-max-86400-m3s")),
        ("ab-12", "value", "flow", "m3/s"),
    ),
    "Canada without its ID": (
        "Daily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)\n"
        "PARAM,Date,Value,SYM\n" + daily("1,{d:%Y/%m/%d},{v},") + daily("2,{d:%Y/%m/%d},99,"),
        ("river", "Value", "flow", "m3/s"),
    ),
    "HydroPortail": (
        "<CdSiteHydro>;<CdStationHydro>;<TypDeGrdSerieObsElaborHydro>;<DtObsElaborHydro>;"
        "<ResObsElaborHydro>;<StObsElaborHydro>\nSite;Station;Grandeur;Date;Résultat;Statut\n"
        + daily("Z999;Z99901;QmnJ;{d} 00:00:00;{c};16"),
        ("Z99901", "QmnJ", "flow", "l/s"),
    ),
}
