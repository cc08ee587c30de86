import hashlib
import html
import json
import os
import re
import shutil
import subprocess

import pytest

NAME = "<script>alert(1)</script> **bold** $\\frac{a$ {{7*7}} ../x"


@pytest.fixture
def report(run, tmp_path):
    def make(*arguments, name="report.html", status=0):
        result = run("report", *arguments, "-o", tmp_path / name)
        assert result.exit_code == status, result.stderr
        return (tmp_path / name).read_text(encoding="utf-8")

    return make


@pytest.fixture
def oddly_named(data, tmp_path):
    rows = (data / "mezcala.csv").read_text().splitlines()[1:]
    path = tmp_path / "named.csv"
    path.write_text("station,year,peak\n" + "".join(f'"{NAME}",{row}\n' for row in rows))
    return path


def sections(page):
    return [html.unescape(title) for title in re.findall(r"<h2[^>]*>(.*?)</h2>", page)]


def test_a_station_report_leads_with_the_answer_of_fit(report, run_json, data):
    file = data / "mezcala.csv"
    page = report(file, "--seed", 7)
    assert sections(page) == [
        "Answer",
        "The record",
        "Checks",
        "Comparison",
        "Plots",
        "Methods",
        "Provenance",
    ]
    flood = run_json("fit", file, "--seed", 7)["stations"][0]["fits"][0]["design_floods"][5]
    limits = f"{flood['lower']:.0f} and {flood['upper']:.0f}"
    assert f"is {flood['estimate']:.0f} m3/s, with 90% limits of {limits}" in page
    assert hashlib.sha256(file.read_bytes()).hexdigest() in page
    assert "--seed 7" in page
    assert {address[:1] for address in re.findall(r'(?:src|href)="(?!data:)([^"]*)', page)} == {"#"}


@pytest.mark.parametrize("suffix", ["html", "md"])
def test_the_same_input_gives_the_same_bytes(report, data, tmp_path, suffix):
    first = report(data / "mezcala.csv", name=f"a.{suffix}")
    assert report(data / "mezcala.csv", "--jobs=2", name=f"b.{suffix}") == first
    figures = re.findall(r"\]\((figures/.*?)\)", first)
    assert len(figures) == (2 if suffix == "md" else 0)
    assert all((tmp_path / figure).is_file() for figure in figures)


def test_names_show_as_text(report, oddly_named):
    page = report(oddly_named)
    assert "<script" not in page
    assert NAME in html.unescape(page)
    assert r"&lt;script&gt;alert(1)&lt;/script&gt; \*\*bold\*\* \$\\frac" in report(
        oddly_named, name="r.md"
    )


def test_a_pair(report, data):
    page = report(data / "sinaloa.csv", "--station", "Urique", "--station", "Chinipas", "--joint")
    assert sections(page)[:2] == ["Answer", "The pair"]
    assert "confluence" in page


def test_two_stations_without_common_years_are_a_region(report, data):
    page = report(data / "mezcala.csv", data / "tennessee.csv")
    assert "not analysed together" in page
    assert sections(page)[:3] == ["Answer", "mezcala", "tennessee"]


def test_daily_flows_add_peaks_over_a_threshold(report, data):
    assert "Peaks over a threshold" in sections(report(data.parent / "examples" / "daily.csv"))


def test_bulletin_17c(report, run, data, tmp_path):
    psf = data.parent / "examples" / "peakfq.psf"
    page = report(psf)
    assert all(
        words in page
        for words in ("Low outliers", "Perception thresholds", "not USGS software", "peakfq.txt")
    )
    assert run("report", psf, "--dist", "gev", "-o", tmp_path / "no.html").exit_code == 2


@pytest.fixture
def large_region(data, tmp_path):
    rows = (data / "mezcala.csv").read_text().splitlines()[1:]
    lines = [f"s{i},{row}\n" for i in range(40) for row in rows] + ["lone,2000,5\n"]
    path = tmp_path / "region.csv"
    path.write_text("station,year,peak\n" + "".join(lines))
    return path


def test_a_large_region_has_an_index_and_lists_its_failures(report, large_region):
    page = report(large_region, status=3)
    targets = re.findall(r'href="#(station-\d+)"', page)
    assert len(targets) == 40
    assert all(f'id="{target}"' in page for target in targets)
    assert page.count("<img") == 1
    assert "only 1 annual value" in page


def test_nothing_is_written_for_bad_input_or_an_unknown_format(run, data, tmp_path):
    assert run("report", data / "mezcala.csv", "-o", tmp_path / "r.pdf").exit_code == 2
    assert run("report", "-", "-o", tmp_path / "r.html", stdin="1\n2\n").exit_code == 1
    assert not list(tmp_path.iterdir())


MEASURE = """<iframe src="report.html" width="700" onload="
  const page = this.contentDocument;
  document.body.textContent = JSON.stringify({
    title: page.querySelector('h1').innerText,
    images: [...page.images].map(image => image.naturalWidth),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  })"></iframe>"""
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
def test_in_a_browser(report, oddly_named, tmp_path):
    report(oddly_named)
    (tmp_path / "measure.html").write_text(MEASURE)
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--allow-file-access-from-files",
        f"--user-data-dir={tmp_path / 'profile'}",
        *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
    ]
    command = [CHROMIUM, *flags, "--dump-dom", (tmp_path / "measure.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    seen = json.loads(html.unescape(re.search(r"<body>(.*?)</body>", dom, re.DOTALL)[1]))
    assert seen["title"] == f"Flood frequency: {NAME}"
    assert len(seen["images"]) == 2
    assert min(seen["images"]) > 0
    assert seen["overflow"] == 0
