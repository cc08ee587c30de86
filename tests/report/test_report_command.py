import hashlib
import html
import json
import os
import re
import shutil
import subprocess
import time

import docx
import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq.core.messages import say, without_advice
from hydrofreq.core.record import Record
from hydrofreq.methods.series.tables import value_table
from hydrofreq.render.bibliography import works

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


def words(page):
    """What a reader sees."""
    page = re.sub("</?span[^>]*>", "", page)
    return " ".join(html.unescape(re.sub(r"(?s)<style.*?</style>|<[^>]*>", " ", page)).split())


def headline_of(station):
    (fit,) = (fit for fit in station["fits"] if fit["interval"])
    return next(flood for flood in fit["design_floods"] if flood["return_period"] == 100)


def test_a_station_report_leads_with_the_answer_of_fit(report, run_json, data):
    file = data / "mezcala.csv"
    page = report(file, "--seed", 7)
    assert sections(page) == [
        "1. Result",
        "2. Evidence",
        "3. Tests of the record",
        "Appendix A. Data",
        "Appendix B. Methods",
        "Appendix C. Provenance",
    ]
    flood = headline_of(run_json("fit", file, "--seed", 7)["stations"][0])
    assert f"is {flood['estimate']:.0f} m³/s, with 90% limits of {flood['lower']:.0f}" in words(
        page
    )
    assert page.index("<img") < page.index("What is doubtful") < page.rindex("2. Evidence")
    assert hashlib.sha256(file.read_bytes()).hexdigest() in page
    assert "--seed 7" in page
    assert {address[:1] for address in re.findall(r'(?:src|href)="(?!data:)([^"]*)', page)} == {"#"}


def test_it_speaks_to_a_client(report, data):
    block = {"title": "Balsas bridge", "author": "A firm", "project": "Road 95", "date": "May 2026"}
    page = report(data / "mezcala.csv", *(f"--{name}={text}" for name, text in block.items()))
    assert all(text in page.partition("</header>")[0] for text in block.values())
    assert not re.search(r"m3/s|\blmom\b|\bpe3\b|~\d", words(page))
    for kind, tag in (("Table", "<table"), ("Figure", "<figure")):
        numbers = re.findall(rf"caption>{kind} (\d+)\. ", page)
        assert numbers == [str(i + 1) for i in range(page.count(tag))]


@pytest.mark.parametrize("suffix", ["html", "md", "docx", "xlsx"])
def test_the_same_input_gives_the_same_bytes(run, data, tmp_path, suffix, monkeypatch):
    first, second = tmp_path / f"a.{suffix}", tmp_path / f"b.{suffix}"
    assert run("report", data / "mezcala.csv", "-o", first).exit_code == 0
    tomorrow = time.time() + 86400
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    assert run("report", data / "mezcala.csv", "--jobs=2", "-o", second).exit_code == 0
    assert first.read_bytes() == second.read_bytes()
    if suffix == "md":
        figures = re.findall(r"\]\((figures/.*?)\)", first.read_text(encoding="utf-8"))
        assert figures
        assert all((tmp_path / figure).is_file() for figure in figures)


def test_names_show_as_text(report, oddly_named):
    page = report(oddly_named)
    assert "<script" not in page
    assert NAME in html.unescape(page)
    assert r"&lt;script&gt;alert(1)&lt;/script&gt; \*\*bold\*\* \$\\frac" in report(
        oddly_named, name="r.md"
    )


def test_word_has_real_styles_and_tables(run, run_json, oddly_named, tmp_path):
    assert run("report", oddly_named, "-o", tmp_path / "r.docx", "--title", NAME).exit_code == 0
    word = docx.Document(tmp_path / "r.docx")
    styled = {paragraph.style.name: paragraph.text for paragraph in reversed(word.paragraphs)}
    assert (styled["Title"], styled["Heading 1"]) == (NAME, "1. Result")
    assert NAME in styled["Answer"]
    assert {"Caption", "Warning"} < styled.keys()
    design = next(table for table in word.tables if table.style.name == "Report Table")
    flood = headline_of(run_json("fit", oddly_named)["stations"][0])
    assert [cell.text for cell in design.rows[6].cells[:3]] == [
        "100",
        "1%",
        f"{flood['estimate']:.0f}",
    ]
    assert len(word.inline_shapes) == 2


