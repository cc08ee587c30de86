"""Tables by duration in their usual shapes, Canadian files and series."""

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.methods.idf.reader import is_idf_file
from hydrofreq.methods.idf.reader.headers import stated_seconds
from hydrofreq.readers import ReadOptions

MINUTES = [5, 10, 15, 30, 60, 120, 360, 1440]


def read(data, **options):
    return hydrofreq.fit_idf(data, interval="none", **options)


def codes(result):
    return {notice.code for notice in result.warnings}


@pytest.fixture
def saved(tmp_path):
    def save(content, **options):
        path = tmp_path / "gauge.csv"
        path.write_text(content if isinstance(content, str) else content.to_csv(**options))
        return path

    return save


@pytest.mark.parametrize(
    ("header", "minutes"),
    [
        ("5min", 5), ("5 minutos", 5), ("10'", 10), ("15m", 15), ("P 24 h (mm)", 1440),
        ("i_30min_mm_h", 30), ("1-day", 1440), ("1/2 hr", 30), ("0,5 h", 30), ("1h30", 90),
        ("X2.días", 2880), ("2 h (mm/min)", 120), ("60 (min)", 60),
        ("10 mm", None), ("Q m3/s", None), ("0.1 mm/h", None), ("year", None),
    ],
)  # fmt: skip
def test_durations_in_headers(header, minutes):
    assert stated_seconds(header) == (minutes and 60 * minutes)


def as_rates(depths, unit, per=60):
    return (depths * per / MINUTES).add_suffix(unit)


SHAPES = {
    "wide": lambda d: d.to_csv(),
    "shuffled": lambda d: d.iloc[::-1, ::-1].to_csv(),
    "spanish": lambda d: d.rename_axis("Año").to_csv(sep=";", decimal=","),
    "with means": lambda d: (
        pd.concat([d, d.mean().to_frame("Mean").T]).rename_axis("year").to_csv()
    ),
    "transposed": lambda d: d.T.rename_axis("duration").to_csv(),
    "long": lambda d: d.rename_axis(columns="duration").stack().rename("depth (mm)").to_csv(),
    "long, bare": lambda d: (
        d.set_axis(pd.Index(MINUTES, name="duration (min)"), axis=1).stack().rename("P").to_csv()
    ),
    "long, hours": lambda d: (
        d.set_axis(pd.Index(np.round(np.divide(MINUTES, 60), 3), name="duration_h"), axis=1)
        .stack()
        .rename("rain")
        .to_csv()
    ),
    "two headers": lambda d: (
        "Año,Duración (min),,,,,,,\n" + d.set_axis(MINUTES, axis=1).rename_axis(None).to_csv()
    ),
    "aligned": lambda d: (
        d.add_suffix(" ")
        .rename(columns=lambda c: c.replace("min", " min"))
        .reset_index()
        .to_string(index=False)
    ),
    "dated": lambda d: d.set_axis(pd.to_datetime(d.index.astype(str))).to_csv(),
    "titled": lambda d: "Duration in minutes\n" + d.set_axis(MINUTES, axis=1).to_csv(),
    "per hour": lambda d: as_rates(d, " (mm/h)").to_csv(),
    "per minute": lambda d: as_rates(d, " (mm/min)", 1).to_csv(),
    "per hectare": lambda d: as_rates(d, " (l/s/ha)", 10_000 / 60).to_csv(),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_of_table_gives_the_same_depths(depths, saved, shape):
    path = saved(SHAPES[shape](depths))
    result = read(path)
    assert result.maxima.depths == pytest.approx(depths.to_numpy().T)
    assert result.maxima.years.tolist() == depths.index.tolist()
    assert [one.minutes for one in result.maxima.durations] == MINUTES
    assert not result.warnings
    assert shape == "long, hours" or is_idf_file(path, ReadOptions())


def test_what_is_assumed_is_said(depths, saved):
    result = read(saved(as_rates(depths, "").set_axis(MINUTES, axis=1)))
    assert codes(result) == {"minutes-assumed", "per-hour-assumed"}
    assert result.maxima.depths == pytest.approx(depths.to_numpy().T)
    assert "ranked-rows" in codes(read(depths.apply(np.sort)))


def test_it_asks_when_it_cannot_tell(depths, saved):
    with pytest.raises(InputError, match="depths or intensities"):
        read(saved(depths[["6h"]]))
    told = read(saved(depths[["6h"]]), values="intensity")
    assert told.maxima.depths[0] == pytest.approx(6 * depths["6h"].to_numpy())
    with pytest.raises(InputError, match="headers say one"):
        read(saved(as_rates(depths, " (mm)")))
    bare = saved(depths[["1h", "2h", "6h"]].set_axis([1, 2, 6], axis=1))
    with pytest.raises(InputError, match="minutes, hours or days"):
        read(bare)
    assert read(bare, duration_unit="h").maxima.hours.tolist() == [1, 2, 6]


def test_less_rain_in_a_longer_duration_names_the_cell(depths, saved):
    depths.loc[1990, "2h"] = 3.2
    (notice,) = [n for n in read(saved(depths)).warnings if n.code == "depth-decreases"]
    assert "line 4, 1990: 3.2 in 2 h" in notice.message


def test_rounded_intensities_are_not_taken_for_less_rain(depths):
    depths["24h"] = depths["6h"]
    assert "depth-decreases" not in codes(read(as_rates(depths, " mm/h").round(1)))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("\n1990,", "\n1989,", "line 4: 1989 has a second value"),
        ("\n1990,", "\n19x0,", "line 4: '19x0' is not a year"),
        ("\n1990,", "\n1990,-", "line 4: .* is negative"),
        ("\n1990,", "\n1990,>", "line 4: .* is not a number"),
        ("1h,2h", "1h (in),2h (mm)", "several units"),
        ("1h,2h", "1h (m3/s),2h", "does not hold rainfall"),
    ],
)
def test_faults_name_their_place(depths, saved, old, new, words):
    with pytest.raises(InputError, match=words):
        read(saved(depths.to_csv().replace(old, new)))


