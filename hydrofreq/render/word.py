"""A report as a Word file, made of named styles and real tables so that it can be edited."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from hydrofreq.core.language import current_language
from hydrofreq.render.document import (
    CELL_PADDING,
    LINE_DIGITS,
    Block,
    Document,
    Facts,
    Heading,
    Notes,
    Paragraph,
    Picture,
    Table,
    Warnings,
    least_widths,
    printable,
    split_at_amounts,
    type_scale,
)

_FONT, _BLUE, _PALE_BLUE, _PALE_AMBER = "Arial", "0B3F75", "E8F0F9", "FFF6E5"
_PAGE_MM, _MARGIN_MM, _TEXT_MM = (210, 297), 18, 174
_LONGEST_UNBROKEN_TABLE = 16
_LONGEST_UNWRAPPED_CELL = 56
_NUMBERED = re.compile(r"(\w+) (\d+)(\..*)", re.DOTALL)

# name: the style that it is based on, size, space before and after (points), bold, colour
_STYLES = {
    "Normal": (None, 10, 2, 5, False, None),
    "Title": (None, 17, 0, 6, True, _BLUE),
    "Heading 1": (None, 12.5, 12, 4, True, _BLUE),
    "Heading 2": (None, 10.5, 8, 3, True, "1A1A1A"),
    "Heading 3": (None, 10, 6, 2, True, "1A1A1A"),
    "Caption": (None, 8.5, 6, 3, False, "333333"),
    "Answer": ("Normal", 10.5, 4, 7, True, None),
    "Note": ("Normal", 8.5, 2, 1, False, "4D4D4D"),
    "Warning": ("List Bullet", 9, 1, 1, False, None),
    "Figure": ("Normal", 10, 6, 0, False, None),
    "Table Text": ("Normal", 9, 1.5, 1.5, False, None),
    "Table Number": ("Table Text", 9, 1.5, 1.5, False, None),
    "Table Limits": ("Table Number", 8, 0, 1, False, "5F5F5F"),
    "Table Gap": ("Normal", 2, 0, 0, False, None),
}


def _element(tag: str, attributes: str = "", inside: str = "") -> Any:
    return parse_xml(f"<w:{tag} {nsdecls('w')} {attributes}>{inside}</w:{tag}>")


def _shading(colour: str) -> Any:
    return _element("shd", f'w:val="clear" w:color="auto" w:fill="{colour}"')


def _rule(side: str, eighths: int, colour: str, space: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{space}" w:color="{colour}"/>'


def _define_styles(word: Any) -> None:
    styles = word.styles
    for name, (base, size, before, after, bold, colour) in _STYLES.items():
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH) if base else styles[name]
        if base:
            style.base_style = styles[base]
        for themed in style.element.xpath(".//w:rFonts"):
            themed.getparent().remove(themed)
        style.font.name, style.font.size, style.font.bold = _FONT, Pt(size), bold
        if colour:
            style.font.color.rgb = RGBColor.from_string(colour)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
    styles["Caption"].font.italic = True
    styles["Figure"].paragraph_format.keep_with_next = True
    styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    for name, colour in (("Answer", _PALE_BLUE), ("Warning", _PALE_AMBER)):
        box = "".join(_rule(side, 4, colour, 3) for side in ("top", "left", "bottom", "right"))
        # The schema fixes the order: borders, shading, and then the spacing that is already there.
        styles[name].element.pPr[:0] = [_element("pBdr", inside=box), _shading(colour)]
    for language in styles.element.xpath("w:docDefaults//w:lang"):
        language.set(qn("w:val"), current_language())

    ruled = styles.add_style("Report Table", WD_STYLE_TYPE.TABLE)
    ruled.base_style = styles["Normal Table"]
    lines = _rule("bottom", 4, "BFBFBF") + _rule("insideH", 4, "E3E3E3")
    ruled.element.append(_element("tblPr", inside=f"<w:tblBorders>{lines}</w:tblBorders>"))
    under_head = f"<w:tcPr><w:tcBorders>{_rule('bottom', 10, '1A1A1A')}</w:tcBorders></w:tcPr>"
    ruled.element.append(_element("tblStylePr", 'w:type="firstRow"', under_head))


def _modernise(word: Any) -> None:
    """python-docx's template opens in compatibility mode, and its zoom breaks the schema."""
    settings = word.settings.element
    for zoom in settings.findall(qn("w:zoom")):
        settings.remove(zoom)
    for setting in settings.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")


