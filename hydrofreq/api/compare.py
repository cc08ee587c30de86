"""Comparing two runs."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike, fspath
from typing import Any

from hydrofreq.api.keywords import Path, documented
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.options import settings_from
from hydrofreq.methods.compare.analysis import compare_runs
from hydrofreq.methods.compare.reader import Run, read_run, run_from, run_from_json
from hydrofreq.methods.compare.result import Comparison
from hydrofreq.methods.compare.settings import CompareSettings
from hydrofreq.methods.result import Result
from hydrofreq.presentation.view import view_of
from hydrofreq.render.data import json_pieces


@documented(CompareSettings)
def compare(
    old: Path | Mapping[str, Any] | Result,
    new: Path | Mapping[str, Any] | Result,
    *,
    tolerance: float | str = CompareSettings.tolerance,
) -> Comparison:
    """Show which design values moved between two runs, by how much, and why.

    Each run is a result, the JSON file of a command from any release, or that file parsed.

    >>> import hydrofreq as hf
    >>> record = hf.read("data/mezcala.csv")
    >>> earlier = hf.Record(record.station, record.values[:-3], record.years[:-3])
    >>> result = hf.compare(hf.fit(earlier, dist="gumbel"), hf.fit(record, dist="gumbel"))
    >>> result.stations[0].causes[0].code
    'years-added'
    """
    settings = settings_from(CompareSettings, locals())
    return compare_runs(_run(old, "old"), _run(new, "new"), settings)


def _run(given: object, name: str) -> Run:
    if isinstance(given, str | PathLike):
        return read_run(fspath(given))
    if isinstance(given, Result):
        view = view_of(given)
        text = "".join(json_pieces(view.command, view.settings(), view.payload()))
        return run_from_json(text, name)
    if isinstance(given, Mapping) and "schema" not in given:
        raise InputError(
            say(
                "`{name}` is not a command's whole JSON; give the result itself, and not its "
                "`to_dict()`",
                name=name,
            )
        )
    return run_from(dict(given) if isinstance(given, Mapping) else given, name)
