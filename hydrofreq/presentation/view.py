"""The one description of a result, from which the terminal, notebooks and reports compose."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from copy import copy
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from hydrofreq.core.messages import Notice
from hydrofreq.core.record import Record
from hydrofreq.core.rows import Row
from hydrofreq.presentation.answer import Answer, sentences
from hydrofreq.presentation.causes import said_once
from hydrofreq.presentation.reading import describe_record, what_was_not_read
from hydrofreq.presentation.table import Part, laid_out
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Plot, Warnings

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Shown = TypeVar("Shown")

_VIEWS: dict[type, type[View[Any]]] = {}


class Method(NamedTuple):
    """A paragraph for a report's appendix, and the bibliography's keys of the works it cites."""

    text: str
    references: Sequence[str] = ()


class View(ABC, Generic[Shown]):
    """Declare one as `class PotView(View[PotAnalysis], shows=PotAnalysis)`.

    It needs `command`, `answer` and `lead`. The other methods suit a result that has a `record`,
    `settings`, `warnings`, `to_dict` and `to_rows`. Each is called only if its form is asked for.
    `in_report` tells whether the reader is a client, who needs full names and no flags.
    """

    command: ClassVar[str]
    of_one_record: ClassVar[bool] = True
    """If not, the result has no `record`, and its `to_dict` is not a station's entry but all."""

    def __init_subclass__(cls, shows: type | None = None) -> None:
        super().__init_subclass__()
        if shows:
            _VIEWS[shows] = cls

    def __init__(self, result: Shown, in_report: bool = False) -> None:
        self.result = result
        self.in_report = in_report
        self._result: Any = result

    def for_report(self) -> Self:
        view = copy(self)
        view.in_report = True
        return view

    # For people, in the order shown.

    def title(self) -> str:
        """The heading on a terminal."""
        return self.records()[0].station

    def what_was_read(self) -> Iterable[Part]:
        """A report has its title block and its appendix of data instead."""
        record = self.records()[0]
        return [Paragraph(describe_record(record)), Notes(what_was_not_read(record))]

    @abstractmethod
    def answer(self) -> Answer | str:
        """One sentence."""

    @abstractmethod
    def lead(self) -> Iterable[Part]:
        """The design values, and their `Plot`, which only a report shows: its first page."""

    def evidence(self) -> Iterable[Part]:
        """The comparison, and whatever else supports the answer."""
        return ()

    def warnings(self) -> Sequence[Notice]:
        return self._result.warnings

    def warnings_in_text(self) -> Sequence[Notice]:
        """Those that a document lists, where its tables give some already."""
        return self.warnings()

    def failures(self) -> Sequence[str]:
        """The reasons of a batch's stations that have no answer: exit status 3."""
        return ()

    def error(self) -> str | None:
        """Why there is no answer at all. The result is still written, and the exit status is 1."""
        return None

    # For programs.

    def settings(self) -> Row:
        return self._result.settings.to_dict()

    def payload(self) -> Row:
        """The JSON after `settings`. A long list may be a generator."""
        entry = self._result.to_dict()
        return {"stations": [entry]} if self.of_one_record else entry

    def rows(self) -> Iterable[Row]:
        """The CSV."""
        return self._result.to_rows()

    def design_rows(self) -> Iterable[Row] | None:
        """The answer alone. A result has `design_rows` only where they are less than `rows`."""
        return self._result.design_rows() if hasattr(self.result, "design_rows") else None

    def features(self) -> Iterable[Row] | None:
        """GeoJSON features, where the result has places on a map."""
        return None

    # For --plot and `Result.plot`.

    def can_draw(self) -> bool:
        return self.error() is None

    def draw_on(self, axes: Axes) -> None:
        """The main panel."""
        raise NotImplementedError

    def draw(self, figure: Figure) -> None:
        """The whole figure, if it has more panels than that."""
        self.draw_on(figure.subplots())

    def plot(self, caption: str) -> Plot:
        """The main panel, as a part of `lead`."""
        return Plot(lambda figure: self.draw_on(figure.subplots()), caption)

    # For reports alone.

    def report_title(self) -> str | None:
        """Of its report, or its chapter in another's. None gives Flood frequency analysis."""
        return None

    def methods(self) -> Iterable[Method]:
        return ()

    def records(self) -> Sequence[Record]:
        """Those that the title block and the appendix of data describe."""
        return [self._result.record] if self.of_one_record else []

    def inputs(self) -> dict[str, str | None]:
        """Each file that was read, with the checksum of its bytes where that is known."""
        return {one.source.path: one.source.sha256 for one in self.records() if one.source}

    def data(self) -> Iterable[Part] | None:
        """For the appendix of data. None gives the annual values of `records`."""
        return None

    def pages(self) -> Sequence[Any]:
        """A batch's stations, each a result or a `FailedStation`, if each is to get a page."""
        return ()

    def chapters(self) -> Sequence[Any]:
        """Other results that this one holds, which get a chapter each."""
        return ()

    def remark_on_first_page(self, chapter: int) -> str | None:
        """As a later chapter of `report`: what a reader who stops at page one must know of it."""
        return None

    def warnings_on_first_page(self) -> Sequence[Notice]:
        """As a later chapter: those of its warnings that hold for the first chapter too."""
        return ()

    def remark_in_chapter(self) -> str | None:
        """As a later chapter: why its figures are not those of the first."""
        return None

    def blocks(self) -> list[Block]:
        """Everything, as a terminal or a notebook shows it."""
        return laid_out(
            [
                Heading(self.title(), level=1),
                *self.what_was_read(),
                Paragraph(sentences(self.answer()), answer=True),
                *self.lead(),
                *self.evidence(),
                Warnings(said_once(self.warnings_in_text())),
            ]
        )


def view_of(result: Any, in_report: bool = False) -> View[Any]:
    """A result's view stands beside it: in view.py for result.py, in x_view.py for x_result.py.

    It is loaded when first asked for, so that no result need import it.
    """
    for kind in type(result).__mro__:
        module = kind.__module__
        if kind not in _VIEWS and module.startswith("hydrofreq.") and module.endswith("result"):
            import_module(module.removesuffix("result") + "view")
        if kind in _VIEWS:
            return _VIEWS[kind](result, in_report)
    raise TypeError(f"{type(result).__name__} has no view")
