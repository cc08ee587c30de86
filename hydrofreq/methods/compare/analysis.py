"""Set the design values of two runs side by side."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, joined, say, say_count
from hydrofreq.methods.compare.causes import Cause, causes_at, causes_in_common, values_by_year
from hydrofreq.methods.compare.reader import Entry, Place, Quantity, Run, Value
from hydrofreq.methods.compare.result import Change, Comparison, StationChange
from hydrofreq.methods.compare.settings import CompareSettings
from hydrofreq.render.document import typeset

WARNING_CODES = {
    "outside-old-limits": "A new design value lies outside the confidence limits of the old one.",
    "not-compared": "Some design values are in only one of the two runs.",
}

# Far above the rounding of another machine or library, and far below anything that matters.
_ROUNDING = 1e-9


def compare_runs(old: Run, new: Run, settings: CompareSettings) -> Comparison:
    if bool(old.settings.get("minima")) != bool(new.settings.get("minima")):
        raise _incomparable(old, new, say("one is of minima and the other of maxima"))
    before = _under_new_name(old, new)
    stations = [
        _station(place, before.get(place), new.entries.get(place), settings.tolerance)
        for place in before | new.entries
    ]
    _require_common_ground(old, new, stations)
    stations = [one for one in stations if one.station or one.changes or one.new_warnings]
    causes = tuple(causes_in_common(old, new))
    return Comparison(old, new, settings, tuple(stations), causes, tuple(_warnings(stations)))


def _under_new_name(old: Run, new: Run) -> dict[Place, Entry]:
    """A file's only station takes its name from the file, so one record may have two names."""
    ours, theirs = ([place for place in run.entries if place.station] for run in (old, new))
    if any(len({place.station for place in places}) != 1 for places in (ours, theirs)):
        return old.entries
    if not _same_record(old.entries[ours[0]], new.entries[theirs[0]]):
        return old.entries
    return {
        place._replace(station=place.station and theirs[0].station): entry
        for place, entry in old.entries.items()
    }


def _same_record(old: Entry, new: Entry) -> bool:
    before, after = values_by_year(old.fields), values_by_year(new.fields)
    if before and after:
        return 2 * len(before.items() & after.items()) > len(before.keys() & after.keys())
    return old.fields.get("first_year") == new.fields.get("first_year")


def _station(place: Place, old: Entry | None, new: Entry | None, tolerance: float) -> StationChange:
    if new is None:
        return StationChange(*place, "missing")
    unit = _unit(new)
    if new.failed:
        status = "still-failed" if old and old.failed else "failed"
        reason = str(new.fields.get("reason") or say("no fit can be selected"))
        return StationChange(*place, status, causes=(Cause("failed", reason),))
    if old is None or old.failed:
        return StationChange(*place, "new", unit)
    if unit and _unit(old) and typeset(unit) != typeset(_unit(old) or ""):
        reason = say("the unit was {before} and is {after}", before=_unit(old), after=unit)
        return StationChange(*place, "incomparable", unit, causes=(Cause("unit", reason),))
    changes = tuple(
        _change(quantity, value, new.values[quantity], tolerance)
        for quantity, value in old.values.items()
        if quantity in new.values
    )
    if old.values and not changes:
        reason = say("no return period or duration is in both")
        return StationChange(*place, "incomparable", unit, causes=(Cause("periods", reason),))
    return StationChange(
        *place,
        "moved" if any(change.moved for change in changes) else "steady",
        unit,
        changes,
        tuple(causes_at(old, new)),
        tuple(Notice(*one) for one in new.warnings.items() if one[0] not in old.warnings),
        len(old.values) - len(changes),
    )


def _unit(entry: Entry) -> str | None:
    return str(entry.fields["unit"]) if entry.fields.get("unit") else None


def _change(quantity: Quantity, old: Value, new: Value, tolerance: float) -> Change:
    """A value that appears, vanishes or leaves zero has moved by no share, and counts as moved."""
    before, after = old.estimate, new.estimate
    if before == after or (before and after and math.isclose(before, after, rel_tol=_ROUNDING)):
        return Change(quantity, old, new, 0.0, moved=False)
    if not before or after is None:
        return Change(quantity, old, new, None, moved=True)
    share = (after - before) / abs(before)
    return Change(quantity, old, new, share, moved=abs(share) > tolerance + _ROUNDING)


def _require_common_ground(old: Run, new: Run, stations: Sequence[StationChange]) -> None:
    if any(one.changes or one.status in ("failed", "still-failed") for one in stations):
        return
    if unlike := [one for one in stations if one.status == "incomparable" and one.station]:
        raise _incomparable(old, new, unlike[0].causes[0].message)
    if not any(place.station and place in new.entries for place in old.entries):
        why = say(
            "they have no station, duration and season in common (if one station has two names, "
            "give both runs the same [[--name]])"
        )
        raise _incomparable(old, new, why)


def _incomparable(old: Run, new: Run, why: str) -> InputError:
    return InputError(
        say(
            "{old} ({first}) and {new} ({second}) cannot be compared: {why}. Give two runs of one "
            "study.",
            old=old.name,
            first=old.command,
            new=new.name,
            second=new.command,
            why=why,
        )
    )


def _warnings(stations: Sequence[StationChange]) -> Iterator[Notice]:
    if outside := sum(bool(c.outside_old_limits) for one in stations for c in one.changes):
        message = say_count(
            outside,
            "{count} design value is now outside its old limits.",
            "{count} design values are now outside their old limits.",
        )
        yield Notice("outside-old-limits", message)
    if dropped := sum(one.not_compared for one in stations):
        message = say_count(
            dropped,
            "{count} old design value is not in the new run, and was not compared.",
            "{count} old design values are not in the new run, and were not compared.",
        )
        yield Notice("not-compared", message)
    # These keep their own codes, so that one which has been reviewed can be accepted.
    new = {
        notice.code: (one.station, notice.message)
        for one in reversed(stations)
        for notice in one.new_warnings
    }
    for code, (station, message) in sorted(new.items()):
        warning = joined(filter(None, [station, message]), ": ")
        yield Notice(code, say("New in this run: {warning}", warning=warning), station=station)
