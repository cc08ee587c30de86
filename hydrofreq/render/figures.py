"""The look of every figure, its probability paper, and its bytes. Matplotlib loads on first use."""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array
from hydrofreq.core.digits import number, percent
from hydrofreq.core.floods import DesignFlood
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.terms import capitalised
from hydrofreq.distributions.gumbel import reduced_variate
from hydrofreq.render.document import Draw, DrawOn, printable, typeset
from hydrofreq.render.fonts import use_fallback_fonts

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

IMAGE_FORMATS = ("png", "svg", "pdf")

INK = "#1a1a1a"
MAIN = "#0b5cad"
# Okabe and Ito's colours, which stay distinct to colour-blind readers.
OTHERS = ("#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#777777")

_STYLE: dict[Any, Any] = {
    "figure.figsize": (7.5, 4.8),
    "figure.constrained_layout.use": True,
    "font.size": 9.5,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.limits": (-5, 8),
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e3e3",
    "legend.fontsize": 8.5,
    "legend.labelspacing": 0.3,
    "legend.edgecolor": "#e3e3e3",
    "savefig.dpi": 180,
    "svg.hashsalt": "hydrofreq",
    "pdf.fonttype": 42,
    "text.parse_math": False,  # a station's name is text, whatever dollar signs it holds
}
_TEXT_AS_TEXT: dict[Any, Any] = {
    "svg.fonttype": "none",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
}
# Dates and version numbers would make the same figure differ from run to run.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}
_UNTITLED = "untitled"
_PERIOD_TICKS = (1.01, 1.25, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9)


def to_image(
    draw: Draw, image_format: str, embedded: bool = False, one_of_many: bool = False
) -> tuple[bytes, list[Notice]]:
    """The same drawing always gives the same bytes, whatever the user's Matplotlib settings.

    An SVG `embedded` in a page keeps its text as text, which is smaller and which the browser sets.
    A PNG that is `one_of_many` is drawn more quickly, if it has a single panel.
    """
    from matplotlib import style
    from matplotlib.figure import Figure

    image = io.BytesIO()
    as_text = embedded and image_format == "svg"
    sheets: list[Any] = ["default", _STYLE, _TEXT_AS_TEXT if as_text else {}]
    with style.context(sheets), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not")
        figure = Figure()
        quick = one_of_many and image_format == "png"
        figure.set_label(_UNTITLED if quick else "")
        draw(figure)
        notices = [] if as_text else use_fallback_fonts(figure)
        if quick and len(figure.axes) == 1:
            from hydrofreq.render.raster import quick_png

            return quick_png(figure), notices
        figure.savefig(image, format=image_format, metadata=_METADATA[image_format])
    return image.getvalue(), notices


def to_figure(draw: Draw, draw_on: DrawOn, axes: Axes | None = None) -> Figure:
    """A new figure that pyplot can show, or the figure of the caller's axes."""
    from matplotlib import pyplot, style

    if axes is None:
        with style.context(_STYLE):
            figure = pyplot.figure()
            draw(figure)
    else:
        draw_on(axes)
        figure = axes.figure.figure
    use_fallback_fonts(axes or figure)
    return figure


def set_title(axes: Axes, title: str) -> None:
    axes.set_title(textwrap.fill(printable(title), 75, max_lines=2))


def with_unit(quantity: str, unit: str | None) -> str:
    """An axis label."""
    return capitalised(f"{quantity} ({typeset(printable(unit))})" if unit else quantity)


def on_paper(periods: Any) -> Array:
    """Where return periods lie on Gumbel probability paper."""
    return reduced_variate(1 / np.asarray(periods, float))


def longest_shown(asked: Sequence[float], rarest_observed: float, least: float = 100) -> float:
    """Where a plot ends. The usual table runs to 10,000 years, which would crowd the record."""
    if tuple(asked) != tuple(defaults.RETURN_PERIODS):
        return max(least, *asked, rarest_observed)
    reach = next((period for period in (100, 200, 500) if period >= 3 * rarest_observed), 1000)
    return max(least, reach, rarest_observed)


