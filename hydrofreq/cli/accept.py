"""--strict, and --accept for the warnings that have been reviewed."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

import click

from hydrofreq.cli.messages import tell
from hydrofreq.cli.options import Callback
from hydrofreq.core.messages import Notice, accepting, joined, say
from hydrofreq.core.options import check_choice
from hydrofreq.presentation.causes import said_once

DONE_WITH_FAULTS = 3


def warning_codes() -> dict[str, dict[str, str]]:
    """Each module's `WARNING_CODES`, by its name. The other modules are not loaded."""
    package = Path(__file__).parent.parent
    names = (
        ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")
        for path in sorted(package.rglob("*.py"))
        if b"\nWARNING_CODES" in path.read_bytes()
    )
    return {name: import_module(name).WARNING_CODES for name in names}


def _accept(ctx: click.Context, param: click.Parameter, given: Sequence[str]) -> None:
    if given and not ctx.resilient_parsing:
        known = sorted({code for codes in warning_codes().values() for code in codes})
        accepted = [code.strip() for codes in given for code in codes.split(",")]
        for code in accepted:
            check_choice(say("warning"), code, known)
        ctx.obj.enter_context(accepting(accepted))


def strict_option(command: Callback) -> Callback:
    """The command gets `strict`. A `Notice` knows whether it has been accepted."""
    accept = click.option(
        "--accept",
        metavar="CODE",
        multiple=True,
        expose_value=False,
        callback=_accept,
        help="A warning that has been reviewed: still listed, but --strict passes it; repeatable.",
    )
    strict = click.option("--strict", is_flag=True, help="Exit with status 3 on any warning.")
    return strict(accept(command))


def conclude(warnings: Sequence[Notice], failures: Sequence[str], strict: bool) -> None:
    """Give the warnings and failures, and set the exit status."""
    if strict:
        # Each is accepted by its own code, so none is joined to another.
        lines = [joined([f"[{one.code}]", one.shown], " ") for one in dict.fromkeys(warnings)]
    else:
        lines = [one.shown for one in said_once(warnings)]
    for line in lines:
        tell("warning", line)
    for reason in failures:
        tell("error", reason)
    unreviewed = dict.fromkeys(notice.code for notice in warnings if not notice.accepted)
    if strict and unreviewed:
        advice = say(
            "[[--strict]] fails on {codes}. Once a warning has been reviewed, "
            "[[--accept CODE]] passes it.",
            codes=joined(unreviewed),
        )
        tell("note", advice)
    if failures or (strict and unreviewed):
        raise click.exceptions.Exit(DONE_WITH_FAULTS)
