"""A report as a Word file, made of named styles and real tables so that it can be edited.

The body is written as XML text and parsed once: python-docx's objects are slow for a region.
"""

from __future__ import annotations

import io
import re
import struct
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.parts.image import ImagePart
from docx.shared import Mm

from hydrofreq.render.document import (
    CELL_PADDING,
    LINE_DIGITS,
    Block,
    Document,
    Facts,
    Heading,
    InputTable,
    Notes,
    Paragraph,
    Picture,
    Warnings,
    least_widths,
    printable,
    split_at_amounts,
    type_scale,
)
from hydrofreq.render.word_styles import PALE_BLUE, STYLES, define_styles, modernise, rule, shading

_PAGE_MM, _MARGIN_MM, _TEXT_MM = (210, 297), 18, 174
_LONGEST_UNBROKEN_TABLE = 16
_LONGEST_UNWRAPPED_CELL = 56
_NUMBERED = re.compile(r"(\w+) (\d+)(\..*)", re.DOTALL)
_KEEP_WITH_NEXT, _NEW_PAGE = "<w:keepNext/>", "<w:pageBreakBefore/>"
_PICTURE = """<w:r><w:drawing><wp:inline distL="0" distR="0">\
<wp:extent cx="{width}" cy="{height}"/><wp:docPr id="{id}" name="Picture {id}" descr={caption}/>\
<wp:cNvGraphicFramePr><a:graphicFrameLocks noChangeAspect="1"/></wp:cNvGraphicFramePr><a:graphic>\
<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic>\
<pic:nvPicPr><pic:cNvPr id="0" name="image.png"/><pic:cNvPicPr/></pic:nvPicPr>\
<pic:blipFill><a:blip r:embed="{relation}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>\
<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="{width}" cy="{height}"/></a:xfrm>\
<a:prstGeom prst="rect"/></pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline>\
</w:drawing></w:r>"""


def _run(text: str, strong: bool = False, half_points: int | None = None) -> str:
    look = '<w:rStyle w:val="Strong"/>' if strong else ""
    if half_points:
        look += f'<w:sz w:val="{half_points}"/>'
    words = f'<w:t xml:space="preserve">{escape(printable(text))}</w:t>'
    return f"<w:r><w:rPr>{look}</w:rPr>{words}</w:r>"


def _field(instruction: str, shown: str) -> str:
    return f'<w:fldSimple {nsdecls("w")} w:instr="{instruction}">{_run(shown)}</w:fldSimple>'


def _paragraph(style: str, runs: str, keep: bool = False, new_page: bool = False) -> str:
    """`keep` holds it on the page of what follows."""
    flow = (_KEEP_WITH_NEXT if keep else "") + (_NEW_PAGE if new_page else "")
    return f'<w:p><w:pPr><w:pStyle w:val="{style.replace(" ", "")}"/>{flow}</w:pPr>{runs}</w:p>'


def _caption(text: str, keep: bool = False) -> str:
    """Its number is a field, so that Word renumbers when a table or figure is added."""
    runs = _run(text)
    if numbered := _NUMBERED.fullmatch(str(text)):
        kind, number, rest = numbered.groups()
        runs = _run(f"{kind} ") + _field(f"SEQ {kind} \\* ARABIC", number) + _run(rest)
    return _paragraph("Caption", runs, keep)


