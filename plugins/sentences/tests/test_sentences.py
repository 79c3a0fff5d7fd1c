"""Tests on the real model, which is fetched from the hub."""

import numpy as np
import pytest

import simframe
import simframe_sentences
from simframe_models import ModelFiles

pytestmark = pytest.mark.heavy
MODEL = "Xenova/all-MiniLM-L6-v2"
ANIMALS = [
    "dog",
    "cat",
    "horse",
    "cow",
    "sheep",
    "goat",
    "pig",
    "rabbit",
    "fox",
    "wolf",
    "bear",
    "deer",
    "mouse",
    "lion",
    "tiger",
    "zebra",
]
TOOLS = [
    "hammer",
    "saw",
    "drill",
    "wrench",
    "chisel",
    "pliers",
    "file",
    "axe",
    "spade",
    "rake",
    "clamp",
    "lathe",
    "knife",
    "trowel",
    "vice",
    "ladder",
]


def compare(first, second, **options):
    encoder = {"name": "sentences", **options}
    return simframe.compare({"text": first}, {"text": second}, types={"text": "text"}, encoder=encoder, rng=0)


def vectors(result):
    table = result.pool.table
    return table.values[:, [name.startswith("text:model") for name in table.names]]


def test_similarities_are_those_that_sentence_transformers_publishes():
    """Its guide, Quickstart, gives these figures for all-MiniLM-L6-v2."""
    texts = ["The weather is lovely today.", "It's so sunny outside!", "He drove to the stadium."]
    found = vectors(compare(texts, ANIMALS))[:3]
    assert (found @ found.T)[np.triu_indices(3, 1)] == pytest.approx([0.6660, 0.1046, 0.1411], abs=0.002)


def test_a_change_of_topic_is_found_although_no_word_repeats():
    result = compare(ANIMALS, TOOLS)
    assert result.pvalue <= 0.01
    about = result.data["encoders"]["text"]
    assert (about["model"], len(about["revision"])) == (MODEL, 40)


def test_long_texts_are_cut_and_counted():
    assert "2 rows was cut" in " ".join(compare(["word " * 2000] * 2 + ANIMALS, TOOLS).warnings)


def test_the_cache_spares_the_model(tmp_path, monkeypatch):
    first = compare(ANIMALS, TOOLS, cache=str(tmp_path))
    monkeypatch.setattr(simframe_sentences.SentenceModel, "__call__", lambda *_: pytest.fail("It ran again."))
    np.testing.assert_array_equal(vectors(compare(ANIMALS, TOOLS, cache=str(tmp_path))), vectors(first))


def test_a_model_in_a_folder(tmp_path):
    files = ModelFiles(MODEL, None, ["onnx/model.onnx"])
    (tmp_path / "model.onnx").symlink_to(files.weights)
    (tmp_path / "tokenizer.json").symlink_to(files.require("tokenizer.json"))
    result = compare(ANIMALS, TOOLS, model=str(tmp_path))
    assert result.data["encoders"]["text"]["revision"].startswith("sha256:")
    np.testing.assert_allclose(vectors(result), vectors(compare(ANIMALS, TOOLS)), atol=1e-5)


def test_a_model_that_cannot_be_had_is_a_clear_error(tmp_path):
    with pytest.raises(simframe.InputError, match="has no file"):
        compare(ANIMALS, TOOLS, model=str(tmp_path))
    with pytest.raises(simframe.InputError, match="cannot be fetched"):
        compare(ANIMALS, TOOLS, model="no valid/name/at all")
