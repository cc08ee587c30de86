"""Short files of every format, and random damage to them."""

import gzip
import io
import re
import zipfile

import netCDF4
import openpyxl
import pandas as pd
import xlwt
from format_samples import PEAKS, SERIES, flike, zipped

from hydrofreq.readers import ReadOptions

_YEARS = range(1961, 1973)
_TOKENS = [
    b"", b"0", b"-1", b"-0", b"1e999", b"1e308", b"1e-320", b"nan", b"inf", b"9" * 30, b"9" * 5000,
    b"99999", b"0000", b"13", b"31", b"2003-02-30", b"0001-01-01", b"9999-12-31", b"24:00", b"1,5",
    b"#", b'"', b",", b";", b"\t", b" ", b"\n", b"\r", b"\x00", b"\xff", b"T", b"<5", b"[", b"{}",
    "²".encode(), "٣".encode(), b" " * 3000, b"," * 3000, b"a" * 3000, b"(" * 500, b"year", b"date",
]  # fmt: skip
_OPTIONS = [
    {"minima": True}, {"value_column": "1"}, {"value_column": "2"}, {"year_column": "1"},
    {"station_column": "2"}, {"year_start": 10}, {"keep_larger": True}, {"decimal": ","},
    {"quantity": "temperature"}, {"date_order": "mdy"}, *[{"min_coverage": 0}] * 5, *[{}] * 10,
]  # fmt: skip


def _annual(header, row):
    return header + "".join(row.format(y=y, q=y % 7 * 31.5 + 9) + "\n" for y in _YEARS)


def _texts():
    yield from ("\n".join(text.split("\n")[:30]) for text, _ in SERIES.values())
    yield PEAKS
    yield flike([(300, 0, 1961), (20, 1, 1962), (510, 0, 1963)], ["500 1 17 1943 1960"])
    yield _annual(
        "[STATION NUMBER]\n1\n[AM Rejected]\n1962,1963\n[AM Values]\n", "01 Oct {y},{q},1"
    )
    yield _annual("database,id,nrfa\nstation,id,1\ndataType,id,amax-flow\n", "{y}-10-01,{q}")
    yield _annual("agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\n", "USGS\t1\t{y}-04-15\t{q}\t7")
    yield _annual("agency_cd\tsite_no\tdatetime\t1_00060_00003\n", "USGS\t1\t{y}-04-15\t{q}")
    yield _annual("I99000200           -0.8\n", "399000200       {y}0415{q:7}")
    yield _annual(
        "monitoring_location_id,parameter_code,time,value,water_year\n", "1,00060,{y}-04-15,{q},{y}"
    )
    yield '{"features":[{"monitoring_location_id":"1","parameter_code":"00060","time":"2003-01-01","value":3}]}'  # noqa: E501
    yield _annual("indroea;anomes_ci;hci;qci\n", "9901;{y}10;0.5;{q}")
    yield _annual(
        "# GRDC-No.: 1\nYYYY-MM-DD;hh:mm;Original;Calculated;Flag\n", "{y}-01-01;--:--;{q};-999;1"
    )
    yield _annual("#ts_id;1\n#Timestamp;Value;Quality Code\n", "{y}-01-01T00:00;{q};210")
    yield _annual(
        "SERVICIO METEOROLÓGICO NACIONAL\nESTACIÓN : 1\nFECHA\tPRECIP\n\t(MM)\n", "{y}-01-01\t{q}"
    )
    yield _annual("EstacaoCodigo;NivelConsistencia;Data;Vazao01;Vazao02\n", "1;1;01/01/{y};{q};3")
    yield _annual("", "01022500 {y} 01 01 {q:8.2f} A")
    yield _annual("Station: Alder\nUnit: m3/s\n\nyear,flow\n", "{y},{q}")
    yield _annual("station;date;Q (m3/s);stage\n", "A;03/04/{y};{q};1,5\nB;13/04/{y};{q};2")
    yield _annual("year,value,lower,upper,perception_lower,historic\n", "{y},{q},,,5,no")
    yield _annual("Año Ene Feb Mar Abr May Jun Jul Ago Sep Oct Nov Dic\n", "{y}" + " {q}" * 12)
    yield _annual("", "{q}")


def _saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def _binaries():
    rows = [("year", "flow"), *((year, year % 7 + 0.5) for year in _YEARS)]
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("Data")
    for i, row in enumerate(rows):
        new.active.append((*row, "=B2*2" if i == 3 else None))
        for j, cell in enumerate(row):
            sheet.write(i, j, cell)
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    frame.to_excel(ods := io.BytesIO(), engine="odf", index=False)
    yield from (_saved(new), _saved(old), ods.getvalue(), frame.to_parquet())
    text = frame.to_csv(index=False)
    yield from (gzip.compress(text.encode(), mtime=0), zipped({"a.csv": text, "b.csv": text}))
    for kind in ("NETCDF3_CLASSIC", "NETCDF4"):
        dataset = netCDF4.Dataset("memory.nc", "w", memory=64, format=kind)
        dataset.createDimension("time", 12)
        for name, units in (("time", "days since 2003-01-01"), ("q", "m3 s-1")):
            dataset.createVariable(name, float, ["time"]).units = units
            dataset[name][:] = range(12)
        yield bytes(dataset.close())


def samples():
    return [*(text.encode() for text in _texts()), *_binaries()]


def some_options(chance):
    return ReadOptions(**chance.choice(_OPTIONS))


def damaged(data, chance):
    """A zip file is mostly damaged inside, where its checksums do not give the damage away."""
    if data.startswith(b"PK") and chance.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        name = chance.choice(
            [n for n in parts if re.search("sheet|book|content|csv", n)] or [*parts]
        )
        return zipped(parts | {name: damaged(parts[name], chance)})
    for _ in range(chance.choice((1, 1, 2, 3, 8))):
        data = (_with_byte if b"\x00" in data[:400] else _with_edit)(data or b"1", chance)
    return data


def _with_byte(data, chance):
    at = chance.randrange(len(data))
    return (
        data[:at] + bytes([chance.choice((0, 1, 127, 255, chance.randrange(256)))]) + data[at + 1 :]
    )


def _with_edit(data, chance):
    kind = chance.randrange(8)
    if kind == 0:
        return data[: chance.randrange(len(data))]
    if kind == 1:
        return _with_byte(data, chance)
    pieces = data.splitlines(True) if kind < 4 else re.findall(rb"[\w.]+|[^\w.]", data)
    at = min(chance.randrange(len(pieces)), chance.randrange(len(pieces)))
    new = chance.choice([b"", *chance.choices(pieces, k=2)] if kind < 5 else _TOKENS)
    if kind == 7 and len(new) < 40:
        return b"".join(new if piece == pieces[at] else piece for piece in pieces)
    return b"".join([*pieces[:at], new, *pieces[at + 1 :]])
