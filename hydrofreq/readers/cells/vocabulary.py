"""What column headers mean, in English, Spanish, Portuguese and French, and the units they name."""

from __future__ import annotations

import functools
import re
from dataclasses import dataclass

from hydrofreq.readers.cells.words import fold

_FLOW_UNITS = {
    "1000 ft3/s": r"kcfs|(?:1,?000|thousands?(?: of)?)[ _]?(?:cfs|ft\^?3/s)",
    "m3/s": r"m\^?3[ _]?(?:/|per|\.)?[ _]?s(?:e[cg])?(?:\^?[-−]1)?|mcs|cms|cumecs?"
    r"|cubic met(?:er|re)s? per second",
    "ft3/s": r"cfs|cusecs?|(?:ft|pies)\^?3[ _]?/?[ _]?s(?:ec)?|cubic f(?:ee|oo)t per second",
    "ML/day": r"ml[ _]?(?:/|per)?[ _]?d(?:ay)?|(?<=\()ml(?=\))",
    "l/s": r"l(?:ts?)?/s(?:e[cg])?|lps",
}
_OTHER_UNITS = {
    "mm/day": r"mm[/_]d(?:ay|ia)?",
    "mm": r"mm",
    "cm": r"cm",
    "m": r"m|msnm|masl|met(?:er|re)s",
    "ft": r"ft|feet",
    "in": r"inch(?:es)?|(?<=\()in(?=\))",
    "m/s": r"m/s",
    "km/h": r"km/h",
    "mph": r"mph",
    "km2": r"km\^?2",
    "hm3": r"hm\^?3",
    "°C": r"°c",
}
_UNITS = {
    unit: re.compile(rf"(?<![a-z/])(?:{pattern})(?![a-z0-9/])")
    for unit, pattern in (_FLOW_UNITS | _OTHER_UNITS).items()
}
_ANY_UNIT = re.compile("|".join(pattern.pattern for pattern in _UNITS.values()))

# Folding turns 10³ into 103.
_THOUSANDS = re.compile(r"(?:[(\[x×]|in )\s*(?:10\^?3|1,?000)(?!\d)|thousand|miles de")

_WORDS = {
    "year": "year years yr yyyy wy wateryear hydroyear hyear ano anos anio anho agno annee annees "
    "an ciclo jahr anno",
    "date": "date dates fecha data datetime timestamp dt datum",
    "month": "month mon mnth mo mes mois",
    "day": "day dd dia jour",
    "time": "time hour hr hh hora heure minute tm",
    "station": "station stations site sites siteid stationid staid stn gauge gage estacion estacao "
    "posto poste sitio",
    "label": "id name nombre nome nom clave codigo river rio riviere catchment basin location",
    "index": "index idx no n num number numero nr sl sr serial rank orden ordem rang row obs "
    "unnamed",
    "flag": "flag flags code codes cd qcode quality qualifier qualification calidad qualidade "
    "qualite status statut sym symbol methode method continuite interpolation type grade "
    "comment comments note notes remark remarks observaciones source fuente param",
    "unit": "unit units unidad unidades unidade unite",
    "flow": "flow flows discharge discharges streamflow q qmax qp qobs qpeak qmx gasto gastos "
    "caudal caudales vazao vazoes debit debits descarga inflow peakflow",
    "peak": "peak peaks max maximum maxima maximo maximos maximas maximal maximale maximaux amax "
    "ams flood floods pico pointe crue crues avenida creciente cheia",
    "value": "value values val va valor valores valeur valeurs",
    "instant": "instantaneous inst instantaneo instantanea instantane",
    "daily": "daily diario diaria diarios diarias journalier journaliers",
    "stage": "stage level wl height ht h hmax nivel cota cotas altura escala tirante hauteur "
    "niveau depth elevation lectura lect",
    "rain": "rain rainfall precip precipitation prcp precipitacion precipitacao lluvia chuva pluie",
    "lesser": "min minimum minimo minima qmin mean average avg medio media moyen moyenne qmean "
    "qmed median spec",
    "other": "area lat latitude latitud lon long longitude longitud elev temp temperature tmax "
    "tmin evap volume volumen duration probability prob return period periodo retorno tr aep log "
    "ln sd error count days total sum coverage",
    "filler": "annual anual anuales anuais annuel annuelle water hydrological hydrologic hydro "
    "hidrologico hidrologica hydrologique hidr calendar of the in at per de del do da du en em la "
    "le observed recorded start end from to inicio fin tu utc local vol",
}
_MEANING = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}