def test_an_odd_cell_costs_only_itself(depths, saved):
    result = read(saved(depths.to_csv().replace("\n1990,", "\n1990,x")))
    assert np.isnan(result.maxima.depths).sum() == 1
    assert "(line 4)" in next(w.message for w in result.warnings if w.code == "odd-cells")


def test_design_values_are_not_fitted_as_maxima(depths, saved):
    table = depths.iloc[:6].set_axis(pd.Index([2, 5, 10, 25, 50, 100], name="Return period"))
    with pytest.raises(InputError, match="design values"):
        read(saved(table))


def test_stations_are_kept_apart(depths, saved):
    path = saved(pd.concat({"Alto": depths, "Bajo": 2 * depths}, names=["station"]))
    with pytest.raises(InputError, match="2 stations"):
        read(path)
    assert read(path, station="bajo").maxima.depths == pytest.approx(2 * depths.to_numpy().T)


def test_a_canadian_file(depths, saved):
    rows = "".join(
        f"   {year}  -99.9 {row['1h']:6} {row['24h']:6}\n" for year, row in depths.iterrows()
    )
    text = (
        "Short Duration Rainfall Intensity-Duration-Frequency Data\n"
        " INVENTED LAKE    BC   101A055\n"
        f"   Year  5 min    1 h   24 h\n  Année\n{rows}"
        "   -------------\n   1990   1 h  58.9  56.6\n"
    )
    result = read(saved(text))
    assert (result.station, result.unit, result.maxima.counts) == ("INVENTED LAKE", "mm", [36, 36])
    assert "duration-left-out" in codes(result)
    assert "the file's own tables" in str(result)
    with pytest.raises(InputError, match="whole of Table 1"):
        read(saved(text[:500]))


def sliding_maxima(rain, widths):
    years = rain.groupby(rain.index.year)
    return np.array([years.apply(lambda one, n=n: one.rolling(n).sum().max()) for n in widths])


