"""Tests on the real models, which are fetched from the hub."""

import json

import numpy as np
import pytest
from PIL import Image

import simframe
from simframe_models import ModelFiles

pytestmark = pytest.mark.heavy
DINO, RESNET = "facebook/dinov2-small", "timm/resnet18.a1_in1k"


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """Stripes that run down in one folder and across in the other, which no simple property tells apart."""
    rng = np.random.default_rng(0)
    made = [tmp_path_factory.mktemp(name) for name in ("down", "across")]
    for folder, axes in zip(made, ((0, 1, 2), (1, 0, 2)), strict=True):
        for number in range(8):
            stripes = rng.integers(0, 256, (1, 14, 3), np.uint8).repeat(224, 0).repeat(16, 1)
            Image.fromarray(stripes.transpose(axes)).save(folder / f"{number}.png")
    return made


def compare(folders, model, **keywords):
    return simframe.compare(*folders, encoder={"name": "vision", "model": model}, rng=0, **keywords)


def first_vector(result):
    table = result.pool.table
    return table.values[0, [name.startswith("image:model") for name in table.names]]


def pixels(path):
    import torch

    values = (np.asarray(Image.open(path)) / 255 - (0.485, 0.456, 0.406)) / (0.229, 0.224, 0.225)
    return torch.tensor(values, dtype=torch.float32).permute(2, 0, 1)[None]


def test_the_vectors_are_those_of_transformers(folders):
    from transformers import AutoModel

    result = compare(folders, DINO)
    expected = AutoModel.from_pretrained(DINO)(pixels(folders[0] / "0.png")).pooler_output[0].detach().numpy()
    np.testing.assert_allclose(first_vector(result), expected, atol=1e-3)
    assert (result.pvalue <= 0.01, result.data["encoders"]["image"]["model"]) == (True, DINO)


def test_the_vectors_are_those_of_timm(folders):
    import timm

    model = timm.create_model(f"hf_hub:{RESNET}", pretrained=True, num_classes=0).eval()
    expected = model(pixels(folders[0] / "0.png"))[0].detach().numpy()
    np.testing.assert_allclose(first_vector(compare(folders, RESNET)), expected, atol=1e-3)


def test_a_generative_measure_sees_the_vectors_alone(folders):
    result = compare(folders, RESNET, method="frechet", null="none")
    vectors = first_vector(result)
    assert len(result.pool.table.names) == len(vectors) == 512
    assert "Inception" in " ".join(result.warnings)


def test_no_code_of_a_model_is_run(folders, tmp_path):
    (tmp_path / "model.safetensors").symlink_to(ModelFiles(DINO, None, ["model.safetensors"]).weights)
    (tmp_path / "own.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    own_code = {"AutoConfig": "own.Config", "AutoModel": "own.Model"}
    (tmp_path / "config.json").write_text(json.dumps({"model_type": "own", "auto_map": own_code}))
    with pytest.raises(simframe.InputError, match="no code of a model's own is run"):
        compare(folders, str(tmp_path))
    assert not (tmp_path / "ran").exists()
