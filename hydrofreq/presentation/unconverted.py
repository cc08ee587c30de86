"""A view of a result that still has `_view()` and `_section()`. It goes when the last one does."""

from functools import cached_property
from typing import Any

from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.presentation.table import laid_out
from hydrofreq.presentation.view import Method, View
from hydrofreq.render import document


class Unconverted(View[Any]):
    @cached_property
    def old(self) -> Any:
        return self.result if isinstance(self.result, document.View) else self.result._view()

    @cached_property
    def section(self) -> Any:
        if isinstance(self.result, document.View):
            raise OptionError(say("this command cannot write a report yet"))
        return self.result._section()

    @property
    def command(self) -> str:  # type: ignore[override]
        return self.old.command

    def blocks(self) -> Any:
        return laid_out(self.old.blocks())

    def report_title(self) -> Any:
        return None if type(self.result).__name__.startswith("B17C") else self.section.title

    def answer(self) -> Any:
        return self.section.answer

    def lead(self) -> Any:
        return self.section.lead

    def evidence(self) -> Any:
        return self.section.evidence

    def data(self) -> Any:
        return self.section.data

    def methods(self) -> Any:
        return [Method(text, self.section.references) for text in self.section.method]

    def warnings(self) -> Any:
        return self.old.warnings

    def warnings_in_text(self) -> Any:
        return self.section.warnings

    def failures(self) -> Any:
        return self.old.failures

    def settings(self) -> Any:
        return self.old.settings

    def payload(self) -> Any:
        return self.old.payload()

    def rows(self) -> Any:
        return self.old.rows()

    def design_rows(self) -> Any:
        return self.old.design_rows() if self.old.design_rows else None

    def can_draw(self) -> bool:
        return bool(self.old.draw or self.old.draw_on)

    def draw_on(self, axes: Any) -> None:
        self.old.draw_on(axes)

    def draw(self, figure: Any) -> None:
        (self.old.draw or super().draw)(figure)

    def pages(self) -> Any:
        return self.result.stations if type(self.result).__name__ == "B17CStudy" else ()

    def records(self) -> Any:
        if self.pages():
            return [one.record for one in self.pages() if not isinstance(one, FailedStation)]
        found = getattr(self.result, "records", None) or [getattr(self.result, "record", None)]
        return [one for one in found if isinstance(one, Record)]
