"""A plan for people: each column's role and its evidence, and the options that state the plan."""

from __future__ import annotations

from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import ColumnRole, Explanation
from hydrofreq.readers.layout.across import ACROSS
from hydrofreq.readers.layout.evidence import ROLES, SIBLINGS, VALUES, Clue, claim
from hydrofreq.readers.layout.plan import Plan
from hydrofreq.readers.layout.profile import Profile
from hydrofreq.readers.layout.refusals import ACROSS_WORDS
from hydrofreq.readers.layout.reshape import SKIP
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata
from hydrofreq.readers.source.document import wants_all_sheets

# Each role in words, and the name that states it. An empty name keeps the file's header.
_ROLES = {
    "year": (say("year"), "year"),
    "date": (say("date"), "date"),
    "month": (say("month"), "month"),
    "day": (say("day"), "day"),
    "ordinal": (say("day of the year"), "doy"),
    "clock": (say("time of day"), "time"),
    "hour": (say("hour"), "hour"),
    "minute": (say("minute"), "minute"),
    "end": (say("year's end"), ""),
    "count": (say("row number"), SKIP),
    "station": (say("station"), "station"),
    "values": (say("values"), ""),
    "unit": (say("unit"), ""),
    "flag": (say("quality flag"), ""),
    "cause": (say("cause"), ""),
    "measure": (say("what is measured"), ""),
    "censoring": (say("range, threshold or code"), ""),
    "unused": (say("not used"), SKIP),
}
_CLAIMS = {
    "flow": say("its header names a flow or a peak"),
    "name": say("its header is a name, or an unknown word"),
    "unknown": say("its header is a name, or an unknown word"),
    "aside": say("its header names something else"),
}


def explained(origin: FileMetadata, plan: Plan, found: InputTable, mark: str) -> Explanation:
    """`found` is the table as it stands in the file."""
    roles = {c.index: "measure" if c.says("parameter") else "unused" for c in plan.columns}
    roles |= dict.fromkeys(plan.censoring.values(), "censoring") | dict.fromkeys(
        plan.values, "values"
    )
    roles |= {c.index: role for role, c in (plan.timing.columns | plan.others).items()}
    roles |= {c.index: "station" for c in plan.key} | {c.index: "flag" for c in plan.flags}
    columns = tuple(
        ColumnRole(
            c.index + 1,
            c.header,
            roles[c.index],
            _title(plan, roles[c.index]),
            _why(plan, c, roles[c.index]),
        )
        for c in plan.columns
    )
    known = origin.layout != "table"
    return Explanation(columns, () if known else tuple(_options(origin, plan, found, roles, mark)))


def _title(plan: Plan, role: str) -> str:
    if role == "values" and plan.across:
        return say("values ({across})", across=ACROSS_WORDS[plan.across])
    return _ROLES[role][0]


def _why(plan: Plan, c: Profile, role: str) -> str:
    def reasons(clues: list[Clue], *about: object) -> list[str]:
        wanted = role != "unused"
        return [clue.reason for clue in clues if (clue.points > 0) == wanted and clue.holds(*about)]

    if c.index in c.table.stated:
        return say("[[--names]] says so")
    if role == "values" and plan.band:
        cells = [plan.columns[i] for i in plan.values]
        found = reasons(ACROSS, plan.band, cells, plan.timing)
    elif plan.rivals and c.index in plan.rivals.claims and role in ("values", "unused"):
        words = _CLAIMS.get(claim(c.meaning, c.header), say("its header names a quantity"))
        found = [words if c.header else say("it holds numbers")]
        found += reasons(VALUES, c, plan.rivals)
        found += reasons(SIBLINGS, c, plan.rivals) if not plan.wide else []
    elif role == "unused":
        return say("another column holds the values") if c.numbers else say("it holds no numbers")
    elif role == "values":
        return say("an option or the layout names it")
    else:
        found = reasons(ROLES.get(role, []), c) or reasons(
            ROLES["key"] if role == "station" else [], c
        )
    if not found and role in plan.timing.columns:
        return say("its place, and how it counts")
    return joined(dict.fromkeys(found), "; ")


def _options(
    origin: FileMetadata, plan: Plan, found: InputTable, roles: dict[int, str], mark: str
) -> list[str]:
    table, given, spelling = plan.table, origin.options, plan.timing.spelling
    stated = {
        "--sheet": "all"
        if table.sheets or wants_all_sheets(given)
        else origin.document.inferred.get("sheet")
    }
    stated["--header-row"] = (
        None
        if found.header_line is None or origin.document.frame is not None
        else str(found.header_line)
    )
    # Columns that were turned, stacked or added no longer stand where they do in the file.
    if table.noun != "column" and len(table.header) >= len(found.header) and not table.sheets:
        names = [_ROLES[roles[i]][1] for i in range(len(found.header))]
        for i, name in enumerate(given.names):
            names[i] = names[i] or name
        for i in (
            i
            for i in range(len(names))
            if table.header[i] != found.header[i] or "mmdd" in table.header[i].lower()
        ):
            names[i] = ""
        if len(plan.values) == 1 and not plan.wide and "lower" not in plan.censoring:
            stated["--value-column"] = str(plan.values[0] + 1)
        stated |= {"--names": ",".join(names).rstrip(","), "--across": plan.across}
    stated |= {"--decimal": mark, "--date-order": spelling.order if spelling else None}
    # A remark may follow the encoding's name.
    encoding = given.encoding or origin.document.inferred.get("encoding", "").partition(" ")[0]
    stated |= {"--encoding": encoding, "--blank": given.blank}
    words = [word for flag, value in stated.items() if value for word in (flag, value)]
    return words + [word for gap in given.missing for word in ("--missing", gap)]
