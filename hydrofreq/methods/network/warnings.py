"""What is doubtful about a network, and about one site's place in it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
from scipy.special import expit

from hydrofreq.core.arrays import Array
from hydrofreq.core.digits import number
from hydrofreq.core.messages import Notice, joined, say, say_count
from hydrofreq.core.record import FailedStation
from hydrofreq.methods.network.assembly import Assembly
from hydrofreq.methods.network.model import places
from hydrofreq.methods.network.model.network import DISCORDANT, Network
from hydrofreq.methods.network.model.summaries import yearly_variances
from hydrofreq.readers.cells.words import list_some

WARNING_CODES = {
    "outside-descriptors": "A site's descriptor is outside the range of the gauges'.",
    "far-from-gauges": "A site is far from every gauge.",
    "blank-descriptors": "A site with little or no record lacks its place or some descriptors.",
    "no-area": "A site has no record, and nothing says how large its catchment is.",
    "discordant-gauge": "A gauge's floods are far from what the rest of the network suggests.",
    "repeated-river": "Two stations have the same floods, so the shorter record does not lend.",
    "few-gauges": "The network has fewer than 10 gauges.",
    "gauges-failed": "Some stations that were not asked for could not be used as lenders.",
    "unmatched-stations": "Some stations with records are not in the table of sites.",
    "unit-assumed": "Some records state no unit, and are taken to be in the others'.",
    "no-years": "Some records have no years, so shared floods cannot be allowed for.",
    "years-differ": "The records may define their years differently.",
    "no-places": "The sites have projected coordinates, and no latitude and longitude.",
    "descriptor-marks": "Values such as -9999 in the table of sites were read as blanks.",
    "history-unused": "Historic or inexact peaks were left out.",
    "not-validated": "The network is too small to be tested by hiding gauges.",
}

_FEW_GAUGES = 10
_LITTLE_RECORD = 10
_FAR_KM, _FAR_SPACINGS = 100.0, 5.0


def about_network(gauges: int, failed: Sequence[FailedStation]) -> Iterator[Notice]:
    """`failed` are the stations that were not asked for, and so are reported nowhere else."""
    if gauges < _FEW_GAUGES:
        message = say(
            "Only {count} gauges lend, so how much catchments differ is partly assumed. More "
            "gauges, even distant ones, would narrow the limits.",
            count=gauges,
        )
        yield Notice("few-gauges", message)
    if failed:
        message = say_count(
            len(failed),
            "{count} station could not lend: {reason}",
            "{count} stations could not lend. The first: {reason}",
            reason=failed[0].reason,
        )
        yield Notice("gauges-failed", message)


class SiteChecks:
    """`repeats` maps the row of a record that repeats another to that other's."""

    def __init__(self, assembly: Assembly, network: Network, repeats: Mapping[int, int]) -> None:
        self.records, self.network, self.repeats = assembly.records, network, repeats
        self.names = np.array(list(assembly.table.descriptors), object)[network.used]
        self.values = network.sites.descriptors[:, network.used]
        self.has_area = network.sites.is_area[network.used].any()

    def about(self, row: int) -> Iterator[Notice]:
        if row in self.repeats:
            yield self.about_repeat(row)
        yield from self._discordance(row)
        yield from self._outside(row)
        if (nearest := self._nearest_km[row]) > self._far_km and np.isfinite(nearest):
            message = say(
                "The nearest gauge is {distance:,.0f} km away, so the network may not describe "
                "this site. Check its latitude and longitude.",
                distance=nearest,
            )
            yield Notice("far-from-gauges", message)
        if self.records[row].n < _LITTLE_RECORD:
            yield from self._blanks(row)

    def about_repeat(self, row: int) -> Notice:
        message = say(
            "{station} has the same floods as {other}, or a fixed multiple of them. They are "
            "taken as one river, and only {other} lends.",
            station=self.records[row].station,
            other=self.records[self.repeats[row]].station,
        )
        return Notice("repeated-river", message)

    def _discordance(self, row: int) -> Iterator[Notice]:
        network, own, values = self.network, self.network.own[row], self.records[row].values
        if not values.any():
            return
        error = float(np.median(np.log(values[values > 0])) - network.means[row, 0])
        if own >= 0:
            index, spread, skew = network.departures[own]
        else:
            sampling = yearly_variances(expit(network.means[row, 1]))[0] / np.count_nonzero(values)
            index, spread, skew = error / np.sqrt(network.variances[row, 0] + sampling), 0, 0
        if max(abs(index), abs(spread), abs(skew)) <= DISCORDANT:
            return
        if abs(index) > DISCORDANT:
            finding = say(
                "Its median flood is {ratio} times what the other gauges suggest.",
                ratio=number(float(np.exp(error)), 2),
            )
        elif max(spread, skew, key=abs) > 0:
            finding = say("Its floods are far more variable or skewed than the others suggest.")
        else:
            finding = say("Its floods are far less variable or skewed than the others suggest.")
        advice = say(
            "Check its unit and its descriptors, and whether it is regulated. If it truly "
            "differs, prefer its answer alone. It lends little."
        )
        yield Notice("discordant-gauge", joined([finding, advice], " "))

    @cached_property
    def _ranges(self) -> tuple[Array, Array]:
        """The gauges' least and greatest descriptors; and their second, standardised."""
        gauges, scaled = self.network.gauges, self.network.catchments.descriptors
        ends = [pick(self.values[gauges], axis=0) for pick in (np.nanmin, np.nanmax)]
        return np.array(ends), np.sort(scaled[gauges], axis=0)[[1, -2]]

    def _outside(self, row: int) -> Iterator[Notice]:
        """Some gauge is always at the end of the range, so one must stand well apart."""
        (least, most), (second_least, second_most) = self._ranges
        values, scaled = self.values[row], self.network.catchments.descriptors[row]
        outside = (values < least) | (values > most)
        if self.network.own[row] >= 0:
            outside = (scaled < second_least - 1.5) | (scaled > second_most + 1.5)
        found = []
        for at in np.flatnonzero(outside & np.isfinite(values)):
            others = self.values[self.network.gauges[self.network.gauges != row], at]
            words = {"least": number(np.nanmin(others)), "most": number(np.nanmax(others))}
            words |= {"name": self.names[at], "value": number(values[at])}
            found.append(say("{name} is {value}, against {least} to {most}", **words))
        if found:
            message = say(
                "The site is outside the range of the gauges ({found}), so what they lend is an "
                "extrapolation.",
                found=joined(found, "; "),
            )
            yield Notice("outside-descriptors", message)

    @cached_property
    def _nearest_km(self) -> Array:
        network = self.network
        nearest = network.places[network.gauges[network.neighbours[:, 0]]]
        return np.linalg.norm(network.places - nearest, axis=1)

    @cached_property
    def _far_km(self) -> float:
        spacings = self._nearest_km[self.network.gauges]
        spacings = spacings[np.isfinite(spacings)]
        return (
            max(_FAR_KM, _FAR_SPACINGS * float(np.median(spacings))) if spacings.size else _FAR_KM
        )

    def _blanks(self, row: int) -> Iterator[Notice]:
        blank = self.names[np.isnan(self.values[row])].tolist()
        placed = places.is_placed(self.network.places)
        if placed.any() and not placed[row]:
            blank.append(say("latitude and longitude"))
        if blank:
            message = say(
                "The site lacks {names}, which widens its limits.", names=list_some(blank, 6)
            )
            yield Notice("blank-descriptors", message)
        if not (self.records[row].n or self.has_area):
            message = say(
                "No descriptor is named as an area, so the size of this catchment may be unknown. "
                "Unless the values are per unit of area, give [[--sites]] a column of areas."
            )
            yield Notice("no-area", message)
