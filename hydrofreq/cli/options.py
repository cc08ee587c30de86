"""From options as the settings classes declare them to Click's own, and their help."""

from __future__ import annotations

import functools
import shlex
import textwrap
from collections.abc import Callable, Collection, Sequence
from typing import Any

import click

from hydrofreq.core.errors import OptionError
from hydrofreq.core.language import speaking
from hydrofreq.core.messages import fill, in_shell, say
from hydrofreq.core.options import Option, options_of, settings_from, switch

Callback = Callable[..., Any]
Decorator = Callable[[Callback], Callback]

_SECTIONS: dict[click.Parameter, str] = {}
_ONLY_OF_FIT = ("--cause", "--second-population")
_BRIEF = f"{__name__}.brief"
# These change where a report goes and how soon, not what it says.
_NOT_RECORDED = ("-o", "--output", "--jobs", "--scheduler")


def _speak(ctx: click.Context, param: click.Parameter, language: str | None) -> None:
    if not ctx.resilient_parsing and ctx.obj:
        ctx.obj.enter_context(speaking(language))


_LANGUAGE = click.Option(
    ["--lang"],
    metavar="CODE",
    is_eager=True,
    expose_value=False,
    callback=_speak,
    help="Language of what people read: en or es.  [default: HYDROFREQ_LANG, else en]",
)
_SECTIONS[_LANGUAGE] = "Output"


class CommonOption(click.Option):
    """One of the dozen that most runs need, which -h lists. Give it to Click as `cls`."""


def _is_common(parameter: click.Parameter) -> bool:
    required = isinstance(parameter, click.Option) and parameter.required
    return required or isinstance(parameter, CommonOption)


def _show_brief_help(ctx: click.Context, param: click.Parameter, asked: bool) -> None:
    if asked and not ctx.resilient_parsing:
        ctx.meta[_BRIEF] = True
        click.echo(f"{ctx.get_help()}\n\nThese are the usual options; --help lists them all.")
        ctx.exit()


_BRIEF_HELP = click.Option(
    ["-h"],
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_brief_help,
    help="Show only the usual options.",
)


class Command(click.Command):
    """A command whose --help lists its own options first, then the shared ones by section."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.context_settings["help_option_names"] = ["--help"]
        self.params += [_LANGUAGE, _BRIEF_HELP]

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta[__name__] = list(args)
        try:
            rest = super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            if error.option_name not in _ONLY_OF_FIT:
                raise
            message = say(
                "only [[hydrofreq fit]] takes [[{flag}]]; with [[-o NAME.html]] it writes a report",
                flag=error.option_name,
            )
            raise OptionError(message) from None
        # The last of a repeated option wins, as is usual; but two seasons mean something in `fit`.
        seasons = sum(word.partition("=")[0] == "--season" for word in ctx.meta[__name__])
        takes_one = any("--season" in one.opts and not one.multiple for one in self.params)
        if seasons > 1 and takes_one:
            raise OptionError(
                say("this command takes one [[--season]]; [[hydrofreq fit]] combines several")
            )
        return rest

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        brief = ctx.meta.get(_BRIEF)
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for parameter in self.get_params(ctx):
            listed = _is_common(parameter) if brief else isinstance(parameter, click.Option)
            if listed and (entry := parameter.get_help_record(ctx)):
                title = "Options" if brief else _SECTIONS.get(parameter, "Options")
                sections.setdefault(title, []).append(entry)
        for title, entries in sections.items():
            with formatter.section(title):
                formatter.write_dl(entries, col_max=26)


def typed_words() -> list[str]:
    """The running command's arguments and options, as they were typed."""
    return click.get_current_context().meta[__name__]


def command_line() -> str:
    """The running command, as a report records it."""
    kept, rest = [], iter(typed_words())
    for word in rest:
        if word in _NOT_RECORDED:
            next(rest, None)
        elif word.partition("=")[0] not in _NOT_RECORDED and not word.startswith("-o"):
            kept.append(word)
    return shlex.join(["hydrofreq", str(click.get_current_context().info_name), *kept])


def option_group(
    name: str,
    build: Callback,
    options: Sequence[Decorator],
    section: str | None = None,
    groups: Sequence[str] = (),
) -> Decorator:
    """Add `options` to a command, which gets `build(**their values)` as its argument `name`.

    `build` is also given the `groups` of these names, which are added outside this one.
    """

    def decorate(command: Callback) -> Callback:
        @functools.wraps(command)
        def gather(**values: Any) -> Any:
            built = build(**{key: values.pop(key) for key in (*keys, *groups)})
            return command(**values, **{name: built})

        before = len(vars(gather).setdefault("__click_params__", []))
        for option in reversed(options):
            option(gather)
        added = vars(gather)["__click_params__"][before:]
        keys = [parameter.name for parameter in added if parameter.expose_value]
        if section:
            _SECTIONS.update(dict.fromkeys(added, section))
        return gather

    return decorate


def _help(option: Option) -> str:
    with in_shell():
        text = fill(option.help, {})
    if option.default not in (None, ()) and option.parse is not switch:
        shown = option.default if isinstance(option.default, tuple) else [option.default]
        words = (f"{one:g}" if isinstance(one, float) else str(one) for one in shown)
        text += f"  [default: {','.join(words)}]"
    # Wrapped here if it lists names, since Click would break them at their hyphens.
    return "\b\n" + textwrap.fill(text, 48, break_on_hyphens=False) if option.completions else text


def _click_option(option: Option) -> Decorator:
    names = sorted([option.flag, *option.aliases], key=lambda name: name.startswith("--"))
    kind = CommonOption if option.common else click.Option
    if option.parse is switch:
        return click.option(*names, option.keyword, cls=kind, is_flag=True, help=_help(option))
    offered = option.completions or option.choices
    return click.option(
        *names,
        option.keyword,
        cls=kind,
        metavar=option.metavar or ("|".join(option.choices) if option.choices else "TEXT"),
        multiple=option.many or option.commas,
        help=_help(option),
        shell_complete=lambda ctx, param, typed: [one for one in offered if one.startswith(typed)],
    )


def keyword_options(
    name: str, settings: type, section: str | None = None, omit: Collection[str] = ()
) -> Decorator:
    """Give a command the options of a settings class, less the fields in `omit`.

    It gets those that were given as a dict, `name`, by their keywords in Python.
    """
    options = (option for field, option in options_of(settings).items() if field not in omit)
    return option_group(
        name, _given, [_click_option(form) for one in options for form in one.forms], section
    )


def _given(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value not in (None, (), False)}


def settings_options(
    name: str, settings: type, section: str | None = None, omit: Collection[str] = ()
) -> Decorator:
    """Like `keyword_options`, but the command gets the settings themselves."""

    def decorate(command: Callback) -> Callback:
        @functools.wraps(command)
        def settle(**values: Any) -> Any:
            return command(**values | {name: settings_from(settings, values[name])})

        return keyword_options(name, settings, section, omit)(settle)

    return decorate


INPUT = click.Path(allow_dash=True, readable=False)
"""A file, a folder or -. The readers say what is wrong with one that cannot be read."""
file_argument = click.argument("file", type=INPUT)
station_option = click.option(
    "--station",
    "stations",
    metavar="NAME",
    multiple=True,
    cls=CommonOption,
    help="Pick a station from a file of several; case and accents are ignored.",
)
