"""A report's blocks as one self-contained HTML file, or as Markdown with its figures."""

import base64
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

from hydrofreq.render.document import Block, Heading, Plot, printable
from hydrofreq.render.figures import to_image
from hydrofreq.render.markdown import escape, to_markdown

FIGURE_FOLDER = "figures"
STATION_ANCHOR = "station-"
_MANY_SECTIONS = 12


@dataclass(frozen=True)
class Report:
    """Each section opens with a level 1 heading that has an anchor."""

    title: str
    sections: Sequence[Sequence[Block]]


def html_files(report: Report, path: Path) -> dict[Path, bytes]:
    import jinja2

    def image_of(plot: Plot) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(to_image(plot.draw, "svg")).decode()

    environment = jinja2.Environment(
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if isinstance(value, str) else value,
    )
    source = resources.files(__package__).joinpath("report.html.j2").read_text(encoding="utf-8")
    headings = [section[0] for section in report.sections if isinstance(section[0], Heading)]
    page = environment.from_string(source).render(
        title=report.title,
        sections=report.sections,
        contents=[h for h in headings if not str(h.anchor).startswith(STATION_ANCHOR)],
        many=len(report.sections) > _MANY_SECTIONS,
        kind_of=lambda block: type(block).__name__,
        image_of=image_of,
    )
    return {path: page.encode()}


def markdown_files(report: Report, path: Path) -> dict[Path, bytes]:
    """Figures are named by their content, so reports in one folder never spoil each other's."""
    files = {}

    def image_of(plot: Plot) -> str:
        image = to_image(plot.draw, "png")
        address = f"{FIGURE_FOLDER}/{hashlib.sha256(image).hexdigest()[:16]}.png"
        files[path.parent / address] = image
        return address

    body = to_markdown([block for section in report.sections for block in section], image_of)
    return files | {path: f"# {escape(report.title)}\n\n{body}".encode()}
