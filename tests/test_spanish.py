"""Each command, run in Spanish, shows no English and fits a terminal of 80 columns."""

import re
import shlex
from pathlib import Path

import pytest

from hydrofreq.cli import COMMANDS
from hydrofreq.core.language import catalogue, speaking
from hydrofreq.core.record import Omission
from hydrofreq.methods.series.tables import omission_table
from hydrofreq.render.bibliography import references, works

ROOT = Path(__file__).parent.parent
ENGLISH = re.compile(
    r"(?i)\b(the|and|of|to|is|are|was|in|for|with|by|from|not|or|than|it|each|years?|values?"
    r"|floods?|flows?|rain|peaks?|limits?|lower|upper|fits?|return|period|annual|design|record"
    r"|stations?|table|figure|warning|file|directory|none|january|june|october)\b"
)
# What stays English in any language: quoted headers, commands, flags, paths and codes.
TYPED = re.compile(r"'[^'\n]*'|`[^`]*`|hydrofreq \w+|\S*(?:\w[-_/.=]\w|--)\S*")
RUNS = {
    "fit": "examples/historical.csv --flow 5000 --life 50",
    "b17c": "examples/peakfq.psf --station 99000200",
    "pot": "examples/daily.csv",
    "series": "examples/daily.csv --season 6-10 --duration 3d",
    "check": "data/mezcala.csv",
    "trend": "examples/urbanising.csv -T 100 --life 50 --flow 300",
    "counts": "examples/flood_counts.csv",
    "pair": "data/sinaloa.csv --station Urique --station Chinipas --joint -T 100",
    "pool": "data/sinaloa.csv -T 100 --index-flood 850 --simulations 200",
    "idf": "examples/rain_maxima.csv -T 10,100 --storm 1h",
    "region": "data/sinaloa.csv -T 100 --neighbours",
    "grid": "examples/reaches.nc -T 100 -o {folder}/design.nc",
    "simulate": "data/mezcala.csv -T 100 --sizes 20 --samples 20 --dist gumbel",
    "network": "data/papaloapan.csv --sites examples/network_sites.csv --station Bridge -T 100",
    "flow-duration": "examples/daily.csv",
    "hydrograph": "examples/daily.csv -T 100",
    "compare": "examples/floods_2023.json examples/floods_2024.json --tolerance 90%",
}


def english_in(text):
    return ENGLISH.findall(TYPED.sub(" ", text))


@pytest.fixture
def spanish(run, monkeypatch, tmp_path):
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("COLUMNS", "80")
    return lambda line: run(
        *(word.format(folder=tmp_path) for word in shlex.split(line)), "--lang", "es"
    )


def test_every_command_is_tried():
    assert RUNS.keys() | {"example", "report"} == COMMANDS.keys()


def test_english_is_noticed_and_typed_words_are_not():
    assert english_in("15 values of gasto") == ["values", "of"]
    assert english_in("la columna 'year', --year-start 10, `hydrofreq fit`, short-record") == []


@pytest.mark.parametrize("command", RUNS)
def test_tables_warnings_and_plots_are_spanish(spanish, command, tmp_path):
    if command == "grid":
        pytest.importorskip("xarray")
    plot = "" if command in ("series", "compare") else "--plot {folder}/plot.svg"
    result = spanish(f"{command} {RUNS[command]} {plot}")
    assert result.exit_code == 0, result.stderr
    assert english_in(result.stdout + result.stderr) == []
    assert [line for line in result.stdout.splitlines() if len(line) > 80 and "/" not in line] == []
    if plot:
        # Letters are drawn as outlines, and each label is written beside them as a comment.
        drawing = (tmp_path / "plot.svg").read_text(encoding="utf-8")
        words = "\n".join(re.findall("<!-- (.*?) -->", drawing))
        assert re.search("[a-z]{4}", words)
        assert english_in(words) == []


def test_the_samples_are_announced_in_spanish(spanish):
    said = spanish("example {folder}").output
    assert "ejemplos" in said
    assert english_in(said) == []


@pytest.mark.parametrize("file", ["data/mezcala.csv", "examples/rain_maxima.csv"])
def test_reports_are_spanish_but_for_the_titles_of_works(spanish, file, tmp_path):
    assert spanish(f"report {file} -o {{folder}}/informe.md").exit_code == 0
    text = (tmp_path / "informe.md").read_text(encoding="utf-8")
    assert "Referencias" in text
    assert english_in(re.sub(r"(?m)\(\d{4}\)\. .*$|<a id.*|\]\(.*?\)", "", text)) == []


def test_authors_are_joined_in_the_readers_language():
    assert references(works()) == list(works().values())
    with speaking("es"):
        assert references(["hosking1997"])[0].startswith("Hosking, J. R. M. y Wallis, J. R. (1997)")
        assert references(["england2019"])[0].startswith("England, J. F. y otros (2019)")


@pytest.mark.parametrize(
    "line",
    [
        "fit absent.csv",
        "fit data/sinaloa.csv",
        "fit data/mezcala.csv/inside.csv",
        "fit data/mezcala.csv --level alto",
        "fit data/mezcala.csv --duration 3d",
        "fit data/mezcala.csv -o {folder}/absent/out.csv",
        "pot data/mezcala.csv",
    ],
)
def test_errors_are_spanish(spanish, line):
    result = spanish(line)
    assert result.exit_code in (1, 2)
    assert result.stderr.startswith("error: ")
    assert english_in(result.stderr) == []


def test_no_article_depends_on_the_gender_of_what_was_measured():
    """An event is "gasto máximo" in one record and "lluvia" in another."""
    article = re.compile(r"(?i)\b(el|la|los|las|una?|del|al) \{(event|quantity|design)\}")
    sentences = [form for forms in catalogue("es").forms.values() for form in forms]
    assert list(filter(article.search, sentences)) == []


def test_a_year_left_out_is_named_once_whatever_language_it_was_read_in():
    omitted = [Omission.of_year(1990, "x")]
    with speaking("es"):
        assert omission_table(omitted, 4).rows == [{"year": "1990", "value": "-", "reason": "x"}]