def test_word_gets_its_elements_in_the_order_of_the_schema(run, data, tmp_path):
    """ISO/IEC 29500-1. Word refuses a file that LibreOffice would open."""
    orders = {
        "pPr": ["pStyle", "keepNext", "pageBreakBefore", "numPr", "pBdr", "shd", "spacing", "jc"],
        "tcPr": ["tcW", "tcBorders", "shd", "vAlign"],
        "tblPr": ["tblStyle", "tblW", "tblBorders", "tblLayout", "tblCellMar", "tblLook"],
        "style": ["name", "basedOn", "pPr", "rPr", "tblPr", "tblStylePr"],
    }
    periods = ",".join(map(str, range(10, 130, 10)))
    rain = (data.parent / "examples" / "rain_maxima.csv", "-T", periods)
    seen = set()
    for arguments in (rain, [data / "mezcala.csv"]):
        assert run("report", *arguments, "-o", tmp_path / "r.docx").exit_code == 0
        word = docx.Document(tmp_path / "r.docx")
        for element in (*word.element.iter(), *word.styles.element.iter()):
            order = orders.get(element.tag.rpartition("}")[2], [])
            names = [name for one in element if (name := one.tag.rpartition("}")[2]) in order]
            assert names == sorted(names, key=order.index)
        seen |= {element.tag.rpartition("}")[2] for element in word.element.iter()}
    assert {"tblCellMar", "tcBorders", "shd"} <= seen


def test_each_of_two_stations_has_one_answer_from_the_chosen_distribution(report, run_json, data):
    file = data.parent / "tests" / "region" / "faults" / "unrelated.csv"
    text = words(report(file, "--dist", "lp3"))
    assert text.count("100-year flood at Long is") == 1
    flood = headline_of(run_json("fit", file, "--station", "Long", "--dist", "lp3")["stations"][0])
    assert flood["estimate"] == pytest.approx(1115, abs=0.5)
    assert "100-year flood at Long is 1115" in text
    assert "1288" not in text


def test_a_pair_leads_only_when_asked(report, run, data, tmp_path):
    two = (data / "sinaloa.csv", "--station", "Urique", "--station", "Chinipas")
    assert sections(report(*two))[0] == "1. Summary"
    page = report(*two, "--joint")
    assert "Urique" in sections(page)[0]
    assert "confluence" in page
    assert run("report", data / "sinaloa.csv", "--pair", "-o", tmp_path / "no.md").exit_code == 2


def test_two_stations_without_common_years_are_a_region(data, tmp_path):
    files = [data / "mezcala.csv", data / "tennessee.csv"]
    assert "not-a-pair" in {one.code for one in hydrofreq.write_report(files, tmp_path / "r.xlsx")}


def test_the_record_decides_what_is_added(report, run, data, tmp_path):
    examples = data.parent / "examples"
    assert any("threshold" in title for title in sections(report(examples / "daily.csv")))
    assert (
        "intensit" in words(report(examples / "rain_maxima.csv")).partition("Evidence")[0].lower()
    )
    usual = len(sections(report(data / "mezcala.csv")))
    assert len(sections(report(data / "mezcala.csv", "--trend"))) == usual + 1
    assert "7Q10" in report(examples / "daily.csv", "--minima", "--duration", "1d,7d", "-T", 10)
    for idle in (["--rate", 2], ["--idf", "--life", 5], ["--b17c", "--trend"]):
        assert run("report", data / "mezcala.csv", *idle, "-o", tmp_path / "no.md").exit_code == 2


def test_an_added_analysis_that_fails_is_owned_up_to(tmp_path):
    rising = pd.Series(np.arange(12.0) ** 1.5 + 10, range(2000, 2012))
    assert "section-left-out" in {
        one.code for one in hydrofreq.write_report(rising, tmp_path / "r.xlsx")
    }


def test_bulletin_17c(report, run, data, tmp_path):
    psf = data.parent / "examples" / "peakfq.psf"
    page = report(psf, "--station", "99000100")
    assert all(text in page for text in ("Bulletin 17C", "not USGS software", "peakfq.txt"))
    assert run("report", psf, "--dist", "gev", "-o", tmp_path / "no.html").exit_code == 2


def test_a_study_gives_each_station_once(report, data, tmp_path):
    examples = data.parent / "examples"
    psf = shutil.copy(examples / "peakfq.psf", tmp_path)
    text = words(report(psf, "--data", examples / "peakfq.txt"))
    assert text.count("100-year flood at 99000100") == 1
    assert "Each station's curve" in text


@pytest.mark.parametrize(
    ("said", "kept"),
    [
        ("Left out: 1988. A lower [[--min-coverage]] keeps such years.", "Left out: 1988."),
        ("It rises. Fits assume not; see [[hydrofreq check]].", "It rises. Fits assume not."),
        (
            "Too few. Give [[--rate 2.5]]: it helps. Or is it mistyped?",
            "Too few. Or is it mistyped?",
        ),
        (
            "Some are negative. Read as zero, or try [[--dist lp3]].",
            "Some are negative. Read as zero.",
        ),
        ("1 left out (see [[hydrofreq series]])", "1 left out"),
        ("At St. Mary--Upper: p = 0.2; no trend.", "At St. Mary--Upper: p = 0.2; no trend."),
        ("[[--min-coverage]] has no effect.", "`min_coverage` has no effect."),
        ("It fails; {advice}. At {name}.", "It fails. At A. Weir `x` --b."),
    ],
)
def test_a_client_gets_the_finding_without_the_advice(said, kept):
    message = say(said, advice=say("try [[--seed 1]]"), name="A. Weir `x` --b")
    assert without_advice(message) == kept


