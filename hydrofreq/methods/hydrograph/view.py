"""Design hydrographs, as the command and its report show them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.digits import figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import Record
from hydrofreq.core.windows import DAY, HOUR, MINUTE, Duration
from hydrofreq.methods.hydrograph.result import Hydrograph, HydrographAnalysis
from hydrofreq.presentation import design, names
from hydrofreq.presentation.answer import Measure, sentences
from hydrofreq.presentation.fit_methods import methods_of
from hydrofreq.presentation.reading import describe_record, what_was_not_read
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import Method, View
from hydrofreq.render import figures
from hydrofreq.render.document import Notes, Paragraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_FLOWS_LISTED = 31
_NOTICEABLE = 0.002


class HydrographView(View[HydrographAnalysis], shows=HydrographAnalysis):
    command = "hydrograph"

    @property
    def _quoted(self) -> Hydrograph:
        return self.result.hydrographs[headline(self.result.settings.return_periods)]

    @property
    def _step(self) -> Duration:
        return Duration(round(self._quoted.step_minutes * MINUTE))

    @property
    def _time_axis(self) -> tuple[str, float]:
        """Its title, and the length of a step in its unit."""
        if self.result.settings.length.seconds > 3 * DAY or self._step.seconds == DAY:
            return say("Days from the start"), self._step.seconds / DAY
        return say("Hours from the start"), self._step.seconds / HOUR

    def report_title(self) -> str:
        return say("Design hydrograph")

    def records(self) -> list[Record]:
        return [one.record for one in self.result.fitted]

    def what_was_read(self) -> list[Part]:
        record = replace(self.result.record, duration=None)
        return [Paragraph(describe_record(record)), Notes(what_was_not_read(record))]

    def answer(self) -> str:
        result, quoted = self.result, self._quoted
        flow = Measure.of(result.record)
        volume = replace(flow, unit=quoted.volume_unit)
        words = {
            "period": number(quoted.return_period),
            "station": result.station,
            "peak": flow.amount(quoted.peak),
            "volume": volume.amount(quoted.volume),
            "length": names.duration_in_words(result.settings.length),
        }
        if quoted.volume_lower is None or quoted.volume_upper is None:
            answer = say(
                "The {period}-year hydrograph at {station} peaks at {peak} and carries {volume} in "
                "{length}.",
                **words,
            )
        else:
            answer = say(
                "The {period}-year hydrograph at {station} peaks at {peak} and carries {volume} in "
                "{length}, with {level} limits on that volume of {lower} and {upper}.",
                level=percent(result.settings.level),
                lower=figure(quoted.volume_lower, flow.digits),
                upper=figure(quoted.volume_upper, flow.digits),
                **words,
            )
        if (factor := result.settings.factor) is None:
            return answer
        allowance = say(
            "With a factor of {factor}, it peaks at {peak} and carries {volume}.",
            factor=number(factor, 8),
            peak=flow.amount(quoted.peak * factor),
            volume=volume.amount(quoted.factored_volume),
        )
        return sentences(answer, allowance)

    def lead(self) -> Iterator[Part]:
        record, digits = self.result.record, self.result.record.digits
        volume = Column("", "", Kind.VALUE, digits=digits)
        columns = [
            Column("duration", say("Duration"), Kind.COUNT),
            *design.estimate_columns(say("Mean flow"), record.unit, digits),
            replace(volume, key="volume", title=say("Volume"), unit=self._quoted.volume_unit),
            replace(volume, key="volume_reached", title=say("Reached")),
        ]
        if len(self.result.hydrographs) > 1:
            columns.insert(0, design.RETURN_PERIOD)
        title = say("Volumes wanted and reached")
        table = Table(columns, self.result.target_rows(), title, list(self._notes()))
        yield design.mark_extrapolated(table, record.n)
        yield self.plot(say("Design hydrograph at {station}", station=self.result.station))

    def _notes(self) -> Iterator[str | None]:
        result = self.result
        titles = dict.fromkeys(one.selected.title for one in result.fitted if one.selected)
        yield say("Curves: {fits}.", fits=joined(titles))
        if any(one.difference > _NOTICEABLE for each in result.hydrographs for one in each.targets):
            yield say("A volume is passed where the curves of other durations need more water.")
        if result.observed_from:
            yield say("Shape: the flood observed from {date}.", date=result.observed_from)
        else:
            yield say("Shape: alternating blocks.")
        yield names.season_note(result.record)
        if self._step.seconds == DAY:
            yield say("The flows are daily means, which are lower than the instantaneous peak.")

    def evidence(self) -> Iterator[Part]:
        if not self.in_report and len(self._quoted.flows) > _MOST_FLOWS_LISTED:
            yield Notes([say("For the flows themselves, add [[-o inflow.csv]].")])
            return
        (title, step), record = self._time_axis, self.result.record
        rows = [{"time": round(i * step, 4)} for i in range(len(self._quoted.flows))]
        columns = [Column("time", title, Kind.GIVEN)]
        for label, flows in self._curves():
            columns.append(Column(label, label, Kind.VALUE, unit=record.unit, digits=record.digits))
            for row, flow in zip(rows, flows.tolist(), strict=True):
                row[label] = flow
        yield Table(columns, rows, say("The mean flow of each step"))

    def _curves(self) -> Iterator[tuple[str, Array]]:
        factor = self.result.settings.factor
        for one in self.result.hydrographs:
            label = str(say("{period}-year", period=number(one.return_period)))
            yield label, one.flows
            if factor and one.factored_flows is not None:
                yield f"{label} x {number(factor, 8)}", one.factored_flows

    def methods(self) -> list[Method]:
        volumes = say(
            "For each duration, the largest mean flow of every year was found with a moving "
            "window, and a frequency curve was fitted to them. Where those curves disagree, the "
            "smaller volume was raised. A flood that has its return period at every duration at "
            "once is somewhat rarer than that."
        )
        blocks = say(
            "Each step's flow is the volume that one more step of duration adds. The largest "
            "stands in the middle, and the others alternately after and before it."
        )
        balancing = say(
            "The observed flood was scaled in nested windows around its peak, shortest first, "
            "until its largest volume over each duration met the design value."
        )
        fitting = [Method(volumes), *methods_of(self.result.fitted[0])]
        if self.result.observed is None:
            return [*fitting, Method(blocks, ["chow1988"])]
        return [*fitting, Method(balancing, ["usace1993"])]

    def draw_on(self, axes: Axes) -> None:
        (title, step), result = self._time_axis, self.result
        edges = step * np.arange(len(self._quoted.flows) + 1)
        colours = (figures.MAIN, *figures.OTHERS)
        for index, (label, flows) in enumerate(self._curves()):
            colour = colours[index % len(colours)]
            axes.stairs(flows, edges, baseline=None, color=colour, lw=1.8, label=label)
        if result.observed is not None:
            label = str(say("Observed from {date}", date=result.observed_from))
            axes.stairs(result.observed, edges, fill=True, color="#cccccc", zorder=0.8, label=label)
        axes.set(xlim=edges[[0, -1]], xlabel=str(title))
        axes.set_ylim(bottom=0)
        axes.set_ylabel(figures.with_unit(say("flow"), result.record.unit))
        figures.set_title(axes, say("Design hydrograph at {station}", station=result.station))
        axes.legend()
