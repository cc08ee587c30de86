"""A result as the sheets of a workbook."""

from collections.abc import Iterable, Sequence
from typing import Any

from hydrofreq import __version__
from hydrofreq.core.messages import Notice, say
from hydrofreq.presentation.view import View
from hydrofreq.render.workbook import to_workbook


def workbook_of(
    view: View[Any],
    warnings: Sequence[Notice],
    facts: Iterable[tuple[str, str]] = (),
    others: Sequence[View[Any]] = (),
) -> bytes:
    """The answer, every result as in CSV, the warnings, and how the result was made."""
    about = [
        *facts,
        (say("Program"), f"hydrofreq {__version__}"),
        (say("Analysis"), view.command),
        *view.settings().items(),
    ]
    problems = [notice.to_dict() for notice in warnings]
    reasons = filter(None, [*view.failures(), view.error()])
    problems += [{"code": "failed", "message": reason} for reason in reasons]
    return to_workbook(
        [
            (say("Design values"), view.design_rows() or ()),
            (say("All results"), view.rows()),
            *((other.command, other.rows()) for other in others),
            (say("Warnings"), problems),
            (say("About"), ({"name": name, "value": value} for name, value in about)),
        ]
    )
