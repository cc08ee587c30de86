"""What a report holds: the views that make its chapters."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any

from hydrofreq.core.messages import Notice
from hydrofreq.presentation.view import View, view_of

Progress = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]

# The warnings that follow from a record's length alone.
OF_LENGTH = {"extrapolation", "short-record"}


def no_progress(label: str, length: int) -> AbstractContextManager[Callable[[int], None]]:
    return nullcontext(lambda done: None)


@dataclass(frozen=True)
class Leading:
    """A result that comes before the main one, with the `remark` that says how they relate.

    `on_pages` opens each station's page, where this result has taken the place of its answer.
    """

    view: View[Any]
    remark: str | None
    on_pages: str | None = None


@dataclass(frozen=True)
class Contents:
    """`main` gives the answer. The views `beside` it and `after` its pages get a chapter each."""

    main: View[Any]
    beside: Sequence[View[Any]] = ()
    after: Sequence[View[Any]] = ()
    leading: Leading | None = None
    warnings: tuple[Notice, ...] = ()
    files: Sequence[str] = ()

    @classmethod
    def of(cls, view: View[Any], files: Sequence[str] = ()) -> Contents:
        """A result's own report."""
        return cls(view, [view_of(one, in_report=True) for one in view.chapters()], files=files)

    @property
    def others(self) -> list[View[Any]]:
        return [*([self.leading.view] if self.leading else []), *self.beside, *self.after]

    def peculiar(self, notices: Iterable[Notice]) -> list[Notice]:
        """A later chapter's warnings, less the kinds that the main one gives about the records."""
        read = {notice.code for record in self.main.records() for notice in record.warnings}
        given = {notice.code for notice in self.main.warnings()} & (OF_LENGTH | read)
        return [notice for notice in notices if notice.code not in given]

    @property
    def inputs(self) -> dict[str, str | None]:
        return dict.fromkeys(self.files) | self.main.inputs()
