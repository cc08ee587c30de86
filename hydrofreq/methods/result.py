"""What every method's result can do: print itself, plot, write a report and give its numbers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from importlib import import_module
from os import PathLike
from typing import TYPE_CHECKING

from hydrofreq.core.errors import OptionError
from hydrofreq.core.language import speaking
from hydrofreq.core.messages import say
from hydrofreq.core.rows import Row, frame
from hydrofreq.presentation.title_block import TitleBlock
from hydrofreq.presentation.view import view_of
from hydrofreq.render.figures import to_figure
from hydrofreq.render.plain import to_text

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Result(ABC):
    """The base of every analysis. Printing one gives its tables, and so does a notebook.

    Each also has `warnings`. A subclass is a dataclass with `repr=False` that carries its settings.
    """

    @abstractmethod
    def to_dict(self) -> Row:
        """The result as it stands in JSON output."""

    def to_frame(self) -> pd.DataFrame:
        """Everything, a row at a time, as in CSV output."""
        return frame(view_of(self).rows())

    def design_frame(self) -> pd.DataFrame:
        """The answer alone: the design floods, or what stands for them in this analysis."""
        rows = view_of(self).design_rows()
        return self.to_frame() if rows is None else frame(rows)

    def plot(self, ax: Axes | None = None, *, lang: str | None = None) -> Figure:
        """Draw the result in a new figure, or its main panel on `ax`, and return the figure."""
        with speaking(lang):
            view = view_of(self)
            if not view.can_draw():
                raise OptionError(say("this result has nothing to plot; see its warnings"))
            return to_figure(view.draw, view.draw_on, ax)

    def report(
        self,
        path: str | PathLike[str],
        *,
        title: str | None = None,
        author: str | None = None,
        project: str | None = None,
        date: str | None = None,
        lang: str | None = None,
    ) -> None:
        """Write a report, as HTML, Word, Markdown or a workbook by the ending of `path`."""
        # Found by name when it is asked for, as a view is: reports are made from results.
        reports = import_module("hydrofreq.report.analyses")
        with speaking(lang):
            reports.report_on(self, path, TitleBlock(title, author, project, date))

    def __repr__(self) -> str:
        return to_text(view_of(self).blocks()).rstrip()

    def _repr_html_(self) -> str:
        from hydrofreq.render.html import to_fragment

        return to_fragment(view_of(self).blocks())
