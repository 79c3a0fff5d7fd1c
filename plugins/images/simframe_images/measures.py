"""What can be measured on a picture without knowing what it shows."""

import numpy as np
from PIL import Image, ImageOps

from simframe.plugin import Floats

PROPERTIES = (
    "width",
    "height",
    "brightness",
    "contrast",
    "redness",
    "blueness",
    "saturation",
    "sharpness",
    "blockiness",
)
_SIDE_FOR_COLOUR = 128
_SIDE_FOR_DETAIL = 512
_JPEG_BLOCK = 8


def measure(picture: Image.Image | None) -> Floats:
    """Give the `PROPERTIES`. Those of colour are shares of full brightness."""
    if picture is None:
        return np.full(len(PROPERTIES), np.nan)
    small = picture.reduce(max(1, min(picture.size) // _SIDE_FOR_COLOUR))
    red, green, blue = (np.asarray(band, np.float32) / 255 for band in small.split())
    grey = 0.299 * red + 0.587 * green + 0.114 * blue
    saturation = np.maximum(np.maximum(red, green), blue) - np.minimum(np.minimum(red, green), blue)
    colour = [grey.mean(), grey.std(), (red - green).mean(), (blue - (red + green) / 2).mean(), saturation.mean()]
    middle = _middle(picture)
    return np.array([*picture.size, *colour, _sharpness(middle), _blockiness(middle)], float)


def _middle(picture: Image.Image) -> Floats:
    """Give the grey values of the middle at full resolution, cut along the blocks of JPEG."""
    left, top = (max(0, side - _SIDE_FOR_DETAIL) // (2 * _JPEG_BLOCK) * _JPEG_BLOCK for side in picture.size)
    box = (left, top, min(picture.width, left + _SIDE_FOR_DETAIL), min(picture.height, top + _SIDE_FOR_DETAIL))
    return np.asarray(ImageOps.grayscale(picture.crop(box)), np.float32)


def _sharpness(grey: Floats) -> float:
    """Set the steps between adjacent pixels against those four pixels apart: 0.25 if blurred, and 1 for noise."""
    if min(grey.shape) <= 4:
        return 0.0

    def steps(gap: int) -> float:
        return float(np.sqrt(sum(np.mean((own[gap:] - own[:-gap]) ** 2) for own in (grey, grey.T))))

    return steps(1) / (steps(4) + 1e-6)


def _blockiness(grey: Floats) -> float:
    """Set the steps across the edges of JPEG's blocks against all steps: 1 if the blocks do not show."""
    if min(grey.shape) <= _JPEG_BLOCK:
        return 1.0
    steps = [np.abs(np.diff(own, axis=0)).mean(axis=1) for own in (grey, grey.T)]
    at_edges = sum(own[_JPEG_BLOCK - 1 :: _JPEG_BLOCK].mean() for own in steps)
    return float((at_edges + 0.1) / (sum(own.mean() for own in steps) + 0.1))
