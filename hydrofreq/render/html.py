"""Blocks as HTML: one self-contained page for a report, or a fragment for a notebook."""

import base64
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from hydrofreq.core.language import current_language
from hydrofreq.core.messages import say
from hydrofreq.render.document import (
    Block,
    Document,
    Picture,
    printable,
    split_at_amounts,
    type_scale,
)

_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}


def _address(picture: Picture) -> str:
    content = base64.b64encode(picture.content).decode()
    return f"data:{_MEDIA_TYPES[picture.suffix]};base64,{content}"


@cache
def _environment() -> Any:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("hydrofreq.render"),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: (
            printable(value) if isinstance(value, str) and not hasattr(value, "__html__") else value
        ),
    )
    environment.globals.update(kind_of=lambda block: type(block).__name__, address_of=_address)
    environment.globals.update(split_at_amounts=split_at_amounts, type_scale=type_scale)
    return environment


def to_fragment(blocks: Sequence[Block]) -> str:
    return str(_environment().get_template("fragment.html").render(blocks=blocks))


def html_files(document: Document, path: Path) -> dict[Path, bytes]:
    page = _environment().get_template("report.html")
    text = page.render(document=document, language=current_language(), back=say("Back to the top"))
    return {path: text.encode()}
