"""Opening a picture as a viewer would show it: upright, in 8-bit colour, and on white."""

import base64
import io
from typing import Any

import numpy as np
from PIL import Image, ImageOps

from simframe.plugin import InputError, listing, plural
from simframe_tables import Encodable

SUFFIXES = (".jpg", ".jpeg", ".png", ".webp", ".bmp", ".gif", ".tif", ".tiff")
MOST_PIXELS = 80_000_000
_FORMATS = ("JPEG", "PNG", "WEBP", "BMP", "GIF", "TIFF")
"""Some other formats are read by running a program."""
_THUMBNAIL = (128, 128)


def open_picture(path: str | None) -> Image.Image | None:
    """Give None for no path, and for a file that is absent or damaged."""
    if path is None:
        return None
    try:
        with Image.open(path, formats=_FORMATS) as picture:
            if picture.width * picture.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            return _in_colour(ImageOps.exif_transpose(picture))
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise InputError(f"{path} has more than {MOST_PIXELS:,} pixels, and was not unpacked. Shrink it.") from None
    except (OSError, ValueError, SyntaxError, EOFError):
        return None


def _in_colour(picture: Any) -> Image.Image:
    if picture.mode.startswith("I") or picture.mode == "F":  # Pillow would cut these off at 255
        values = np.nan_to_num(np.asarray(picture, float))
        white = 65_535
        if picture.mode == "F":
            white = 1 if values.max() <= 1 else 255
        picture = Image.fromarray(np.rint(255 * values / white).clip(0, 255).astype(np.uint8))
    if not picture.has_transparency_data:
        return picture.convert("RGB")
    return Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture.convert("RGBA")).convert("RGB")


def tell_of_damage(cells: Encodable, is_unread: Any) -> None:
    """Name the files that could not be read, and refuse a column in which none could."""
    damaged = [path for path, unread in zip(cells.values, is_unread, strict=True) if unread and path is not None]
    if damaged and is_unread.all():
        raise InputError(f"No picture in {cells.name!r} can be read, such as {listing(damaged, 2)}. Check the paths.")
    if damaged:
        files = plural(len(damaged), "file")
        cells.warn(f"In {cells.name!r}, {files} cannot be read, and counted as missing: {listing(damaged)}.")


def thumbnail(path: str) -> str | None:
    """For `explain`: give a small copy of the picture, as a data URL."""
    picture = open_picture(path)
    if picture is None:
        return None
    picture.thumbnail(_THUMBNAIL)
    content = io.BytesIO()
    picture.save(content, "JPEG", quality=85)
    return "data:image/jpeg;base64," + base64.b64encode(content.getvalue()).decode()
