"""`pool` in Python, its result, its warnings, and that each option is obeyed or refused."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import hydrofreq as hf
from hydrofreq.core.record import FloodInterval
from hydrofreq.presentation.view import view_of

HEADER = "name,n,mean,t,t_3,t_4\n"
TABLE = HEADER + "a,30,120,0.25,0.20,0.16\nb,42,85,0.27,0.24,0.19\n"


def quick(*arguments, **options):
    return hf.pool(*arguments, **{"simulations": 200, "return_periods": 10} | options)


def codes(result):
    return {notice.code for one in (result, *result.sites) for notice in one.warnings}


def table(*ratios, n=60):
    rows = [dict(zip(("t", "t_3", "t_4"), one, strict=True)) for one in ratios]
    return [row | {"n": n + index, "mean": 10} for index, row in enumerate(rows)]


def gauges(count=6, **fields):
    values = np.random.default_rng(2).gumbel(100, 30, (count, 30))
    return [
        hf.Record(f"s{i}", row, np.arange(1960, 1990), **fields) for i, row in enumerate(values)
    ]


def test_python_takes_the_files_that_the_command_does(run_json, data, tmp_path):
    (tmp_path / "table.csv").write_text(TABLE)
    for path, names in (
        (data / "sinaloa.csv", ["urique", "chinipas"]),
        (tmp_path / "table.csv", []),
    ):
        chosen = [word for name in names for word in ("--station", name)]
        typed = run_json("pool", path, *chosen, "--simulations", 200, "--aep", "10%")
        assert quick(path, station=names).to_dict()["stations"] == typed["stations"]


@pytest.mark.parametrize("text", [HEADER, "# Invented\n" + HEADER.replace(",", " ") + "\n"])
def test_a_table_without_sites_is_not_sent_to_pool(run, text):
    result = run("pool", "-", stdin=text)
    assert (result.exit_code, "has no sites" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    "rows", ["a,30,120,0.25,0.2,0.1\n", "a,,,,,\n", "a,x,x,x,x,x\nb,x,x,x,x,x\n"]
)
def test_nor_is_any_other_faulty_table(run, rows):
    result = run("pool", "-", stdin=HEADER + rows)
    assert result.exit_code == 1 and "hydrofreq pool" not in result.stderr


@pytest.mark.parametrize(
    "option",
    [
        "--dist pearson3",
        "--aep 0.04",
        "--level 0.8",
        "--index-flood 5",
        "--simulations 300",
        "--seed 1",
        "--unit mm",
    ],
)
def test_each_option_changes_the_result(run_json, option):
    base = ["--simulations", 200]
    without, given = (
        run_json("pool", "-", *base, *more, stdin=TABLE) for more in ([], option.split())
    )
    assert [without["region"], without["stations"]] != [given["region"], given["stations"]]


@pytest.mark.parametrize(
    "option",
    [
        "--year-start 10",
        "--value-column t",
        "--year-column n",
        "--duration 7d",
        "--keep-larger",
        "--dist lp3",
    ],
)
def test_what_a_table_cannot_obey_is_refused(run, option):
    assert run("pool", "-", *option.split(), stdin=TABLE).exit_code == 2


def test_the_curves_give_the_tables():
    result = pickle.loads(pickle.dumps(quick(gauges())))
    site = result.sites[3]
    assert result.flood_curve.floods([10, 50])[0] == pytest.approx(result.growth_curve[0][:4])
    assert site.flood_curve.floods([2, 10])[1] == pytest.approx(site.design_floods[0][:4])
    assert site.flood_curve.annual_chance(site.design_floods[0].estimate) == pytest.approx(0.1)


def test_a_result_shows_itself_and_rain_is_no_flood():
    result = quick(gauges(quantity="rain", unit="mm"), index_flood=90)
    answer = view_of(result).answer()
    assert (
        f"10-year rainfall at the ungauged site is {result.ungauged[0].estimate:.1f} mm" in answer
    )
    assert f"sites is {result.growth_curve[0].estimate:.2f} times the site's mean" in answer
    assert "flood" not in repr(result).lower()
    assert len(result.design_frame()) == 7
    assert result.plot(Figure().subplots()).axes[0].collections
    assert "rainfall" in repr(
        quick(lmoments=table((0.2, 0.1, 0.1), (0.2, 0.2, 0.2)), quantity="rain")
    )


ALIKE = [(0.25 + 0.004 * i, 0.2 + 0.01 * (i % 3), 0.16 + 0.01 * (i % 2)) for i in range(8)]
WILD = table((0.7, 0.55, 0.35), (0.75, 0.6, 0.4), n=8)


@pytest.mark.parametrize(
    ("code", "sites", "options"),
    [
        ("discordant-sites", table(*ALIKE, (0.26, 0.2, 0.3)), {}),
        ("possibly-heterogeneous", table((0.22, 0.2, 0.16), (0.275, 0.2, 0.16)), {}),
        ("heterogeneous", table((0.15, 0.2, 0.16), (0.35, 0.2, 0.16)), {}),
        ("shapes-differ", table((0.25, 0.0, 0.1), (0.25, 0.4, 0.2)), {}),
        ("repeated-sites", table(ALIKE[0]) * 2, {}),
        ("distribution-rejected", table(*ALIKE), {"dist": "gpa"}),
        ("extrapolation", table(*ALIKE), {"return_periods": 200}),
        ("few-simulations", table(*ALIKE), {"level": 0.99}),
        ("index-flood-exact", table(*ALIKE), {"index_flood": 3}),
        ("negative-flow", WILD, {"return_periods": 1.01, "dist": "gumbel"}),
        ("limits-missing", WILD, {"return_periods": 1.01, "dist": "gumbel"}),
        ("resamples-failed", table((0.5, 0.93, 0.88), (0.5, 0.92, 0.86), n=5), {"dist": "pe3"}),
        ("no-true-zero", table(*ALIKE), {"quantity": "level"}),
    ],
)
def test_each_doubt_about_a_region_is_raised(code, sites, options):
    assert code in codes(quick(lmoments=sites, **options))


def test_each_doubt_about_records_is_raised_only_where_it_applies():
    first, *others = gauges()
    assert codes(quick([first, *others])) <= {"discordant-sites"}
    assert codes(quick(lmoments=table(*ALIKE))) == {"correlation-unknown"}
    changes = {
        "zero-flows": {"values": np.r_[0, first.values[1:]]},
        "history-unused": {"intervals": (FloodInterval(1900, 900, 900, historic=True),)},
        "mixed-quantities": {"quantity": "rain"},
    }
    flows = [replace(one, quantity="flow") for one in others]
    for code, fields in changes.items():
        assert code in codes(quick([replace(first, **fields), *flows]))
    assert "bound-exceeded" in codes(quick([first, *others], dist="gpa"))


def test_several_durations_are_not_pooled_as_more_sites(data):
    with pytest.raises(hf.OptionError, match="takes one"):
        hf.pool([data.parent / "examples" / "daily.csv"], duration="1d,7d")
