"""The options that override what the reader infers, shared by every command that reads a file."""

from __future__ import annotations

from typing import Any

import click

from hydrofreq.cli.options import gathered
from hydrofreq.readers.options import ReadOptions

_OPTIONS: dict[str, dict[str, Any]] = {
    "value_column": {"metavar": "COLUMN", "help": "Column of values, by header or position."},
    "year_column": {"metavar": "COLUMN", "help": "Column of years or dates."},
    "station_column": {"metavar": "COLUMN", "help": "Column of station names."},
    "sheet": {"metavar": "NAME", "help": "Sheet of a workbook, by name or position."},
    "decimal": {"metavar": ".|,", "help": "Decimal mark."},
    "unit": {"metavar": "TEXT", "help": "Label for the values' unit. Converts nothing."},
    "encoding": {"metavar": "NAME", "help": "Text encoding, such as cp1250."},
    "date_order": {"metavar": "dmy|mdy", "help": "How to read 01/02/2003."},
    "year_start": {
        "metavar": "MONTH",
        "type": int,
        "help": "First month of the year, 1 to 12.  [default: the agency's own, else 1]",
    },
    "min_coverage": {
        "metavar": "SHARE",
        "type": float,
        "default": ReadOptions.min_coverage,
        "show_default": True,
        "help": "Share of a year that a daily or monthly series must cover.",
    },
    "keep_larger": {"is_flag": True, "help": "Where a year is repeated, keep its larger value."},
}


reading_options = gathered(
    "reading",
    ReadOptions,
    [click.option("--" + name.replace("_", "-"), **how) for name, how in _OPTIONS.items()],
    section="Reading the file (all inferred unless given)",
)
"""Adds the reader's options to a command, which receives them as `reading: ReadOptions`."""
