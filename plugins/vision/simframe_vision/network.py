"""A model of transformers or timm, built by those libraries' own code and given the weights alone."""

from typing import Any

import numpy as np
from PIL import Image, ImageOps

from simframe.plugin import Floats, InputError, worker_count
from simframe_models import ModelFiles

_USUAL_SIDE = 224
_USUAL_MEAN, _USUAL_DEVIATION = (0.485, 0.456, 0.406), (0.229, 0.224, 0.225)
"""Those of ImageNet's red, green and blue."""


class Network:
    def __init__(self, files: ModelFiles) -> None:
        files.require("config.json")
        config = files.settings("config.json")
        try:
            self._model = _of_timm(files, config) if "architecture" in config else _of_transformers(files)
        except Exception as error:  # these libraries raise many kinds
            raise InputError(
                f"The model {files.name!r} cannot be loaded ({error!s:.200}). Choose one that transformers or timm "
                "knows, as no code of a model's own is run."
            ) from None
        settings = config.get("pretrained_cfg") or files.settings("preprocessor_config.json")
        self._side = _side_of(settings)
        self._mean = np.array(settings.get("mean") or settings.get("image_mean", _USUAL_MEAN), np.float32)
        self._deviation = np.array(settings.get("std") or settings.get("image_std", _USUAL_DEVIATION), np.float32)

    def pixels(self, picture: Image.Image | None) -> Any:
        """Give the largest middle square, at the model's size. Without a picture it is black."""
        if picture is None:
            return np.zeros((self._side, self._side, 3), np.uint8)
        return np.asarray(ImageOps.fit(picture, (self._side, self._side), Image.Resampling.BICUBIC))

    def __call__(self, pixels: Any) -> Floats:
        import torch

        inputs = torch.from_numpy((pixels / np.float32(255) - self._mean) / self._deviation).permute(0, 3, 1, 2)
        usual_threads = torch.get_num_threads()
        torch.set_num_threads(worker_count())
        try:
            with torch.inference_mode():
                outputs = self._model(inputs)
        finally:
            torch.set_num_threads(usual_threads)
        if not isinstance(outputs, torch.Tensor):
            tokens = outputs.last_hidden_state
            outputs = tokens[:, 0] if tokens.ndim == 3 else tokens.mean(dim=(2, 3))
        return outputs.numpy().copy()


def _of_timm(files: ModelFiles, config: dict[str, Any]) -> Any:
    import timm
    from safetensors.torch import load_file

    if not timm.is_model(config["architecture"]) or ":" in config["architecture"]:
        raise ValueError(f"timm has no architecture {config['architecture']!r}")
    model = timm.create_model(config["architecture"], num_classes=config.get("num_classes"))
    model.load_state_dict(load_file(files.weights))
    model.reset_classifier(0)
    return model.eval()


def _of_transformers(files: ModelFiles) -> Any:
    from transformers import AutoModel
    from transformers.utils import logging

    logging.disable_progress_bar()
    return AutoModel.from_pretrained(files.weights.parent, trust_remote_code=False, use_safetensors=True).eval()


def _side_of(settings: dict[str, Any]) -> int:
    size = settings.get("input_size") or settings.get("crop_size") or settings.get("size") or _USUAL_SIDE
    if isinstance(size, dict):
        return int(next(iter(size.values())))
    return int(size[-1] if isinstance(size, list) else size)