def probability_paper(axes: Axes, longest: float, shortest: float = 1.01) -> None:
    """Gumbel paper, with return period below and annual probability above."""
    left, right = on_paper([shortest, longest])
    ticks: list[float] = []
    for period in _PERIOD_TICKS:
        crowded = (
            ticks
            and on_paper(period) - on_paper(ticks[-1])
            < (right - left) * (len(number(period)) + 1) / 85
        )
        if shortest <= period <= longest * 1.001 and not crowded:
            ticks.append(period)
    axes.set_xlim(left - 0.1, right + 0.1)
    axes.set_xticks(on_paper(ticks), [number(period) for period in ticks])
    axes.set_xlabel(say("Return period (years)"))
    label_probabilities(axes, on_paper(ticks), [number(100 / period, 2) for period in ticks])


def label_probabilities(axes: Axes, places: Array, percentages: Sequence[str]) -> None:
    """Along the top. A second axis makes room under a title, but costs a third of the drawing."""
    name = say("Annual probability (%)")
    look: dict[str, Any] = {"fontsize": 8.5, "color": "#555555"}
    if axes.figure.get_label() != _UNTITLED:
        above = axes.secondary_xaxis("top")
        above.set_xticks(places, percentages)
        above.set_xlabel(name, **look)
        above.tick_params(labelsize=look["fontsize"], colors=look["color"])
        return
    from matplotlib.transforms import offset_copy

    edge = axes.get_xaxis_transform()
    axes.spines["top"].set_visible(True)
    marks = {"marker": 2, "ms": 3.5, "mew": 0.8, "ls": "", "color": look["color"]}
    axes.plot(
        places,
        np.ones(len(places)),
        transform=edge,
        clip_on=False,
        scalex=False,
        scaley=False,
        **marks,
    )
    raised = offset_copy(edge, axes.figure.figure, y=7, units="points")
    for place, text in zip(places, percentages, strict=True):
        axes.text(place, 1, text, transform=raised, ha="center", **look)
    raised = offset_copy(axes.transAxes, axes.figure.figure, y=20, units="points")
    axes.text(0.5, 1, name, transform=raised, ha="center", **look)


def plain_log_ticks(axes: Axes) -> None:
    """1, 2, 5, 10 up a logarithmic axis, in place of powers of ten."""
    from matplotlib.ticker import LogLocator, NullFormatter

    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter(lambda value, _: number(value))
    axes.yaxis.set_minor_formatter(NullFormatter())


def spread_low_values(axes: Axes, least: float, most: float) -> None:
    """A logarithmic scale, where on a linear one the droughts would lie flat along the axis."""
    if 0 < 10 * least < most < 1e4 * least:
        axes.set_yscale("log")
        axes.set_ylim(least / 1.5, most * 1.3)
        plain_log_ticks(axes)


def shade(
    axes: Axes, x: Array, lower: Array, upper: Array, label: str = "", colour: str = MAIN
) -> None:
    """Between limits, leaving a gap where one is missing."""
    axes.fill_between(x, lower, upper, color=colour, alpha=0.14, lw=0, label=label)


def limits_label(level: float) -> str:
    return say("{level} limits", level=percent(level))


def draw_band(axes: Axes, floods: Sequence[DesignFlood], label: str, colour: str = MAIN) -> None:
    """The limits of a curve on Gumbel paper."""
    periods, _, lower, upper = np.array(floods, float).T
    shade(axes, on_paper(periods), lower, upper, label, colour)


def draw_observed(axes: Axes, x: Array, values: Array, label: str | None = None) -> None:
    label = str(label or say("Observed"))
    axes.plot(x, values, "o", ms=4.5, mfc="white", mec=INK, mew=1, zorder=5, label=label)
