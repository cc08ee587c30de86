"""The command line and Python offer the same options, and every result can do the same things."""

import doctest
import inspect
import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import click
import matplotlib
import pytest

import hydrofreq
from hydrofreq.api.keywords import ReadingKeywords
from hydrofreq.cli import COMMANDS, cli
from hydrofreq.core.messages import function_of, keyword_of
from hydrofreq.core.options import options_of
from hydrofreq.readers import ReadOptions

matplotlib.use("Agg")

ROOT = Path(__file__).parent.parent
FUNCTIONS = [name for name in hydrofreq.__all__ if inspect.isfunction(getattr(hydrofreq, name))]
# In Python these are methods of the result.
OF_OUTPUT = {"--format", "--output", "--plot", "--strict", "--lang", "--accept", "--help"}
OF_OUTPUT |= {"--title", "--author", "--project", "--date"}
# Data that the shell gives as a file, and spellings that 1.0.0 accepted.
ONLY_IN_PYTHON = {"years", "lmoments", "distributions", "methods", "threshold", "lang"}


def keywords(function):
    parameters = inspect.signature(function).parameters
    assert not any(one.kind in (one.VAR_KEYWORD, one.VAR_POSITIONAL) for one in parameters.values())
    return parameters


@pytest.mark.parametrize("name", sorted(COMMANDS.keys() - {"example"}))
def test_the_shell_and_python_offer_the_same_options(name):
    options = [one for one in cli.get_command(None, name).params if isinstance(one, click.Option)]
    flags = {next((f for f in one.opts if f[1] == "-"), "--help"): one for one in options}
    in_shell = {keyword_of(flag) for flag in flags.keys() - OF_OUTPUT if not flags[flag].hidden}
    in_python = keywords(getattr(hydrofreq, function_of(name)))
    assert sorted(in_shell - in_python.keys()) == []
    named = {key for key, one in in_python.items() if one.kind is one.KEYWORD_ONLY}
    assert sorted(named - ONLY_IN_PYTHON - set(map(keyword_of, flags))) == []


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    for folder in ("data", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_is_typed_and_its_example_runs(name, checkout):
    function = getattr(hydrofreq, name)
    for keyword, parameter in inspect.signature(function).parameters.items():
        assert parameter.annotation is not parameter.empty
        assert parameter.kind is not parameter.KEYWORD_ONLY or keyword in function.__doc__
    example = doctest.DocTestParser().get_doctest(function.__doc__, {}, name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert (outcome.attempted > 0, outcome.failed) == (True, 0)


def test_a_mistyped_keyword_is_named():
    with pytest.raises(TypeError, match=r"fit\(\) got an unexpected keyword argument 'distr'"):
        hydrofreq.fit([1, 2, 3, 4, 5, 7], distr="gev")


def test_the_reading_keywords_are_the_reading_options():
    options = {one.keyword for one in options_of(ReadOptions).values()}
    assert ReadingKeywords.__annotations__.keys() == options


def test_a_reading_keyword_that_a_function_has_no_use_for_is_refused():
    with pytest.raises(TypeError, match="unexpected keyword argument 'season'"):
        hydrofreq.fit_pot("examples/daily.csv", season="7-9")


def test_type_checkers_see_every_public_name():
    stub = (ROOT / "hydrofreq" / "__init__.pyi").read_text(encoding="utf-8")
    assert [name for name in hydrofreq.__all__ if f"{name} as {name}" not in stub] == []


def sinaloa(name):
    return hydrofreq.read("data/sinaloa.csv", station=name)


RESULTS = {
    "fit": lambda: hydrofreq.fit("data/mezcala.csv"),
    "durations": lambda: hydrofreq.fit("examples/daily.csv", duration=["1d", "7d"]),
    "check": lambda: hydrofreq.check("data/mezcala.csv"),
    "region": lambda: hydrofreq.fit_region("data/sinaloa.csv", station=["Urique", "Chinipas"]),
    "pair": lambda: hydrofreq.fit_pair(sinaloa("Urique"), sinaloa("Chinipas")),
    "pool": lambda: hydrofreq.pool("data/sinaloa.csv", simulations=100),
    "b17c": lambda: hydrofreq.fit_b17c("examples/historical.csv"),
    "pot": lambda: hydrofreq.fit_pot("examples/daily.csv"),
    "counts": lambda: hydrofreq.fit_counts({0: 9, 1: 14, 2: 8, 3: 4}, dist="poisson"),
    "trend": lambda: hydrofreq.fit_trend(sinaloa("Zopilote")),
    "idf": lambda: hydrofreq.fit_idf("examples/rain_maxima.csv"),
    "simulate": lambda: hydrofreq.simulate("gumbel", dist="gumbel", samples=100),
}


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_shows_itself(name, checkout):
    from matplotlib import pyplot

    result = RESULTS[name]()
    assert getattr(hydrofreq, type(result).__name__) is type(result)
    assert all(isinstance(one, hydrofreq.Notice) for one in result.warnings)
    printed = str(result)
    assert "-----" in printed
    assert "--format" not in printed
    assert "<table>" in result._repr_html_()
    assert 0 < len(result.design_frame()) <= len(result.to_frame())
    assert str(pickle.loads(pickle.dumps(result))) == printed
    json.dumps(result.to_dict(), allow_nan=False)

    figure, axes = pyplot.subplots()
    assert result.plot(axes) is figure
    assert axes.has_data()
    pyplot.close("all")
    result.report("report.html", title="Un informe", lang="es")
    page = Path("report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("<h1>Un informe</h1>", "Tabla 1.", "Figura 1."))


def test_importing_the_package_loads_nothing_heavy():
    script = "import sys, hydrofreq; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
