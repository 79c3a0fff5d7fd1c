"""Sentence vectors: the mean of a transformer's outputs over a text's tokens, scaled to the length 1."""

from functools import lru_cache
from typing import Any, cast

import numpy as np

from simframe.plugin import Floats, InputError, plural, worker_count
from simframe_models import Cache, ModelFiles, encode_in_batches
from simframe_tables import Encodable
from simframe_text import common_scripts, properties, terms

__all__ = ["encode", "fit", "terms"]

_WEIGHTS = ("onnx/model.onnx", "model.onnx")
_TEXTS_IN_A_BATCH = 32
_MOST_TOKENS = 512


class SentenceModel:
    def __init__(self, files: ModelFiles, n_threads: int) -> None:
        import onnxruntime
        from tokenizers import Tokenizer

        stated = files.settings("sentence_bert_config.json").get("max_seq_length")
        limit = stated or files.settings("tokenizer_config.json").get("model_max_length", _MOST_TOKENS)
        self.most_tokens = int(min(limit, _MOST_TOKENS))
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = n_threads
        tokenizer = files.require("tokenizer.json")
        try:
            self._tokenizer = cast(Any, Tokenizer.from_file(str(tokenizer)))  # its stubs lack most methods
            self._session = onnxruntime.InferenceSession(files.weights, options, providers=["CPUExecutionProvider"])
        except Exception as error:  # neither library has a class of its own for these
            raise InputError(f"The model {files.name!r} cannot be loaded ({error!s:.200}). Fetch it again.") from None
        self._tokenizer.enable_truncation(self.most_tokens)
        self._tokenizer.enable_padding(pad_id=(self._tokenizer.padding or {}).get("pad_id", 0))

    def __call__(self, texts: list[str]) -> Floats:
        tokens = self._tokenizer.encode_batch(texts)
        mask = np.array([own.attention_mask for own in tokens], np.int64)
        ids = np.array([own.ids for own in tokens], np.int64)
        inputs = {"input_ids": ids, "attention_mask": mask, "token_type_ids": np.zeros_like(ids)}
        outputs = self._session.run(None, {own.name: inputs[own.name] for own in self._session.get_inputs()})[0]
        sums = np.einsum("btd,bt->bd", outputs, mask.astype(np.float32)) if outputs.ndim == 3 else outputs
        return sums / np.linalg.norm(sums, axis=1, keepdims=True)

    def is_cut(self, text: str) -> bool:
        """No token is shorter than a byte, so most texts need not be split again."""
        return len(text.encode()) > self.most_tokens - 2 and bool(self._tokenizer.encode(text).overflowing)


@lru_cache(maxsize=1)
def _loaded(name: str, revision: str, n_threads: int) -> SentenceModel:
    return SentenceModel(ModelFiles(name, revision, _WEIGHTS), n_threads)


def fit(cells: Encodable) -> dict[str, Any]:
    """Settle the model's revision, so that later rows are encoded by the same weights."""
    files = ModelFiles(cells.options["model"], cells.options["revision"], _WEIGHTS)
    return {"about": files.about, "scripts": common_scripts(cells.values)}


def encode(cells: Encodable, state: dict[str, Any]) -> dict[str, Floats]:
    """Give each text its vector and its properties."""
    about = state["about"]
    model = _loaded(about["model"], about["revision"], worker_count())
    texts = [(text or "").encode(errors="replace").decode() for text in cells.values]
    by_length = np.argsort(list(map(len, texts)), kind="stable")  # so that batches need little padding
    cache = Cache(cells.options["cache"], f"sentences {about['revision']} {model.most_tokens}")
    vectors = encode_in_batches([texts[place] for place in by_length], model, _TEXTS_IN_A_BATCH, cache, str.encode)
    if n_cut := int(cells.counts[list(map(model.is_cut, texts))].sum()):
        rows = plural(n_cut, "row")
        cells.warn(f"In {cells.name!r}, the text of {rows} was cut to the model's {model.most_tokens} tokens.")
    return {"model": vectors[np.argsort(by_length)], **properties(cells.values, state["scripts"])}
