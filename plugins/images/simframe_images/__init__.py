"""Folders of pictures, and the default encoder of pictures."""

from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from simframe.plugin import Floats, thread_map
from simframe_images.measures import PROPERTIES, measure
from simframe_images.pictures import SUFFIXES, open_picture, tell_of_damage, thumbnail
from simframe_tables import Batches, Encodable, Wanted

__all__ = ["PROPERTIES", "encode", "measure", "open_picture", "read", "tell_of_damage", "thumbnail"]

_TABLES = (".parquet", ".parq", ".pq")


def read(source: str, wanted: Wanted) -> Batches | None:
    """List the pictures. None for a single file, and for a folder that holds a table."""
    folder = Path(source)
    files = [path for path in folder.rglob("*") if path.is_file() and not _is_hidden(path.relative_to(folder))]
    pictures = sorted(str(path) for path in files if path.suffix.lower() in SUFFIXES)
    if 2 * len(pictures) < len(files) or not pictures or any(path.suffix in _TABLES for path in files):
        return None
    return Batches(tables=[{"image": pictures}], types={"image": "image"})


def _is_hidden(path: Path) -> bool:
    return any(part.startswith((".", "__MACOSX")) for part in path.parts)


def encode(cells: Encodable, state: Any) -> dict[str, Floats]:
    """Measure each picture. One that cannot be read gets missing values."""
    measured = np.array(list(thread_map(lambda path: measure(open_picture(path)), cells.values, "pictures")))
    tell_of_damage(cells, np.isnan(measured[:, 0]))
    return dict(zip(PROPERTIES, measured.T, strict=True))


def example(folder: Path) -> list[str]:
    """Write some pictures, for `simframe check`."""
    paths = [str(folder / f"noise-{number}.png") for number in range(12)]
    for number, path in enumerate(paths):
        Image.fromarray(np.random.default_rng(number).integers(0, 256, (24, 32, 3), np.uint8)).save(path)
    return paths


def example_folder(folder: Path) -> Path:
    example(folder)
    return folder
