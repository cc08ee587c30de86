"""A grid's summary, as the command, `print` and a report show it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.digits import digits_for, number
from hydrofreq.core.floods import Interval, headline
from hydrofreq.core.messages import joined, say
from hydrofreq.core.rows import Row
from hydrofreq.core.terms import Terms
from hydrofreq.fitting.fit import Fit
from hydrofreq.methods.grid.plots import draw, map_of_array, map_of_file
from hydrofreq.methods.grid.result import ArrayFit, CellsResult, GridFit
from hydrofreq.methods.grid.status import STATUS_TITLES, Status
from hydrofreq.methods.grid.words import describe_method, describe_values
from hydrofreq.presentation.design import ANNUAL_CHANCE, RETURN_PERIOD, mark_extrapolated
from hydrofreq.presentation.names import describe_limits, titled
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import Method, View
from hydrofreq.render.document import Facts, Paragraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FLOW_COLUMNS = (
    Column("least", say("Shortest return period"), Kind.PERIOD),
    Column("greatest", say("Longest return period"), Kind.PERIOD, absent=say("never")),
)


class GridView(View[CellsResult], shows=CellsResult):
    command = "grid"
    of_one_record = False

    @property
    def _terms(self) -> Terms:
        return self.result.field.terms(self.result.settings.minima)

    @property
    def _headline(self) -> int:
        return headline(self.result.return_periods, self.result.settings.minima)

    @property
    def _named(self) -> dict[str, str]:
        period = number(self.result.return_periods[self._headline])
        return {"period": period, "event": self._terms.event}

    def title(self) -> str:
        return self.result.field.name or say("Array")

    def what_was_read(self) -> list[Part]:
        return [Paragraph(describe_values(self.result.field))]

    def answer(self) -> str:
        totals = self.result.totals
        if not totals.fitted:
            return say("No cell could be fitted.")
        least, most = totals.least[self._headline], totals.most[self._headline]
        digits = digits_for([least, most])
        greatest = f"{number(most, digits)} {self.result.field.unit or ''}".strip()
        if totals.fitted == 1:
            return say("The {period}-year {event} is {value}.", value=greatest, **self._named)
        return say(
            "The {period}-year {event} ranges from {least} to {most} across the cells.",
            least=number(least, digits),
            most=greatest,
            **self._named,
        )

    def lead(self) -> list[Part]:
        if not self.result.totals.fitted:
            return []
        unit = self.result.field.unit
        flows = Table(
            [Column("flow", say("Given value"), Kind.GIVEN, unit=unit), *_FLOW_COLUMNS],
            self.result.flow_rows(),
            say("Return periods of the given values, across the cells"),
        )
        caption = say("The {period}-year {event} in each cell", **self._named)
        longest = max(self.result.totals.lengths)
        return [mark_extrapolated(self._ranges(), longest), flows, self.plot(caption)]

    def _ranges(self) -> Table:
        settings, rows = self.result.settings, self.result.range_rows()
        titles = {"least": say("Least"), "mean": say("Mean"), "greatest": say("Greatest")}
        unit, digits = (
            self.result.field.unit,
            digits_for(row[key] for row in rows for key in titles),
        )
        interval = None if settings.limits == "none" else Interval(settings.limits, settings.level)
        limits = describe_limits(Fit(settings.distribution, settings.method, interval=interval))
        return Table(
            [
                RETURN_PERIOD,
                ANNUAL_CHANCE,
                *(Column(*one, Kind.VALUE, unit=unit, digits=digits) for one in titles.items()),
            ],
            rows,
            say("{design}, across the cells", design=self._terms.design),
            [limits and say("Each cell has {limits}", limits=limits)],
            headline=self._headline,
        )

    def evidence(self) -> list[Part]:
        settings, totals = self.result.settings, self.result.totals
        method = describe_method(settings)
        if not (settings.distributions or settings.methods or settings.select or self.in_report):
            method = say("{method} (the default; see [[--dist]] and [[--method]])", method=method)
        counts = [
            say("{status}: {count:,}", status=STATUS_TITLES[status], count=totals.statuses[status])
            for status in Status
            if totals.statuses[status] or status == Status.OK
        ]
        cells = say("{count:,} ({statuses})", count=totals.cells, statuses=joined(counts, "; "))
        pairs: list[tuple[str, str]] = [(say("Fit"), method), (say("Cells"), cells)]
        if totals.lengths:
            span = "-".join(map(str, sorted({min(totals.lengths), max(totals.lengths)})))
            pairs.append((say("Years per cell"), span))
        if isinstance(self.result, GridFit) and not self.in_report:
            pairs.append((say("Written to"), str(self.result.output)))
        return [Facts(pairs)]

    def rows(self) -> list[Row]:
        return self.result.range_rows()

    def can_draw(self) -> bool:
        return self.result.totals.fitted > 0

    def draw_on(self, axes: Axes) -> None:
        result, field = self.result, self.result.field
        if isinstance(result, GridFit):
            shown = map_of_file(result.output, self._headline)
        else:
            assert isinstance(result, ArrayFit)
            shown = map_of_array(np.asarray(result.estimate[..., self._headline]))
        method = describe_method(result.settings)
        title = [say("{period}-year {event}: {method}", method=method, **self._named)]
        if field.duration:
            title.append(say("duration {duration}", duration=field.duration))
        if field.season:
            title.append(say("season {season}", season=field.season))
        draw(axes, shown, joined(title, "; "), titled(self._terms.event, field.unit))

    def report_title(self) -> str:
        return self._terms.design

    def inputs(self) -> dict[str, str | None]:
        files = self.result.inputs if isinstance(self.result, GridFit) else ()
        return dict.fromkeys(map(str, files))

    def data(self) -> list[Part]:
        return self.what_was_read()

    def methods(self) -> list[Method]:
        settings = self.result.settings
        text = say(
            "Each cell's annual extremes were fitted on their own, with the {method}. Nothing is "
            "shared between neighbours, so part of the difference between them is sampling error. "
            "The years are taken to be independent and alike.",
            method=describe_method(settings),
        )
        return [Method(text, ["hosking1997"] if settings.method == "lmom" else [])]