def test_a_series_gives_sliding_sums(hourly):
    result = read(hourly)
    assert result.maxima.depths == pytest.approx(sliding_maxima(hourly, [1, 2, 3, 6, 12, 24]))
    assert "fixed-interval" in codes(result)
    summer = read(hourly, season="7-9", durations="1h,6h")
    expected = sliding_maxima(hourly[hourly.index.quarter == 3], [1, 6])
    assert summer.maxima.depths == pytest.approx(expected)
    assert "season 7-9" in str(summer)


def test_the_correction_for_fixed_intervals(hourly):
    result = read(hourly, durations="1h,2h,24h", correct_fixed_interval=True)
    factors = (result.maxima.depths / result.observed.depths)[:, 0]
    assert factors == pytest.approx([1.143, 1.067, 1.005], abs=5e-4)
    assert "fixed-interval" not in codes(result)


def test_a_series_of_wet_steps_alone(hourly):
    wet = hourly[(hourly > 0) & (hourly.index.year != 2005)]
    with pytest.raises(InputError, match="unlisted_dry"):
        read(wet)
    result = read(wet, unlisted_dry=True, durations="1h,24h")
    assert result.maxima.depths == pytest.approx(np.delete(sliding_maxima(hourly, [1, 24]), 4, 1))
    assert "unlisted-dry" in codes(result)


def test_series_that_are_not_depths_of_rain(hourly, data):
    assert "unlike-rain" in codes(read(hourly + 1, model="separate", dist="gumbel"))
    rates = read(
        hourly.resample("2h").mean().rename("rain (mm/h)"), model="separate", dist="gumbel"
    )
    assert rates.maxima.depths[0] == pytest.approx(
        sliding_maxima(hourly.resample("2h").sum(), [1])[0]
    )
    for other in ("examples/daily.csv", "data/mezcala.csv", "data/sinaloa.csv"):
        assert not is_idf_file(data.parent / other, ReadOptions())
        with pytest.raises(InputError):
            read(data.parent / other)
    with pytest.raises(OptionError, match="own step"):
        read(hourly, step="1h")


def test_a_series_whose_header_names_its_step(hourly, saved):
    daily = hourly.resample("D").sum().rename("rain_24h (mm)").rename_axis("date")
    assert read(saved(daily)).maxima.hours.tolist() == [24, 48, 72, 120, 168]


def test_what_series_writes_is_read_back(hourly, saved, run):
    daily = hourly.resample("D").sum().rename_axis("date")
    written = run("series", saved(daily), "--duration", "1d,3d", "--format", "csv").stdout
    assert read(saved(written)).maxima.depths == pytest.approx(sliding_maxima(daily, [1, 3]))


def test_a_table_in_every_shape(depths):
    expected = depths.to_numpy().T
    stacked = depths.rename_axis(columns="duration").stack().rename("depth")
    for table in (stacked, depths.to_dict("list"), depths.to_dict("series")):
        assert hydrofreq.fit_idf(table, interval="none").observed.depths == pytest.approx(expected)


def test_sums_that_differ_in_their_last_bit_do_not_decrease(depths):
    depths = depths / 3
    depths["2h"] = depths["1h"] * (1 - 1e-12)
    result = hydrofreq.fit_idf(depths, interval="none")
    assert "depth-decreases" not in [notice.code for notice in result.warnings]


def test_rain_is_found_beside_flow_and_among_gauges(hourly, tmp_path):
    def maxima(data, **options):
        return hydrofreq.fit_idf(data, durations="1d", interval="none", **options).observed.depths

    rain = hourly.resample("D").sum().round(1).rename_axis("date")
    table = rain.to_frame().assign(**{"flow (m3/s)": 7 * rain + 1})
    table.to_csv(tmp_path / "both.csv")
    for data in (table, tmp_path / "both.csv"):
        assert maxima(data) == pytest.approx(maxima(rain))
    gauges = rain.to_frame("Alto").assign(Bajo=2 * rain)
    assert maxima(gauges, station="Bajo") == pytest.approx(2 * maxima(rain))


def test_rates_are_not_added_up_into_longer_steps(hourly):
    with pytest.raises(hydrofreq.InputError, match="rates, which cannot be added up"):
        hydrofreq.fit_idf(hourly[hourly > 0].rename("rain (mm/h)"), unlisted_dry=True, step="3h")
