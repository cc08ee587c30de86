"""The options that override what the reader infers, shared by every command that reads a file."""

from collections.abc import Collection

from hydrofreq.cli.options import Decorator, settings_options
from hydrofreq.readers.options import ReadOptions


def reading_options_without(omit: Collection[str]) -> Decorator:
    """Give a command `reading: ReadOptions`, less the fields that it has no use for."""
    if set(omit) == {"durations"}:  # `idf` still declares --values for itself
        omit = {*omit, "values"}
    return settings_options(
        "reading", ReadOptions, "Reading the file (all inferred unless given)", omit
    )


reading_options = reading_options_without(())
