"""The encoders of text and pictures, beside the libraries that they rest on. The last needs the plugin vision.

A model runs on one thread, both alone and in the pipeline.
"""

import tempfile
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from harness import best_time, report
from PIL import Image
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfVectorizer

import simframe
from simframe_models import ModelFiles
from simframe_sentences import SentenceModel

TEXT = {"types": {"text": "text"}, "rng": 0}


def short_texts(count):
    """Six to fourteen words each, of which a few are very common and most are rare."""
    rng = np.random.default_rng(0)
    words = np.array(["".join(letters) for letters in rng.choice(list("etaoinshrdlu"), (20_000, 5))])
    drawn = words[rng.zipf(1.2, (count, 14)) % len(words)]
    return [" ".join(own[:length]) for own, length in zip(drawn, rng.integers(6, 15, count), strict=True)]


def compare(texts, **keywords):
    simframe.compare({"text": texts[::2]}, {"text": texts[1::2]}, **TEXT, **keywords)


def by_scikit_learn(texts):
    axes = TruncatedSVD(24, random_state=0).fit_transform(TfidfVectorizer().fit_transform(texts))
    simframe.compare(axes[::2], axes[1::2], rng=0)


def words():
    texts = short_texts(100_000)
    theirs = best_time(partial(by_scikit_learn, texts), 1)
    seconds = best_time(partial(compare, texts), 1, warm_up=False)
    report(f"100,000 short texts: {seconds:.2g} s", seconds / theirs, "times scikit-learn with the test", at_most=3)


def sentences():
    texts = short_texts(2000)
    model = SentenceModel(ModelFiles("Xenova/all-MiniLM-L6-v2", None, ["onnx/model.onnx"]), n_threads=1)
    compare(texts[:100], encoder="sentences", workers=1)
    bare = best_time(lambda: [model(texts[start : start + 32]) for start in range(0, len(texts), 32)], 1, warm_up=False)
    seconds = best_time(partial(compare, texts, encoder="sentences", workers=1), 1, warm_up=False)
    report(f"2000 texts by the model, with the test: {seconds:.2g} s", seconds / bare, "times inference", at_most=1.3)


def vision(folder):
    from simframe_vision.network import Network

    pixels = np.random.default_rng(0).integers(0, 256, (96, 224, 224, 3), np.uint8)
    paths = [str(folder / f"{number}.jpg") for number in range(len(pixels))]
    for own, path in zip(pixels, paths, strict=True):
        Image.fromarray(own).save(path)

    def run(count):
        samples = {"photo": paths[:count:2]}, {"photo": paths[1:count:2]}
        return simframe.compare(*samples, types={"photo": "image"}, encoder="vision", rng=0, workers=1)

    network = Network(ModelFiles(run(16).data["encoders"]["photo"]["model"], None, ["model.safetensors"]))
    bare = best_time(lambda: [network(batch) for batch in np.split(pixels, 6)], 1, warm_up=False)
    seconds = best_time(partial(run, len(paths)), 1, warm_up=False)
    report(f"96 pictures by the model, with the test: {seconds:.2g} s", seconds / bare, "times inference", at_most=1.3)


if __name__ == "__main__":
    words()
    sentences()
    if find_spec("simframe_vision"):
        with tempfile.TemporaryDirectory() as temporary:
            vision(Path(temporary))
