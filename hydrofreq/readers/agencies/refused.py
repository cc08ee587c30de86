"""Files that look enough like tables to be misread, and are refused by name."""

from __future__ import annotations

import re

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.source.document import OpenedFile


def refuse_unread_layouts(document: OpenedFile) -> None:
    head = "\n".join(line[:500] for line in document.head[:20_000].split("\n"))
    for pattern, message in _refusals(document.path).items():
        if re.search(pattern, head, re.MULTILINE):
            raise InputError(message)


def _refusals(path: str) -> dict[str, str]:
    def unread(program: str) -> str:
        return say(
            "{path} is a file of {program}, which hydrofreq does not read. Save its floods as a "
            "table of year and value, with lower and upper columns for any that are known only as "
            "a range.",
            path=path,
            program=program,
        )

    return {
        r"\bIsEqualTo\b.*\bIs(?:SmallerThan|LargerThan|Between)": unread("HBay"),
        r"(?i)^[ \t]*(?:I[ \t]+(?:ASCI|RDB|WDM)[ \t]+\S|PCPT_Thresh[ \t]+\d)": say(
            "{path} is a PeakFQ specification (.psf), not a record. Give it to [[hydrofreq b17c]], "
            "or name the data file on its I line.",
            path=path,
        ),
        r"(?i)^[ \t]*(?:SKEWOPT|LOTHRESH|GENSKEW)[ \t]+\S": unread("PeakfqSA"),
        r"(?i)\A\s*<(?:\?xml|!doctype|html|table|head|meta)": say(
            "{path} is a web page or XML, not a table. If it is a failed download, fetch it again; "
            "otherwise open it in a spreadsheet and save it as CSV or xlsx.",
            path=path,
        ),
        r"(?i)\bmean\W+(?:t|l.?cv)\W+(?:t_?3|l.?skew\w*)\W+(?:t_?4|l.?kurt)": say(
            "{path} is a table of L-moments, not of floods. Give it to [[hydrofreq pool]].",
            path=path,
        ),
        r'(?s)[;,\t] *"?Messstelle:.*\bWerte:': say(
            "{path} is an eHYD export whose columns have been rearranged. Download it again, or "
            "keep only its dates and values, under a header.",
            path=path,
        ),
        r"\A%PDF": say(
            "{path} is a PDF document. Copy its table into a spreadsheet and save it as CSV.",
            path=path,
        ),
        r"\A\s*(?:\{\s*[\"}]|\[\s*[{\[])": say(
            "{path} is JSON, but not from the USGS Water Data API. Save the values as CSV.",
            path=path,
        ),
    }
