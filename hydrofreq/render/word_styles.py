"""The named styles of a Word report, by which a user can change its look."""

from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt, RGBColor

from hydrofreq.core.language import current_language

_FONT, _BLUE, PALE_BLUE, _PALE_AMBER = "Arial", "0B3F75", "E8F0F9", "FFF6E5"

# name: the style that it is based on, size, space before and after (points), bold, colour
STYLES = {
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


def shading(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour}"/>'


def rule(side: str, eighths: int, colour: str, space: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{space}" w:color="{colour}"/>'


def define_styles(word: Any) -> None:
    styles = word.styles
    for name, (base, size, before, after, bold, colour) in STYLES.items():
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
    for name, colour in (("Answer", PALE_BLUE), ("Warning", _PALE_AMBER)):
        box = "".join(rule(side, 4, colour, 3) for side in ("top", "left", "bottom", "right"))
        # The schema fixes the order: borders, shading, and then the spacing that is already there.
        styles[name].element.pPr[:0] = _element(
            "pPr", inside=f"<w:pBdr>{box}</w:pBdr>{shading(colour)}"
        )[:]
    for language in styles.element.xpath("w:docDefaults//w:lang"):
        language.set(qn("w:val"), current_language())

    ruled = styles.add_style("Report Table", WD_STYLE_TYPE.TABLE)
    ruled.base_style = styles["Normal Table"]
    lines = rule("bottom", 4, "BFBFBF") + rule("insideH", 4, "E3E3E3")
    ruled.element.append(_element("tblPr", inside=f"<w:tblBorders>{lines}</w:tblBorders>"))
    under_head = f"<w:tcPr><w:tcBorders>{rule('bottom', 10, '1A1A1A')}</w:tcBorders></w:tcPr>"
    ruled.element.append(_element("tblStylePr", 'w:type="firstRow"', under_head))


def modernise(word: Any) -> None:
    """python-docx's template opens in compatibility mode, and its zoom breaks the schema."""
    settings = word.settings.element
    for zoom in settings.findall(qn("w:zoom")):
        settings.remove(zoom)
    for setting in settings.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