_MONTHS = (
    "jan january ene enero janeiro janv janvier",
    "feb february febrero fev fevereiro fevr fevrier",
    "mar march marzo marco mars",
    "apr april abr abril avr avril",
    "may mayo mai maio",
    "jun june junio junho juin",
    "jul july julio julho juil juill juillet",
    "aug august ago agosto aou aout",
    "sep sept september septiembre setiembre set setembro septembre",
    "oct october octubre out outubro octobre",
    "nov november noviembre novembro novembre",
    "dec december dic diciembre dez dezembro decembre",
)
MONTHS = {name: month for month, names in enumerate(_MONTHS, 1) for name in names.split()}

_SUMMARY = re.compile(
    r"(?:grand |sub)?(?:totale?s?|sum|suma|soma|somme|mean|average|avg|median[ae]?|media|promedio"
    r"|moyenne|m(?:ax|in)(?:im(?:um|[oa]s?))?|std?\.? ?dev\w*|sd|std|standard deviation"
    r"|desv[\w. ]*|ecart.type|count|skew\w*|variance|cv)[.:]?"
)

_LOW_FLOW = re.compile(
    r"(?<![a-z])(?:q?min(?:im[a-z]*)?|low(?:est)?|etiage|estiaje|estiagem)(?![a-z])"
)


@dataclass(frozen=True)
class Heading:
    """A header taken apart. `named` means that it has words of its own, as a station's has."""

    meanings: frozenset[str]
    unit: str | None
    named: bool

    def means(self, *meanings: str) -> bool:
        return not self.meanings.isdisjoint(meanings)

    def only(self, *meanings: str) -> bool:
        """Whether it means one of these and nothing else."""
        return bool(self.meanings) and not self.named and self.meanings <= set(meanings)

    @property
    def is_flow(self) -> bool:
        return self.means("flow") or (self.unit or "").removeprefix("1000 ") in _FLOW_UNITS


@functools.lru_cache(maxsize=4096)
def heading(header: str) -> Heading:
    header = header[:200]
    text = _ANY_UNIT.sub(" ", fold(header))
    if find_unit(header) is None:
        text = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    words = re.findall(r"[^\W_]+", re.sub(r"[(\[].*?[)\]]", " ", text)) or re.findall(r"\w+", text)
    meanings = {_MEANING.get(word) for word in words}
    known = frozenset(meaning for meaning in meanings if meaning and meaning != "filler")
    return Heading(known, find_unit(header), None in meanings)


def find_unit(text: str) -> str | None:
    """The unit that a header names, in its usual spelling."""
    folded = fold(text)
    if not _ANY_UNIT.search(folded):
        return None
    unit = next(unit for unit, pattern in _UNITS.items() if pattern.search(folded))
    return f"1000 {unit}" if unit in ("m3/s", "ft3/s") and _THOUSANDS.search(folded) else unit


def find_flow_unit(text: str) -> str | None:
    """The unit of flow in a title, provided that it names only one."""
    folded, found = fold(text), []
    for unit in _FLOW_UNITS:
        folded, count = _UNITS[unit].subn(" ", folded)
        found += [unit] * bool(count)
    return found[0] if len(found) == 1 else None


def names_minima(header: str) -> bool:
    """Whether a header is of low flows."""
    return bool(_LOW_FLOW.search(fold(header)))


def is_unit(cell: str) -> bool:
    return bool(_ANY_UNIT.fullmatch(fold(cell).strip("()[] ")))


def without_unit(header: str) -> str:
    """A header less the bracketed unit at its end."""
    match = re.fullmatch(r"(.+?)\s*([(\[][^(\[]*[)\]])", header)
    return match[1] if match and is_unit(match[2]) else header


def is_summary(cell: str) -> bool:
    """Whether a cell labels a row of statistics, such as a total."""
    return bool(_SUMMARY.fullmatch(fold(cell)))


def month_number(cell: str) -> int | None:
    return MONTHS.get(fold(without_unit(cell)).rstrip("."))
