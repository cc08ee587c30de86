"""In an agency's layout, as in any table, an odd cell costs that cell. All records are invented."""

import json

import numpy as np
import pandas as pd
import pytest

DAYS = pd.date_range("2001-01-01", "2003-12-31")
DAILY = np.arange(len(DAYS)) % 37 + 10 * (DAYS.year - 2000)
YEARS = pd.to_datetime([f"{year}-03-15" for year in range(1981, 2011)])
PEAKS = 100 + 7 * np.arange(30)
SERIES = {
    "DWD": ("STATIONS_ID;MESS_DATUM;QN;RS;eor\n", "%Y%m%d", "99;{};3;{};eor\n"),
    "KNMI": ("STN,YYYYMMDD,RH\n", "%Y%m%d", "260,{},{}\n"),
    "eHYD": ("Messstelle:;X\nEinheit:;m3/s\nWerte:\n", "%d.%m.%Y %H:%M:%S", "{} ; {}\n"),
    "ZRXP": ("#SANR1|*|CUNITm3/s|*|\n", "%Y%m%d%H%M%S", "{} {}\n"),
    "NOAA GHCN CSV": ("STATION,DATE,PRCP\n", "%Y-%m-%d", "USC00000001,{},{}\n"),
    "IDEAM": ("CodigoEstacion,Fecha,Valor\n", "%Y-%m-%d", "21,{},{}\n"),
    "GRDC": (
        "# GRDC-No.: 1\nYYYY-MM-DD;hh:mm;Original;Calculated;Flag\n",
        "%Y-%m-%d",
        "{};--:--;{};-999;1\n",
    ),
}
ANNUAL = {
    "USGS peak RDB": ("agency_cd\tsite_no\tpeak_dt\tpeak_va\n", "%Y-%m-%d", "USGS\t01\t{}\t{}\n"),
    "USGS WATSTORE": ("", "%Y%m%d", "301234567       {}{:>7}\n"),
    "NRFA annual maxima (.AM)": ("[AM Values]\n", "%d %b %Y", "{}, {}, 1.5\n"),
}


def written(layout, **odd):
    """The layout's file, with this text for the sixth row's time or value."""
    head, spelling, row = (SERIES | ANNUAL)[layout]
    times, values = (DAYS, DAILY) if layout in SERIES else (YEARS, PEAKS)
    rows = list(zip(times.strftime(spelling), values, strict=True))
    rows[5] = odd.get("time", rows[5][0]), odd.get("value", rows[5][1])
    return head + "".join(row.format(*cells) for cells in rows)


@pytest.mark.parametrize("layout", SERIES | ANNUAL)
@pytest.mark.parametrize(
    ("odd", "code"), [({"value": "1x2"}, "odd-cells"), ({"time": "19x60315"}, "rows-left-out")]
)
def test_an_odd_cell_costs_only_itself(read, layout, odd, code):
    whole, spoilt = read(written(layout)), read(written(layout, **odd))
    assert spoilt.source.layout == layout
    expected = whole.values if layout in SERIES else np.delete(whole.values, 5)
    assert spoilt.values.tolist() == expected.tolist() != []
    (warning,) = (notice for notice in spoilt.warnings if notice.code == code)
    assert next(iter(odd.values()))[:4] in warning.message


def test_only_the_station_with_the_odd_cell_is_warned(read_all):
    other = written("KNMI").partition("\n")[2].replace("260,", "280,")
    stations = read_all(written("KNMI", value="1x2") + other)
    warned = [any(notice.code == "odd-cells" for notice in one.warnings) for one in stations]
    assert warned == [True, False]


def test_a_flood_known_only_by_a_bound_is_never_dropped(refusal):
    assert "'>900'" in refusal(written("USGS peak RDB", value=">900"))


def test_watstore_names_its_stages(read):
    cards = "".join(f"{card:<43}   12.34\n" for card in written("USGS WATSTORE").splitlines())
    assert read(cards).passed_over.columns == ("gage_ht",)
    assert read(written("USGS WATSTORE")).passed_over.columns == ()


def test_the_water_data_api_names_its_other_numbers(read):
    site = {"monitoring_location_id": "USGS-01", "time_series_id": "7", "drainage_area": 12.5}
    rows = [
        site | {"water_year": day.year, "parameter_code": code, "value": str(peak)}
        for day, peak in zip(YEARS, PEAKS, strict=True)
        for code in ("00060", "00065")
    ]
    for text in (json.dumps(rows), pd.DataFrame(rows).to_csv(index=False)):
        unused = read(text).passed_over
        assert (unused.columns, unused.rows) == (("drainage_area", "00065"), 30)
