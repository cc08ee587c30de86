import io

import click
import pytest

from hydrofreq.render import plain, terminal
from hydrofreq.render.document import Facts, InputTable, Verbatim


def test_numbers_line_up_on_the_right_on_a_terminal():
    screen = io.StringIO()
    terminal.show([InputTable(["Name", "Flood"], [["a", "5"], ["b", "1500"]], "lr")], screen, 80)
    *_, first, second = map(str.rstrip, click.unstyle(screen.getvalue()).splitlines())
    assert (first, second) == ("a         5", "b      1500")


def test_options_to_paste_stay_on_one_line():
    options = "--header-row 3 " * 8 + "--across years"
    assert plain.to_text([Facts([("As", Verbatim(options))])]) == f"As  {options}\n"


@pytest.mark.parametrize("width", range(34, 70, 3))
def test_a_narrow_screen_keeps_limits_with_their_estimate(width):
    columns = ["Period", "Chance", "Peaks", "Lower", "Upper", "Maxima", "Lower", "Upper"]
    table = InputTable(columns, [["123456"] * 8], "r" * 8, limits={3, 4, 6, 7})
    panels = [list(panel)[1:] for panel in plain.panels(table, width)]
    assert [column for panel in panels for column in panel] == list(range(1, 8))
    assert all(columns[panel[0]] not in ("Lower", "Upper") for panel in panels)