def _field(instruction: str, shown: str) -> Any:
    return _element("fldSimple", f'w:instr="{instruction}"', f"<w:r><w:t>{shown}</w:t></w:r>")


class _Writer:
    def __init__(self, word: Any) -> None:
        self.word = word
        # python-docx searches every style each time that one is named, which a region would feel.
        self.style_ids = {name: word.styles[name].style_id for name in [*_STYLES, "Strong"]}

    def fill(self, paragraph: Any, text: str, style: str, strong: bool = False) -> Any:
        paragraph._p.style = self.style_ids[style]
        run = paragraph.add_run(printable(text))
        if strong:
            run._r.style = self.style_ids["Strong"]
        return paragraph

    def add(self, text: str, style: str) -> Any:
        return self.fill(self.word.add_paragraph(), text, style)

    def caption(self, text: str) -> Any:
        """Its number is a field, so that Word renumbers when a table or figure is added."""
        numbered = _NUMBERED.fullmatch(str(text))
        paragraph = self.add(f"{numbered[1]} " if numbered else text, "Caption")
        if numbered:
            paragraph._p.append(_field(f"SEQ {numbered[1]} \\* ARABIC", numbered[2]))
            paragraph.add_run(printable(numbered[3]))
        return paragraph

    def grid(self, rows: Sequence[Sequence[str]], align: str, shares: Sequence[float]) -> Any:
        body = self.word.element.body
        if len(body) > 1 and body[-2].tag == qn("w:tbl"):
            self.add("", "Table Gap")  # Word would join the two tables
        table = self.word.add_table(len(rows), len(align))
        table.autofit = False
        widths = [Mm(_TEXT_MM * share / sum(shares)) for share in shares]
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        for row in table.rows:
            row._tr.get_or_add_trPr().append(_element("cantSplit"))
            for cell, width in zip(row.cells, widths, strict=True):
                cell.width = width
        return table

    def table(self, block: Table) -> None:
        if block.caption:
            self.caption(block.caption).paragraph_format.keep_with_next = True
        rows = [block.columns, *block.rows]
        table = self.grid(rows, block.align, _shares(block))
        table.style = "Report Table"
        if (scale := type_scale(block)) < 1:
            sides = "".join(
                f'<w:{side} w:w="{90 * scale:.0f}" w:type="dxa"/>' for side in ("left", "right")
            )
            table._tbl.tblPr.find(qn("w:tblLayout")).addnext(_element("tblCellMar", inside=sides))
        table.rows[0]._tr.get_or_add_trPr().append(_element("tblHeader"))
        together = len(rows) - 1 if len(block.rows) <= _LONGEST_UNBROKEN_TABLE else 2
        for index, (row, texts) in enumerate(zip(table.rows, rows, strict=True)):
            marked = index - 1 in (block.marked, block.headline)
            numbers = "Table Limits" if index - 1 in block.minor else "Table Number"
            for cell, text, align, title in zip(
                row.cells, texts, block.align, block.columns, strict=True
            ):
                style = numbers if align == "r" else "Table Text"
                paragraph = self.fill(cell.paragraphs[0], text, style, marked or not index)
                if scale < 1:
                    paragraph.runs[0].font.size = Pt(int(2 * scale * _STYLES[style][1]) / 2)
                if index < together or index in block.minor:
                    paragraph.paragraph_format.keep_with_next = True
                if not (title or text):
                    rule = _element("tcBorders", inside=_rule("right", 4, "999999"))
                    cell._tc.get_or_add_tcPr().append(rule)
                if marked:
                    cell._tc.get_or_add_tcPr().append(_shading(_PALE_BLUE))
                if not index:
                    cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM

    def facts(self, pairs: Sequence[tuple[str, str]], across: int = 1) -> None:
        if not pairs:
            return
        texts = [text for pair in pairs for text in pair] + ["", ""] * (-len(pairs) % across)
        rows = [texts[start : start + 2 * across] for start in range(0, len(texts), 2 * across)]
        labels = min(40 / across, max(len(str(label)) for label, _ in pairs) + 5)
        table = self.grid(rows, "ll" * across, [labels, LINE_DIGITS / across - labels] * across)
        for row, cells in zip(table.rows, rows, strict=True):
            for index, (cell, text) in enumerate(zip(row.cells, cells, strict=True)):
                paragraph = self.fill(cell.paragraphs[0], text, "Table Text", index % 2 == 0)
                if cells is not rows[-1] and len(rows) <= _LONGEST_UNBROKEN_TABLE:
                    paragraph.paragraph_format.keep_with_next = True

    def write(self, block: Block, new_page: bool = False, keep: bool = False) -> None:
        """`keep` holds a paragraph, or some notes, on the page of what follows."""
        match block:
            case Heading(text, level):
                heading = self.add(text, f"Heading {min(level, 3)}")
                heading.paragraph_format.page_break_before = new_page or None
            case Paragraph(text, answer):
                pieces = enumerate(split_at_amounts(text))
                text = "".join(one.replace(" ", "\xa0") if i % 2 else one for i, one in pieces)
                self.add(text, "Answer" if answer else "Normal").paragraph_format.keep_with_next = (
                    keep or None
                )
            case Notes(lines):
                for line in lines:
                    self.add(line, "Note").paragraph_format.keep_with_next = keep or None
            case Warnings(notices):
                for notice in notices:
                    self.add(notice.shown, "Warning")
            case Facts(pairs):
                self.facts(pairs)
            case Table():
                self.table(block)
            case Picture(content, _, caption):
                run = self.add("", "Figure").runs[0]
                picture = run.add_picture(io.BytesIO(content), width=Mm(_TEXT_MM))
                picture._inline.docPr.set("descr", printable(caption))
                for side in ("distL", "distR"):
                    picture._inline.set(side, "0")  # LibreOffice would add a margin
                self.caption(caption)


