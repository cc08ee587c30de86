"""A quick PNG of one panel, for a report that has hundreds.

Matplotlib spends most of a figure on its layout and on setting the same few labels again. Here
the margins are fixed, and each label is set once and then stamped.
"""

from __future__ import annotations

import io
import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from numpy.typing import NDArray
from PIL import Image

DPI = 150
# In inches: room for an axis of probability above, and for labels of eight digits on the left.
_LEFT, _RIGHT, _BOTTOM, _TOP = 0.95, 0.2, 0.48, 0.45
_LABELS_KEPT = 2000


@lru_cache(_LABELS_KEPT)
def _size(text: str, font: FontProperties) -> tuple[float, float, float]:
    return RendererAgg(1, 1, DPI).get_text_width_height_descent(text, font, False)


@lru_cache(_LABELS_KEPT)
def _stamp(
    text: str, font: FontProperties, angle: float, colour: tuple[float, float, float, float]
) -> tuple[NDArray[np.uint8], int, int]:
    """A label's pixels, bottom row first, and how far left of and below its origin they start."""
    width, height, _ = _size(text, font)
    margin = math.ceil(2 * height + 4)
    across = margin + math.ceil(width * abs(math.cos(math.radians(angle))))
    up = margin + math.ceil(width * abs(math.sin(math.radians(angle))))
    sheet = RendererAgg(2 * across, 2 * up, DPI)
    pen = sheet.new_gc()
    pen.set_foreground(colour, isRGBA=True)
    sheet.draw_text(pen, across, up, text, font, angle)
    pixels = np.asarray(sheet.buffer_rgba())[::-1]
    rows, columns = np.nonzero(pixels[..., 3])
    if not rows.size:
        return pixels[:1, :1].copy(), 0, 0
    inked = pixels[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1].copy()
    return inked, across - columns.min(), up - rows.min()


class _Stamping(RendererAgg):
    """Labels land on whole pixels, so a figure is the same whatever was drawn before it."""

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        if ismath:
            return super().get_text_width_height_descent(s, prop, ismath)
        return _size(s, prop.copy())

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        if ismath:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        pixels, left, below = _stamp(s, prop.copy(), angle, gc.get_rgb())
        self.draw_image(gc, round(x) - left, round(self.height - y) - below, pixels)


def quick_png(figure: Figure) -> bytes:
    """Of a figure that has one panel, and no title."""
    width, height = figure.get_size_inches()
    figure.set_layout_engine("none")
    figure.set_dpi(DPI)
    box = _LEFT, _BOTTOM, width - _LEFT - _RIGHT, height - _BOTTOM - _TOP
    figure.axes[0].set_position(tuple(np.divide(box, (width, height, width, height))))
    size = int(width * DPI), int(height * DPI)
    renderer = _Stamping(*size, DPI)
    figure.draw(renderer)
    image = Image.frombuffer("RGBA", size, renderer.buffer_rgba(), "raw", "RGBA", 0, 1)
    content = io.BytesIO()
    image.convert("RGB").save(content, "png", compress_level=2, dpi=(DPI, DPI))
    return content.getvalue()
