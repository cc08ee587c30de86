"""Files that look enough like tables to be misread, and are refused by name."""

from __future__ import annotations

import re

from hydrofreq.core.errors import InputError
from hydrofreq.readers.source.document import Document

_AS_TABLE = (
    "Save its floods as a table of year and value, with lower and upper columns for any that are "
    "known only as a range."
)
_REFUSALS = (
    (r"\A\s*FLIKE\b", f"is a FLIKE project file, which hydrofreq does not read. {_AS_TABLE}"),
    (
        r"\bIsEqualTo\b.*\bIs(?:SmallerThan|LargerThan|Between)",
        f"is an HBay data file, which hydrofreq does not read. {_AS_TABLE}",
    ),
    (
        r"(?i)^[ \t]*(?:I[ \t]+(?:ASCI|RDB|WDM)[ \t]+\S|PCPT_Thresh[ \t]+\d)",
        "is a PeakFQ specification (.psf), not a record. Give it to `hydrofreq b17c`, or name the "
        "data file on its I line.",
    ),
    (
        r"(?i)^[ \t]*(?:SKEWOPT|LOTHRESH|GENSKEW)[ \t]+\S",
        f"is a PeakfqSA specification, which hydrofreq does not read. {_AS_TABLE}",
    ),
    (
        r"(?i)\A\s*<(?:\?xml|!doctype|html|table|head|meta)",
        "is a web page or XML, not a table. If it is a failed download, fetch it again; otherwise "
        "open it in a spreadsheet and save it as CSV or xlsx.",
    ),
    (
        r"(?i)\bmean\W+(?:t|l.?cv)\W+(?:t_?3|l.?skew\w*)\W+(?:t_?4|l.?kurt)",
        "is a table of L-moments, not of floods. Give it to `hydrofreq pool`.",
    ),
    (r"\A%PDF", "is a PDF document. Copy its table into a spreadsheet and save it as CSV."),
    (
        r"\A\s*(?:\{\s*[\"}]|\[\s*[{\[])",
        "is JSON, but not from the USGS Water Data API. Save the values as CSV.",
    ),
)


def refuse_unread_layouts(document: Document) -> None:
    head = document.head[:20_000]
    for pattern, reason in _REFUSALS:
        if re.search(pattern, head, re.MULTILINE):
            raise InputError(f"{document.path} {reason}")