def test_advice_stays_on_the_terminal(run, data, tmp_path):
    path = tmp_path / "r.html"
    result = run("report", data.parent / "examples" / "urbanising.csv", "-o", path)
    assert "hydrofreq trend" in " ".join(result.stderr.split())
    body = words(path.read_text(encoding="utf-8")).rpartition("Provenance")[0]
    assert "The values rise with time" in body
    assert not re.search(r"`|--[a-z]", body)


def test_page_one_owns_up_to_a_second_estimate(report, data):
    file = data.parent / "examples" / "urbanising.csv"
    page = report(file)
    changing = next(one for one in hydrofreq.fit_trend(file).design_floods if one[0] == 100)
    assert f"in 2024 is {changing.estimate:.1f} m³/s (chapter 4)" in words(
        page.partition("<table")[0]
    )
    assert sections(page)[3] == "4. Change with time"


def test_hourly_rain_has_its_duration_and_its_bias_on_page_one(tmp_path):
    hours = pd.date_range("2000-01-01", "2011-12-31 23:00", freq="h")
    draws = np.random.default_rng(1).exponential(2, (2, len(hours)))
    rain = pd.Series(draws[0] * (draws[1] > 6), hours).round(1)
    hydrofreq.write_report(rain, tmp_path / "r.md", quantity="rain", unit="mm")
    first = (tmp_path / "r.md").read_text(encoding="utf-8").partition("2. Evidence")[0]
    assert "rainfall over 1 hour" in first
    assert "The gauge was read every 1 h" in first


def test_low_flows_by_duration_are_not_called_maxima(data, tmp_path):
    daily = data.parent / "examples" / "daily.csv"
    notices = hydrofreq.write_report(daily, tmp_path / "r.xlsx", minima=True, duration=["1d", "7d"])
    assert "minima-as-maxima" not in {notice.code for notice in notices}


@pytest.mark.parametrize("count", [1, 3, 15, 58, 117])
def test_the_data_appendix_keeps_every_value_in_order(count):
    record = Record("s", np.arange(count) + 10.5, np.arange(count) + 1900)
    (table,) = value_table(record).blocks(in_report=True)
    groups = range(0, len(table.columns), 3)
    read = [tuple(row[i : i + 2]) for i in groups for row in table.rows if row[i]]
    assert read == [(str(1900 + i), str(10.5 + i)) for i in range(count)]


def test_python_writes_the_same_report(report, data, tmp_path):
    hydrofreq.fit(data / "mezcala.csv").report(tmp_path / "python.html")
    from_python = (tmp_path / "python.html").read_text(encoding="utf-8")
    tables = [
        re.findall(r"<td.*?</td>", page) for page in (from_python, report(data / "mezcala.csv"))
    ]
    assert tables[0] == tables[1]


def test_every_cited_work_is_in_the_bibliography(data):
    package = data.parent / "hydrofreq" / "methods"
    source = "".join(path.read_text(encoding="utf-8") for path in package.rglob("section.py"))
    assert set(re.findall(r'"([a-z]+(?:19|20)\d\d)"', source)) <= works().keys()


@pytest.fixture
def large_region(data, tmp_path):
    rows = (data / "mezcala.csv").read_text().splitlines()[1:]
    lines = [f"s{i},{row}\n" for i in range(12) for row in rows] + ["lone,2000,5\n"]
    path = tmp_path / "region.csv"
    path.write_text("station,year,peak\n" + "".join(lines))
    return path


def test_a_large_region_has_an_index_and_lists_its_failures(report, large_region):
    page = report(large_region, status=3)
    targets = re.findall(r'href="#(station-\d+)"', page)
    assert len(set(targets)) == 12
    assert all(f'id="{target}"' in page for target in targets)
    assert page.count("<img") == 13
    assert "3. Design values" in sections(page)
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
    report(oddly_named, "--title", NAME)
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
    assert seen["title"] == NAME
    assert len(seen["images"]) == 2
    assert min(seen["images"]) > 0
    assert seen["overflow"] == 0


def test_the_first_page_has_no_command_and_labels_the_given_flows(report, data):
    text = report(data / "mezcala.csv", "--unit", "m3/s", "--flow", 3000, name="report.md")
    doubts, further = text.split("What is doubtful")[1].split("### Further results")
    assert "short record" in doubts
    assert "hydrofreq" not in doubts
    assert "| Flow (m³/s) |" in further
    assert "| Lower limit (years) | Upper limit (years) |" in further
