"""What a column's values are, and in what unit, from its header, its cells and the preamble."""

from __future__ import annotations

from dataclasses import replace

from hydrofreq.core.messages import say
from hydrofreq.core.terms import QUANTITIES
from hydrofreq.readers.cells.numbers import unit_in
from hydrofreq.readers.cells.units import find_unit, measures, unit_quantity, without_unit
from hydrofreq.readers.cells.vocabulary import HeaderMeaning, may_be_a_place, names_minima
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.records.origin import FileMetadata

WARNING_CODES = {
    "scaled-unit": "The values are in tenths of a unit, and so are the results.",
    "quantity-relabelled": "The quantity given contradicts the header of the column that was read.",
}


def with_quantity(
    origin: FileMetadata,
    table: InputTable,
    column: int,
    kind: str = "values",
    unit: str | None = None,
) -> FileMetadata:
    """The origin, with the column's header, quantity and unit, unless its agency has set them."""
    meaning = table.meaning(column)
    # Rain Creek says nothing of its values, and rain_alta does.
    if kind == "station" and without_unit(table.header[column]).istitle():
        kept = set() if may_be_a_place(table.header[column]) else {"flow"}
        meaning = HeaderMeaning(meaning.meanings & kept, meaning.unit, meaning.named)
    unit = origin.unit or unit or meaning.unit or unit_of_cells(table, column)
    stated = table.preamble.stated_unit
    if not unit and stated and (not meaning.quantity or measures(stated, meaning.quantity)):
        unit = stated
    usual = unit and find_unit(unit)
    quantity = origin.quantity or _stated_quantity(meaning, usual, table.header[column])
    quantity = quantity or table.preamble.quantity(usual)
    unit = unit or table.preamble.unit(origin.options.quantity or quantity)
    quantity = quantity or unit_quantity(unit and find_unit(unit))
    stated, given = origin.quantity or meaning.quantity, origin.options.quantity
    if stated and given not in (None, "other", stated):
        message = say(
            "{column} seems to hold {stated}, but [[--quantity]] has it analysed as {given}.",
            column=table.describe(column),
            stated=QUANTITIES[stated],
            given=QUANTITIES[given or "other"],
        )
        origin = origin.warning("quantity-relabelled", message)
    header = None if kind == "matrix" else table.header[column] or None
    if unit and unit.startswith("0.1 ") and not origin.options.unit:
        message = say(
            "The values are in {unit}, and so are the results: divide them by 10.", unit=unit
        )
        origin = origin.warning("scaled-unit", message)
    if (
        kind == "values"
        and not origin.kind
        and not meaning.means("peak")
        and not names_minima(header or "")
    ):
        summary = (
            "mean"
            if meaning.means("lesser")
            else "depth"
            if meaning.means("total") and quantity == "rain"
            else None
        )
        origin = replace(origin, kind=summary)
    return replace(
        origin,
        unit=unit,
        quantity=quantity,
        column=origin.column or header,
        extreme=origin.extreme or (_extreme(meaning, header or "") if kind == "values" else None),
    )


def _stated_quantity(meaning: HeaderMeaning, unit: str | None, header: str) -> str | None:
    if meaning.means("other") and not meaning.named and meaning.quantity in (None, "level"):
        return "other"
    if unit_quantity(unit) == "flow":
        return "flow"
    quantity = meaning.quantity
    if "depth" in header.lower() and unit_quantity(unit) == "rain":
        return None if quantity == "level" else quantity
    # A Q in metres is a level; but the wind at 10 m is still wind.
    return None if quantity == "flow" and unit and not measures(unit, quantity) else quantity


def _extreme(meaning: HeaderMeaning, header: str) -> str | None:
    if names_minima(header) != meaning.means("peak"):
        return "max" if meaning.means("peak") else "min"
    return None


def unit_of_cells(table: InputTable, column: int) -> str | None:
    cells = (cell for cell in table.sample(column, 3) if not cell[-1:].isdecimal())
    return next(filter(None, map(unit_in, cells)), None)
