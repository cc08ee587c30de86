"""Terminals, workbooks and figures show the same numbers, and keep names as text."""

import csv
import io
import re

import click
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydrofreq
from hydrofreq.cli import output
from hydrofreq.cli.output import Output
from hydrofreq.core.digits import digits_for, figure
from hydrofreq.methods.screening.view import ScreeningView
from hydrofreq.render import fonts, plain, terminal
from hydrofreq.render.document import Heading, InputTable

NAMES = ["[bold red]x[/]", ":smile:", "=1+1", "{=SUM(1)}", "http://example.invalid/a"]


class Screen(io.StringIO):
    def isatty(self):
        return True


def on_a_terminal(blocks, width):
    screen = Screen()
    terminal.show(blocks, screen, width)
    return screen.getvalue()


@given(st.integers(20, 110), st.lists(st.floats(1, 1e7), min_size=1, max_size=12))
def test_no_width_cuts_a_number(width, numbers):
    cells = [f"{number:.2f}" for number in numbers]
    columns = ["Name", *(f"Column number {i}" for i in range(len(cells)))]
    table = InputTable(columns, [["a rather long name", *cells]], "l" + "r" * len(cells), marked=0)
    for text in (click.unstyle(on_a_terminal([table], width)), plain.to_text([table], width)):
        assert re.findall(r"\d+\.\d\d", text) == cells
        assert width < 40 or max(map(len, text.splitlines())) <= width


def test_rich_highlights_the_answer_and_reads_no_markup(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    table = InputTable(["Station", "Flood"], [[name, "1"] for name in NAMES], "lr", headline=1)
    shown = on_a_terminal([Heading(NAMES[0]), table], 80)
    assert all(name in click.unstyle(shown) for name in NAMES)
    assert "─" in shown
    assert [":smile:" in line for line in shown.splitlines() if "32m" in line] == [True]


def test_a_pipe_gets_plain_text(run, data):
    result = run("fit", data / "mezcala.csv")
    assert not re.search("[\x1b─]", result.stdout + result.stderr)


def test_digits_follow_the_spread():
    levels = [1523.57, 1524.11, 1524.64]
    assert [figure(one, digits_for(levels)) for one in levels] == ["1523.57", "1524.11", "1524.64"]
    assert digits_for([1986.2, 6601.7]) == digits_for([5.0]) == digits_for([]) == 4


def stations_named(names, data, tmp_path):
    rows = (data / "mezcala.csv").read_text().splitlines()[1:]
    path = tmp_path / "named.csv"
    lines = "".join(f'"{name}",{row}\n' for name in names for row in rows)
    path.write_text("station,year,peak\n" + lines, encoding="utf-8")
    return path


def test_a_workbook_has_numbers_as_numbers_and_names_as_text(run, data, tmp_path):
    arguments = ("region", stations_named(NAMES, data, tmp_path), "-T", 100, "--dist", "gumbel")
    for name in ("a.xlsx", "b.xlsx"):
        assert run(*arguments, "-o", tmp_path / name).exit_code == 0
    assert (tmp_path / "a.xlsx").read_bytes() == (tmp_path / "b.xlsx").read_bytes()
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["Design values", "All results", "Warnings", "About"]
    names = book["Design values"]["A"][1:]
    assert [(one.value, one.data_type, one.hyperlink) for one in names] == [
        (name, "s", None) for name in NAMES
    ]
    header, *rows = book["All results"].values
    in_csv = csv.DictReader(io.StringIO(run(*arguments, "--format", "csv").stdout))
    estimates = [row[header.index("estimate")] for row in rows]
    assert estimates == pytest.approx([float(row["estimate"]) for row in in_csv], rel=1e-14)


def test_a_script_that_no_font_has_is_warned_of(run, data, tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_family_with", lambda letter: None)
    file = stations_named(["宜昌"], data, tmp_path)
    result = run("fit", file, "--plot", tmp_path / "plot.png")
    assert "No installed font has the characters 宜昌" in result.stderr
    assert "missing-font" in fonts.WARNING_CODES


def test_an_installed_font_stands_in():
    from matplotlib.figure import Figure

    if (family := fonts._family_with("昌")) is None:
        pytest.skip("no Chinese font is installed")
    page = Figure()
    title = page.suptitle("宜昌")
    assert fonts.use_fallback_fonts(page) == []
    assert title.get_fontfamily()[-1] == family


def test_a_plot_with_nothing_to_draw_is_warned_of(tmp_path, capsys):
    class Blank(ScreeningView):
        def can_draw(self):
            return False

    Output(plot=tmp_path / "plot.png").deliver(Blank(hydrofreq.check([3, 1, 4, 15, 9, 2, 6])))
    assert "nothing to draw" in capsys.readouterr().err
    assert "no-plot" in output.WARNING_CODES
    assert not list(tmp_path.iterdir())
