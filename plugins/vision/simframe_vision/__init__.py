"""Picture vectors: the pooled features of a pretrained model."""

from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from simframe.plugin import Floats, thread_map
from simframe_images import PROPERTIES, measure, open_picture, tell_of_damage, thumbnail
from simframe_models import Cache, ModelFiles, encode_in_batches
from simframe_tables import Encodable
from simframe_vision.network import Network

__all__ = ["encode", "fit", "thumbnail"]

_WEIGHTS = ("model.safetensors",)
_PICTURES_IN_A_BATCH = 16


@lru_cache(maxsize=1)
def _loaded(name: str, revision: str) -> Network:
    return Network(ModelFiles(name, revision, _WEIGHTS))


def fit(cells: Encodable) -> dict[str, Any]:
    """Settle the model's revision, so that later rows are encoded by the same weights."""
    files = ModelFiles(cells.options["model"], cells.options["revision"], _WEIGHTS)
    caution = f"Distances between the vectors of {files.name} are not comparable with published FID or KID figures, "
    return {"about": files.about | {"caution": caution + "which use Inception."}}


def encode(cells: Encodable, state: dict[str, Any]) -> dict[str, Floats]:
    """Give each picture its vector and its properties. One that cannot be read gets missing values."""
    about = state["about"]
    network = _loaded(about["model"], about["revision"])

    def prepare(path: str | None) -> tuple[Floats, Any]:
        picture = open_picture(path)
        return measure(picture), network.pixels(picture)

    def encode_batch(paths: list[str | None]) -> Floats:
        properties, pixels = map(np.array, zip(*thread_map(prepare, paths), strict=True))
        vectors = network(pixels)
        vectors[np.isnan(properties[:, 0])] = np.nan
        return np.hstack([properties, vectors], dtype=np.float32)

    cache = Cache(cells.options["cache"], f"vision {about['revision']} {PROPERTIES}")
    both = encode_in_batches(cells.values, encode_batch, _PICTURES_IN_A_BATCH, cache, _content)
    tell_of_damage(cells, np.isnan(both[:, 0]))
    return {"model": both[:, len(PROPERTIES) :], **dict(zip(PROPERTIES, both.T, strict=False))}


def _content(path: str | None) -> bytes:
    try:
        return Path(path or "").read_bytes()
    except (OSError, ValueError):
        return b""