def _shares(table: Table) -> list[float]:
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


def _without_dates(package: bytes) -> bytes:
    """A zip file holds the time at which each part was written."""
    steady = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(package)) as source, zipfile.ZipFile(steady, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return steady.getvalue()


def word_files(document: Document, path: Path) -> dict[Path, bytes]:
    word = docx.Document()
    _define_styles(word)
    _modernise(word)
    page = word.sections[0]
    page.page_width, page.page_height = map(Mm, _PAGE_MM)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(_MARGIN_MM)
    page.footer_distance = Mm(_MARGIN_MM / 2)
    page.footer.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT
    page.footer.paragraphs[0]._p.append(_field("PAGE", "1"))
    properties = word.core_properties
    properties.title = printable(document.title)[:255]
    properties.author = printable(document.author or "")[:255]
    properties.comments = ""
    for dated in properties._element.xpath("*[local-name()='created' or local-name()='modified']"):
        dated.getparent().remove(dated)

    writer = _Writer(word)
    writer.add(document.title, "Title")
    writer.facts(document.title_facts, across=2)
    # LibreOffice can leave a heading at the foot of a full page, whatever its style says.
    page_full = False
    for number, chapter in enumerate(document.chapters):
        closing = document.closing if chapter is document.chapters[-2] else 0
        own_page = isinstance(chapter[0], Heading) and chapter[0].anchor in document.pages
        breaks, page_full = (
            own_page or page_full,
            own_page or (document.first_page_full and not number),
        )
        for index, block in enumerate(chapter):
            new_page = breaks and not index
            introduces = 0 < index < len(chapter) - 1 and isinstance(chapter[index - 1], Heading)
            writer.write(block, new_page, introduces or index >= len(chapter) - closing)
    writer.add("", "Table Gap")
    package = io.BytesIO()
    word.save(package)
    return {path: _without_dates(package.getvalue())}
