"""Options that several commands share. Each has one spelling and one meaning."""

from __future__ import annotations

import functools
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import click

from hydrofreq.core import defaults

Callback = Callable[..., Any]
Decorator = Callable[[Callback], Callback]

_SECTIONS: dict[click.Parameter, str] = {}


class Command(click.Command):
    """A command whose help lists its own options first, then the shared ones by section."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta[__name__] = list(args)
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (entry := parameter.get_help_record(ctx)):
                sections.setdefault(_SECTIONS.get(parameter, "Options"), []).append(entry)
        for title, entries in sections.items():
            with formatter.section(title):
                formatter.write_dl(entries, col_max=26)


def typed_words() -> list[str]:
    """The running command's arguments and options, as they were typed."""
    return click.get_current_context().meta[__name__]


def listing(opening: str, names: Iterable[str]) -> str:
    """Help that lists names. It is wrapped here, since Click would break them at their hyphens."""
    return "\b\n" + textwrap.fill(f"{opening} {', '.join(names)}.", 48, break_on_hyphens=False)


def gathered(
    name: str, build: Callback, options: Sequence[Decorator], section: str | None = None
) -> Decorator:
    """Add `options` to a command, which gets `build(**their values)` as its argument `name`."""

    def decorate(command: Callback) -> Callback:
        @functools.wraps(command)
        def gather(**values: Any) -> Any:
            built = build(**{key: values.pop(key) for key in keys})
            return command(**values, **{name: built})

        for option in reversed(options):
            option(gather)
        added = vars(gather)["__click_params__"][-len(options) :]
        keys = [parameter.name for parameter in added]
        if section:
            _SECTIONS.update(dict.fromkeys(added, section))
        return gather

    return decorate


class Numbers(click.ParamType):
    """Numbers separated by commas."""

    name = "numbers"

    def __init__(self, kind: type = float) -> None:
        self.kind = kind

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not isinstance(value, str):
            return value
        try:
            return tuple(self.kind(word) for word in value.split(","))
        except ValueError:
            what = "whole numbers" if self.kind is int else "numbers"
            self.fail(f"{value!r} is not a list of {what} with commas between, such as 10,50,100")


def _joined(ctx: click.Context, param: click.Parameter, lists: Any) -> tuple[float, ...]:
    return tuple(number for numbers in lists for number in numbers)


station_option = click.option(
    "--station",
    "stations",
    metavar="NAME",
    multiple=True,
    help="Pick a station from a file of several; case and accents are ignored.",
)


def periods_option(default: Sequence[float] = defaults.RETURN_PERIODS) -> Decorator:
    return click.option(
        "-T",
        "--return-periods",
        type=Numbers(),
        metavar="YEARS,...",
        multiple=True,
        default=[tuple(default)],
        callback=_joined,
        help=f"Return periods.  [default: {','.join(f'{period:g}' for period in default)}]",
    )


level_option = click.option(
    "--level",
    type=float,
    metavar="SHARE",
    default=defaults.LEVEL,
    show_default=True,
    help="Two-sided confidence level.",
)

interval_option = click.option(
    "--interval",
    type=click.Choice(defaults.INTERVAL_KINDS),
    metavar="KIND",
    default="auto",
    help="Kind of limits: pivotal, profile, asymptotic, bootstrap, none, or auto for the "
    "best-calibrated that the fit has.  [default: auto]",
)

select_option = click.option(
    "--select",
    type=click.Choice(defaults.SELECTION_RULES),
    default="se",
    help="Select by standard error of fit, AICc or Anderson-Darling.  [default: se]",
)

all_limits_option = click.option(
    "--all-limits", is_flag=True, help="Give limits for every fit, not only the selected one."
)

minima_option = click.option("--minima", is_flag=True, help="Take low flows: the annual minima.")

seed_option = click.option(
    "--seed",
    type=click.IntRange(min=0),
    metavar="N",
    default=defaults.SEED,
    help=f"Seed for all simulation.  [default: {defaults.SEED}]",
)

plotting_position_option = click.option(
    "--plotting-position",
    type=click.Choice(list(defaults.PLOTTING_POSITIONS)),
    metavar="NAME",
    default="weibull",
    help=f"One of {', '.join(defaults.PLOTTING_POSITIONS)}.  [default: weibull]",
)

flow_option = click.option(
    "--flow",
    "flows",
    type=Numbers(),
    metavar="Q,...",
    multiple=True,
    callback=_joined,
    help="Give the return period of these flows.",
)