def _grid(
    rows: Sequence[Sequence[tuple[str, str]]],
    shares: Sequence[float],
    ruled: bool = False,
    scale: float = 1,
) -> str:
    """Each cell is its properties and its paragraph. A `ruled` table's first row is its header."""
    widths = [Mm(_TEXT_MM * share / sum(shares)).twips for share in shares]
    look = '<w:tblStyle w:val="ReportTable"/>' if ruled else ""
    look += '<w:tblW w:type="auto" w:w="0"/><w:tblLayout w:type="fixed"/>'
    if scale < 1:
        sides = (f'<w:{side} w:w="{90 * scale:.0f}" w:type="dxa"/>' for side in ("left", "right"))
        look += f"<w:tblCellMar>{''.join(sides)}</w:tblCellMar>"
    look += '<w:tblLook w:val="04A0" w:firstRow="1" w:firstColumn="1" w:noVBand="1"/>'
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    lines = []
    for index, row in enumerate(rows):
        header = "<w:tblHeader/>" if ruled and not index else ""
        cells = "".join(
            f'<w:tc><w:tcPr><w:tcW w:type="dxa" w:w="{width}"/>{own}</w:tcPr>{paragraph}</w:tc>'
            for width, (own, paragraph) in zip(widths, row, strict=True)
        )
        lines.append(f"<w:tr><w:trPr><w:cantSplit/>{header}</w:trPr>{cells}</w:tr>")
    return (
        f"<w:tbl><w:tblPr>{look}</w:tblPr><w:tblGrid>{columns}</w:tblGrid>{''.join(lines)}</w:tbl>"
    )


def _table(table: InputTable) -> str:
    scale = type_scale(table)
    together = len(table.rows) if len(table.rows) <= _LONGEST_UNBROKEN_TABLE else 2

    def cell(line: int, column: int, text: str) -> tuple[str, str]:
        """Line 0 is the header."""
        marked = line - 1 in (table.marked, table.headline)
        style = "Table Limits" if line - 1 in table.minor else "Table Number"
        if table.align[column] != "r":
            style = "Table Text"
        size = int(2 * scale * STYLES[style][1]) if scale < 1 else None
        look = ""
        if column in table.rules:
            look += f"<w:tcBorders>{rule('right', 4, '999999')}</w:tcBorders>"
        if marked:
            look += shading(PALE_BLUE)
        if not line:
            look += '<w:vAlign w:val="bottom"/>'
        keep = line < together or line in table.minor
        return look, _paragraph(style, _run(text, marked or not line, size), keep)

    rows = [
        [cell(line, column, text) for column, text in enumerate(row)]
        for line, row in enumerate([table.columns, *table.rows])
    ]
    return _grid(rows, _shares(table), ruled=True, scale=scale)


def _shares(table: InputTable) -> list[float]:
    """Each column's width in digits. Text gives up room, so that no number or word is cut."""
    least, wanted = least_widths(table), []
    for low, title, side, *cells in zip(
        least, table.columns, table.align, *table.rows, strict=True
    ):
        longest = min(_LONGEST_UNWRAPPED_CELL, max(map(len, [*cells, ""])))
        heading = len(title) // 2 if side == "l" else min(len(title), 12)
        wanted.append(max(low, CELL_PADDING + max(longest, heading)) if title else low)
    slack = sum(wanted) - sum(least)
    kept = min(1, max(0, (LINE_DIGITS - sum(least)) / slack)) if slack else 1
    return [low + kept * (high - low) for low, high in zip(least, wanted, strict=True)]


def _facts(pairs: Sequence[tuple[str, str]], across: int = 1) -> str:
    texts = [text for pair in pairs for text in pair] + ["", ""] * (-len(pairs) % across)
    lines = [texts[start : start + 2 * across] for start in range(0, len(texts), 2 * across)]
    together = len(lines) - 1 if len(lines) <= _LONGEST_UNBROKEN_TABLE else 0
    rows = [
        [
            ("", _paragraph("Table Text", _run(text, column % 2 == 0), keep=index < together))
            for column, text in enumerate(line)
        ]
        for index, line in enumerate(lines)
    ]
    labels = min(40 / across, max(len(str(label)) for label, _ in pairs) + 7)
    return _grid(rows, [labels, LINE_DIGITS / across - labels] * across)


