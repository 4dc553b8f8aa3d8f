"""Figures and tables as data URLs, small enough for a page that is mailed."""

import base64
import gzip
import io
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

MOST_TABLE_BYTES = 3_000_000  # of all tables together, compressed
_MOST_PIXELS = 1500  # across: twice the width of the text
_BEST_COMPRESSION = 4  # beyond what gzip achieves on long tables of ten-digit numbers


@dataclass(frozen=True)
class Picture:
    url: str
    width: int
    height: int


def picture(path: Path) -> Picture:
    content, size = small_png(path)
    return Picture(_url("image/png", content), *size)


def small_png(path: Path) -> tuple[bytes, tuple[int, int]]:
    """The image and its size in pixels. A chart has few colours, so a palette shrinks it well."""
    with Image.open(path) as original:
        image = original.convert("RGB")
    if image.width > _MOST_PIXELS:
        size = _MOST_PIXELS, round(image.height * _MOST_PIXELS / image.width)
        image = image.resize(size, Image.Resampling.HAMMING)
    image = image.quantize(256, Image.Quantize.FASTOCTREE)
    # The background has become the mean of all that is nearly white.
    image.putpalette([255 if level > 252 else level for level in image.getpalette() or []])
    packed = io.BytesIO()
    image.save(packed, "png")
    return packed.getvalue(), image.size


def tables(paths: Iterable[Path]) -> dict[Path, str]:
    """The tables that fit, gzipped. The smallest go first, as they are the summaries."""
    urls, room = {}, MOST_TABLE_BYTES
    for path in sorted(paths, key=lambda path: path.stat().st_size):
        if path.stat().st_size > _BEST_COMPRESSION * room:
            break
        packed = path.read_bytes()
        if path.suffix != ".gz":
            packed = gzip.compress(packed, compresslevel=6, mtime=0)
        if len(packed) <= room:
            urls[path] = _url("application/gzip", packed)
            room -= len(packed)
    return urls


def _url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
