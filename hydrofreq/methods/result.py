"""What every method's result can do: print itself, plot, write a report and give its numbers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from os import PathLike
from typing import TYPE_CHECKING

from hydrofreq.core.errors import OptionError
from hydrofreq.core.language import speaking
from hydrofreq.core.messages import say
from hydrofreq.core.rows import Row, frame
from hydrofreq.render.document import Section, View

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

    @abstractmethod
    def _view(self) -> View:
        """The result as its command shows it."""

    @abstractmethod
    def _section(self) -> Section:
        """The result as a report shows it."""

    def to_frame(self) -> pd.DataFrame:
        """Everything, a row at a time, as in CSV output."""
        return frame(self._view().rows())

    def design_frame(self) -> pd.DataFrame:
        """The answer alone: the design floods, or what stands for them in this analysis."""
        view = self._view()
        return frame((view.design_rows or view.rows)())

    def plot(self, ax: Axes | None = None, *, lang: str | None = None) -> Figure:
        """Draw the result in a new figure, or its main panel on `ax`, and return the figure."""
        from hydrofreq.render.figures import to_figure

        with speaking(lang):
            view = self._view()
            if view.draw is None and view.draw_on is None:
                raise OptionError(say("this result has nothing to plot; see its warnings"))
            return to_figure(view, ax)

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
        # The one import that runs upwards: reports are assembled from results.
        from hydrofreq.report import TitleBlock, report_on

        with speaking(lang):
            report_on(self, path, TitleBlock(title, author, project, date))

    def __repr__(self) -> str:
        from hydrofreq.render.plain import to_text

        return to_text(self._view().blocks()).rstrip()

    def _repr_html_(self) -> str:
        from hydrofreq.render.html import to_fragment

        return to_fragment(self._view().blocks())