def _picture(picture: Picture, part: Any) -> str:
    number = len(part.rels) + 1
    image = ImagePart(PackURI(f"/word/media/image{number}.png"), CONTENT_TYPE.PNG, picture.content)
    across, down = struct.unpack(">II", picture.content[16:24])  # from the PNG's header
    run = _PICTURE.format(
        width=Mm(_TEXT_MM),
        height=round(Mm(_TEXT_MM) * down / across),
        id=number,
        caption=quoteattr(printable(picture.caption)),
        relation=part.relate_to(image, RELATIONSHIP_TYPE.IMAGE),
    )
    return _paragraph("Figure", run)


def _elements(block: Block, part: Any, new_page: bool, keep: bool) -> list[str]:
    match block:
        case Heading(text, level):
            return [_paragraph(f"Heading {min(level, 3)}", _run(text), new_page=new_page)]
        case Paragraph(text, answer):
            pieces = enumerate(split_at_amounts(text))
            text = "".join(one.replace(" ", "\xa0") if i % 2 else one for i, one in pieces)
            return [_paragraph("Answer" if answer else "Normal", _run(text), keep)]
        case Notes(lines):
            return [_paragraph("Note", _run(line), keep) for line in lines]
        case Warnings(notices):
            return [_paragraph("Warning", _run(notice.shown)) for notice in notices]
        case Facts(pairs) if pairs:
            return [_facts(pairs)]
        case InputTable(caption=caption):
            return [_caption(caption, keep=True), _table(block)] if caption else [_table(block)]
        case Picture(caption=caption):
            return [_picture(block, part), _caption(caption)]
    return []


def _body(document: Document, part: Any) -> Iterator[str]:
    yield _paragraph("Title", _run(document.title))
    if document.title_facts:
        yield _facts(document.title_facts, across=2)
    # LibreOffice can leave a heading at the foot of a full page, whatever its style says.
    page_full = False
    for number, chapter in enumerate(document.chapters):
        closing = document.closing if chapter is document.chapters[-2] else 0
        own_page = isinstance(chapter[0], Heading) and chapter[0].anchor in document.pages
        breaks = own_page or page_full
        page_full = own_page or (document.first_page_full and not number)
        for index, block in enumerate(chapter):
            introduces = 0 < index < len(chapter) - 1 and isinstance(chapter[index - 1], Heading)
            keep = introduces or index >= len(chapter) - closing
            yield from _elements(block, part, breaks and not index, keep)


def _without_dates(package: bytes) -> bytes:
    """A zip file holds the time at which each part was written."""
    steady = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(package)) as source, zipfile.ZipFile(steady, "w") as target:
        for name in source.namelist():
            packing = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
            target.writestr(zipfile.ZipInfo(name), source.read(name), packing)
    return steady.getvalue()


def word_files(document: Document, path: Path) -> dict[Path, bytes]:
    word = docx.Document()
    define_styles(word)
    modernise(word)
    page = word.sections[0]
    page.page_width, page.page_height = map(Mm, _PAGE_MM)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(_MARGIN_MM)
    page.footer_distance = Mm(_MARGIN_MM / 2)
    page.footer.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT
    page.footer.paragraphs[0]._p.append(parse_xml(_field("PAGE", "1")))
    properties = word.core_properties
    properties.title = printable(document.title)[:255]
    properties.author = printable(document.author or "")[:255]
    properties.comments = ""
    for dated in properties._element.xpath("*[local-name()='created' or local-name()='modified']"):
        dated.getparent().remove(dated)

    # Word would join two tables that touch, and needs a paragraph after the last.
    gap = _paragraph("Table Gap", "")
    text = "".join(_body(document, word.part)).replace("</w:tbl><w:tbl>", f"</w:tbl>{gap}<w:tbl>")
    body = parse_xml(f"<w:body {nsdecls('w', 'wp', 'a', 'pic', 'r')}>{text}{gap}</w:body>")
    word.element.body[:0] = body[:]
    package = io.BytesIO()
    word.save(package)
    return {path: _without_dates(package.getvalue())}
