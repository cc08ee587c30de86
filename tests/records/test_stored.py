"""What `series` writes remembers what it is."""

import pytest

import hydrofreq

FACTS = ("station", "unit", "extreme", "quantity", "duration", "season", "year_start")


def essentials(record):
    facts = [getattr(record, name) for name in (*FACTS, "named_by_end")]
    return [*facts, record.years.tolist(), record.values.tolist()]


@pytest.fixture
def written(run, faults, tmp_path):
    def write(name, *options):
        run("series", faults / name, *options, "-o", tmp_path / "annual.csv")
        return tmp_path / "annual.csv"

    return write


@pytest.mark.parametrize(
    ("name", "flags", "keywords"),
    [
        ("daily.csv", "", {}),
        ("daily.csv", "--minima --duration 7d", {"minima": True, "duration": "7d"}),
        ("daily.csv", "--season 11-2 --quantity level", {"season": "11-2", "quantity": "level"}),
        ("usgs_peaks.rdb", "", {}),
        ("short_dated.csv", "--year-start 10", {"year_start": 10}),
    ],
)
def test_it_reads_back_whole(written, faults, name, flags, keywords):
    path = written(name, *flags.split())
    assert path.read_text().startswith("station,year,value,unit,")
    expected = essentials(hydrofreq.read(faults / name, **keywords))
    assert essentials(hydrofreq.read(path)) == expected
    assert essentials(hydrofreq.read(path, **keywords)) == expected


def test_maxima_fitted_as_low_flows_are_warned_of(written):
    result = hydrofreq.fit(written("daily.csv"), minima=True, dist="lp3", interval="none")
    assert "maxima-as-minima" in [notice.code for notice in result.warnings]


def test_several_durations_in_one_file(written, faults):
    path = written("daily.csv", "--duration", "7d,1d")
    assert [one.station for one in hydrofreq.read_all(path)] == ["daily (1d)", "daily (7d)"]
    both = [hydrofreq.read_all(file, duration="1d,7d") for file in (path, faults / "daily.csv")]
    assert list(map(essentials, both[0])) == list(map(essentials, both[1]))
    with pytest.raises(hydrofreq.InputError, match="3d cannot be made"):
        hydrofreq.read(path, duration="3d")


def test_a_spoilt_cell_is_named(written):
    path = written("daily.csv", "--duration", "7d")
    path.write_text(path.read_text().replace("7d", "week", 1))
    with pytest.raises(hydrofreq.InputError, match="line 2: 'week' in 'duration'"):
        hydrofreq.read(path)


def test_the_table_has_a_column_for_each_duration(run, faults, daily):
    text = run("series", faults / "daily.csv", "--duration", "1d,3d").stdout
    rows = [line.split() for line in text.splitlines()]
    assert ["Year", "1d", "3d"] in rows
    (row,) = (row for row in rows if row[:1] == ["2011"])
    expected = [daily["2011"].rolling(days).mean().max() for days in (1, 3)]
    assert list(map(float, row[1:])) == pytest.approx(expected, abs=0.01)


def test_a_file_of_release_1_0_0_does_not_say_which_extreme_it_holds(tmp_path):
    path = tmp_path / "old.csv"
    path.write_text("station,year,value,unit\ndaily,2011,235.33,m3/s\n")
    assert hydrofreq.read(path).warnings == ()
    assert hydrofreq.read(path, minima=True).warnings[0].code == "maxima-as-minima"
    path.write_text("station,year,value,unit,extreme\ndaily,2011,235.33,m3/s,min\n")
    assert hydrofreq.read(path, minima=True).warnings == ()


@pytest.mark.parametrize(
    "option",
    [
        "--minima",
        "--year-start 10",
        "--min-coverage 0.7",
        "--duration 3d",
        "--season 7-9",
        "--quantity level",
        "--unit cumecs",
    ],
)
def test_each_option_changes_what_is_written(run, data, option):
    arguments = ("series", data.parent / "examples" / "daily.csv", "--format", "csv")
    changed = run(*arguments, *option.split())
    assert changed.exit_code == 0
    assert changed.stdout != run(*arguments).stdout


def test_a_unit_that_contradicts_the_file_is_warned_of(faults):
    record = hydrofreq.read(faults / "short_dated.csv", year_start=10, unit="m3/s")
    assert [notice.code for notice in record.warnings] == ["unit-relabelled"]


@pytest.mark.parametrize(
    ("name", "flags", "code"),
    [("daily.csv", [], "daily-means"), ("monthly_means.csv", ["--minima"], "monthly-values")],
)
def test_values_short_of_the_true_extremes_are_still_warned_of(written, run, name, flags, code):
    path = written(name, *flags)
    assert [one.code for one in hydrofreq.read(path, minima=bool(flags)).warnings] == [code]
    assert run("series", path, *flags, "--format", "csv").stdout == path.read_text()


def test_the_warning_about_an_old_file_goes_as_it_says(run, tmp_path):
    old, new = tmp_path / "old.csv", tmp_path / "new.csv"
    old.write_text("station,year,value,unit\ndaily,2011,2.33,m3/s\n")
    run("series", old, "--minima", "-o", new)
    for path in (new, old.rename(tmp_path / "river_low.csv")):
        assert hydrofreq.read(path, minima=True).warnings == ()


def test_pool_says_what_it_read(written, data):
    assert "of flow, read from '" in str(hydrofreq.pool(data / "sinaloa.csv", simulations=100))
    mixed = hydrofreq.pool(written("daily.csv", "--duration", "1d,7d"), simulations=100)
    assert "mixed-quantities" in [notice.code for notice in mixed.warnings]


def test_usgs_peaks_that_are_daily_means_are_warned_of_once(written, faults):
    for path in (faults / "code1.rdb", written("code1.rdb")):
        record = hydrofreq.read(path)
        assert (record.n, [notice.code for notice in record.warnings]) == (30, ["daily-means"])
